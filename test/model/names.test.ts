import { expect, test } from 'vitest';
import { metamodelOf } from '../../src/model/define.js';
import { camelCase, classNameFor, findClass, findLoosely, plural, snakeCase } from '../../src/model/names.js';

test.each([
  ['InvoiceLineId', 'invoiceLineId', 'invoice_line_id'],
  ['ITEM_CD', 'itemCd', 'item_cd'],
  ['Shirt No', 'shirtNo', 'shirt_no'],
  ['HTTPServer', 'httpServer', 'http_server'],
  ['tagIDs', 'tagIDs', 'tag_ids'],
  ['address2', 'address2', 'address2'],
  ['ÉtatCivil', 'étatCivil', 'état_civil'],
  ['名前', '名前', '名前'],
  ['%', '%', '%'],
])('%s is %s and %s', (name, camel, snake) => {
  expect([camelCase(name), snakeCase(name)]).toEqual([camel, snake]);
});

test.each([
  ['invoice_lines', 'InvoiceLine', 'InvoiceLines'],
  ['CATEGORIES', 'Category', 'Categories'],
  ['sales-people', 'SalesPerson', 'SalesPeople'],
  ['addresses', 'Address', 'Addresses'],
  ['status', 'Status', 'Statuses'],
  ['data', 'Data', 'Data'],
])('%s holds %s', (list, className, many) => {
  expect([classNameFor(list), plural(className)]).toEqual([className, many]);
});

test('a loose match must be the only one, and an exact one wins', () => {
  const entries = new Map(Object.entries({ unitPrice: 1, name: 2, Name: 3 }));
  expect(['UNIT-PRICE', 'Name', 'NAME'].map((name) => findLoosely(name, entries))).toEqual([1, 3, undefined]);
});

test('classes are found in any spelling and number', () => {
  const model = metamodelOf({ classes: { InvoiceLine: {}, Settings: {} } });
  const found = ['invoice_lines', 'invoicelines', 'settings', 'invoices'].map((name) => findClass(name, model)?.name);
  expect(found).toEqual(['InvoiceLine', 'InvoiceLine', 'Settings', undefined]);
});
