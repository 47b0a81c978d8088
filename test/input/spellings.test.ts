import { describe, expect, test } from 'vitest';
import type { Reading } from '../../src/input/reading.js';
import { LongDecimal } from '../../src/values/decimal.js';
import { load, refusal, rowModel } from './load.js';

const files = (type: string | undefined, cells: string[], delimiter = ';') => ({
  ...(type ? rowModel({ value: type }) : {}),
  'rows.csv': [`id${delimiter}value`, ...cells.map((cell, id) => `${id}${delimiter}"${cell}"`)].join('\n'),
});

const valuesIn = (given: Record<string, unknown>, reading?: Reading) =>
  load(given, reading).objects.Row?.map((row) => Reflect.get(row, 'value'));

test.each([
  ['Decimal', ['1,5', '1,234', '1.234,5', '1 234,5'], [1.5, 1.234, 1234.5, 1234.5]],
  ['Decimal', ['1,234', '2.5', "1'000", '12,34,567'], [1234, 2.5, 1000, 1234567]],
  ['Decimal', ['1.234', '0.125', '\u22123', '1.5E+3'], [1.234, 0.125, -3, 1500]],
  ['Decimal', ['$1,200.50', '($3)', '-$4', '5-', '１２'], [1200.5, -3, -4, -5, 12]],
  ['Decimal', ['1.200,50 €', '-3 €'], [1200.5, -3]],
  [
    'Decimal',
    ['9.007.199.254.740.993', '0,10000000000000000001'],
    [9007199254740993n, new LongDecimal('0.10000000000000000001')],
  ],
  ['Boolean', ['TRUE', 'false', '1', '0', 'WAHR'], [true, false, true, false, true]],
  ['Date', ['03/04/2024', '13/04/2024'], ['2024-04-03', '2024-04-13']],
  ['Date', ['3/4/2024', '4/13/2024'], ['2024-03-04', '2024-04-13']],
  [
    'Date',
    ['04.04.2024', '2024/4/3', '3 Apr 2024', 'April 3rd, 2024'],
    ['2024-04-04', '2024-04-03', '2024-04-03', '2024-04-03'],
  ],
  ['DateTime', ['1/31/2024 12:05 AM', '31-JAN-2024 1:05:09 pm'], ['2024-01-31T00:05:00Z', '2024-01-31T13:05:09Z']],
  [
    'DateTime',
    ['Wed, 31 Jan 2024 09:00:00 +0100', '2024-01-31 9:00:00 UTC'],
    ['2024-01-31T09:00:00+0100', '2024-01-31T09:00:00Z'],
  ],
  ['String', ['007', '12'], ['007', '12']],
  ['String', ['+4930123456', '+441234'], ['+4930123456', '+441234']],
  ['String', ['no', 'NO'], ['no', 'NO']],
  ['String', ['12E3', '1E5'], ['12E3', '1E5']],
  ['String', ['192.168.100.200'], ['192.168.100.200']],
  ['String', ['$1', '€2'], ['$1', '€2']],
])('%s: %j, declared or not', (type, cells, values) => {
  expect([valuesIn(files(type, cells)), valuesIn(files(undefined, cells))]).toEqual([values, values]);
});

test.each([
  ['Boolean', ['Yes', 'n', '1', 'maybe'], [true, false, true, 'maybe']],
  ['Integer', ['007', 'n/a', '1,2,3', '5%', '(5'], [7, 'n/a', '1,2,3', '5%', '(5']],
  ['Decimal', ['$1', '€2'], [1, '€2']],
  ['Date', ['20240131', '30/02/2024', '31/01/24', '45322'], ['2024-01-31', '30/02/2024', '31/01/24', '45322']],
  ['String', ['1,234', '03/04/2024', 'TRUE'], ['1,234', '03/04/2024', 'TRUE']],
])('a declared %s reads what it can of %j, and leaves the rest', (type, cells, values) => {
  expect(valuesIn(files(type, cells))).toEqual(values);
});

describe.each([true, false])('what is ambiguous (declared: %s)', (isDeclared) => {
  test.each([
    [
      'Decimal',
      ['1', '1,234'],
      '--decimal-mark point for 1234, or --decimal-mark comma for 1.234',
      { decimalMark: 'comma' },
      1.234,
    ],
    ['Integer', ['1', '1.000'], '--decimal-mark', { decimalMark: 'comma' }, 1000],
    ['Decimal', ['1.5', '1,234', '2,5'], '--decimal-mark', { decimalMark: 'point' }, 1234],
    ['Date', ['2024-01-13', '03/04/2024'], '--date-order dmy for 2024-04-03', { dateOrder: 'mdy' }, '2024-03-04'],
    ['Date', ['13/01/2024', '01/13/2024'], "'13/01/2024' on line 2", { dateOrder: 'dmy' }, '01/13/2024'],
  ] as const)('%s %j is refused until an option settles it', (type, cells, message, reading, value) => {
    const given = files(isDeclared ? type : undefined, [...cells]);
    expect(refusal(given)).toMatch(/^3: /);
    expect(refusal(given)).toContain(message);
    expect(valuesIn(given, reading)?.[1]).toBe(value);
  });

  test('another column settles it, but another file does not', () => {
    const model = isDeclared ? rowModel({ a: 'Decimal', b: 'Decimal', c: 'Date', d: 'Date' }) : {};
    const evident = { ...model, 'a/rows.csv': 'a;b;c;d\n1.234;0,5;03/04/2024;12/31/2024' };
    expect(load(evident).objects.Row).toEqual([{ a: 1234, b: 0.5, c: '2024-03-04', d: '2024-12-31' }]);
    expect(refusal({ ...evident, 'b/rows.csv': 'a;c\n1.234;03/04/2024' })).toMatch(/--decimal-mark.*\n.*--date-order/);
  });

  test('between commas, a point marks decimals', () => {
    expect(valuesIn(files(isDeclared ? 'Decimal' : undefined, ['1.234'], ','))).toEqual([1.234]);
  });
});

test.each([
  [['1', '2', 'n/a'], "Row.value is read as text because of 'n/a', though it mostly holds numbers"],
  [['31/01/24'], "Row.value is read as text, because '31/01/24' does not say its century"],
])('%j is inferred to be text, with a warning', (cells, warning) => {
  expect(load(files(undefined, cells)).warnings).toEqual([warning]);
});

describe('in JSON', () => {
  const rows = [
    { on: 1, day: '31.01.2024', sum: '1,234.5', zip: '12345', parts: [{ day: 'Feb 1, 2024' }] },
    { on: true, sum: 2 },
  ];
  const read = [
    { on: true, day: '2024-01-31', sum: 1234.5, zip: '12345', parts: [{ day: '2024-02-01' }] },
    { on: true, sum: 2 },
  ];

  test('text is read as the declared type, in nested objects too', () => {
    const model = rowModel({ on: 'Boolean', day: 'Date', sum: 'Decimal', zip: 'String', parts: 'Set(Row)' });
    expect(load({ ...model, 'rows.json': rows }).objects.Row).toEqual(read);
    expect(load({ ...model, 'rows.json': [{ on: 'yes', zip: 7 }] }).objects.Row).toEqual([{ on: 'yes', zip: 7 }]);
  });

  test('without a model, text is a date if all of it is, and a number only among numbers', () => {
    expect(load({ 'rows.json': rows }).objects.Row).toEqual(read);
    expect(refusal({ 'rows.json': [{ id: 1, day: '03/04/2024' }] })).toMatch(
      /^4: the date '03\/04\/2024' is ambiguous/,
    );
  });
});
