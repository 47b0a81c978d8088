import { expect, test } from 'vitest';
import { CLASSES, runCli, SHOP } from './run-cli.js';

const RULE = 'context Item inv Priced: price > 0';

const FILES = {
  'shop.json': SHOP,
  'rules.ocl': RULE,
  'rules.txt': RULE,
  'folder/rules.ocl': RULE,
  'shop.xmi': '<shop:Shop xmlns:shop="shop"/>',
  'items.parquet': 'PAR1\x15\x00',
  'mixed/items.csv': 'id,price\n1,2',
  'mixed/tags.parquet': 'PAR1\x15\x00',
  'data.json': [{ id: 1 }],
  'twice.json': '{ "items": [{ "price": 0, "name": "\\"]" }],\n"\\u0069tems": [{ "price": 1 }] }',
  'bare.json': CLASSES,
  'beside.json': { classes: CLASSES, Item: [] },
  'keyed.json': { classes: CLASSES, objects: { Item: { bolt: { id: 1 }, nut: { id: 2 } } } },
  'flat.json': { classes: { Item: { price: 'Integer' } } },
};

test.each([
  ['shop rules.ocl', "did you mean 'shop.json'?"],
  ['shop.json folder/rules', "did you mean 'folder/rules.ocl'?"],
  ['shop.json rules.ocl lint', "the command 'lint' must come first"],
  ['shop.json price>0', 'save rules in a file'],
  ['eval shop.json Item.allInstances()', 'put -e before it'],
  ['lint folder', 'folder/*.ocl'],
  ['shop.json shop.xmi rules.ocl', 'add further data with --data shop.xmi'],
  ['shop.json items.parquet rules.ocl', 'add further data with --data items.parquet'],
  ['items.parquet rules.ocl', 'add --db duckdb: to check it'],
  ['infer rules.ocl', 'is a rules file'],
  ['duplicates shop.json Item: code', 'in one pair of quotes'],
  ['shop.json rules.ocl --param self=1', "cannot set 'self'"],
  ['shop.json rules.ocl --param true=1', "cannot set 'true'"],
  ['shop.json rules.ocl --data data.json', 'name the file after its class'],
  ['twice.json rules.ocl', "twice.json:2:1: error: the key 'items' is given twice"],
  ['bare.json rules.ocl', 'this looks like classes'],
  ['beside.json rules.ocl', 'put it under "objects"'],
  ['keyed.json rules.ocl', 'found objects under keys'],
  ['flat.json rules.ocl', 'put it under "properties"'],
])('%s is refused with a way out', (commandLine, advice) => {
  expect(runCli(commandLine.split(' '), FILES)).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining(advice),
  });
});

test.each(['rules.txt shop.json', 'duplicates Item:code shop.json'])('%s works in this order too', (commandLine) => {
  expect(runCli(commandLine.split(' '), FILES)).toMatchObject({ status: 1, stderr: '' });
});

test('Parquet in a folder is not passed over in silence', () => {
  expect(runCli(['mixed', 'rules.ocl'], FILES)).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/tags\.parquet' is not read\n.*add --db duckdb:\n/),
  });
});
