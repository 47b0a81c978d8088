import { expect, test } from 'vitest';
import { diagnosticsOf } from '../../src/cli/failure.js';
import { sortFiles } from '../../src/cli/operands.js';
import { readParameters } from '../../src/cli/options/parameters.js';
import { matchesGlob } from '../../src/cli/options/rule-selection.js';

test.each([
  ['-12', 'Integer', '-12'],
  ['9007199254740993', 'Integer', '9007199254740993'],
  ['0.10', 'Decimal', '0.10'],
  ['false', 'Boolean', false],
  ['2024-03-01', 'Date', '2024-03-01'],
  ['2024-03-01T10:00:00+02:00', 'DateTime', '2024-03-01T10:00:00+02:00'],
  ["'12'", 'String', '12'],
  ['01234', 'String', '01234'],
  ['a=b', 'String', 'a=b'],
  ["'", 'String', "'"],
  ['', 'String', ''],
])('--param p=%s is of type %s', (text, type, value) => {
  expect(readParameters([`p=${text}`])).toEqual({ types: { p: type }, values: { p: value } });
});

test('__proto__ is an ordinary parameter', () => {
  expect(Object.entries(readParameters(['__proto__=1']).types)).toEqual([['__proto__', 'Integer']]);
});

test.each([
  ['Item::*', 'Item::Priced', true],
  ['*Pri?ed', 'Item::Priced', true],
  ['*e*e*', 'Item::Priced', true],
  ['Priced**', 'Priced', true],
  ['Price', 'Priced', false],
  ['Price.', 'Priced', false],
  ['Priced?', 'Priced', false],
  [`${'*a'.repeat(30)}b`, 'a'.repeat(60), false],
])('the glob %s on %s is %s', (glob, name, expected) => {
  expect(matchesGlob(glob, name)).toBe(expected);
});

test('the first file that does not end in .ocl is the model', () => {
  expect(sortFiles(['a.OCL', 'm.json', 'b.txt'])).toEqual({ model: 'm.json', rules: ['a.OCL', 'b.txt'] });
  expect(sortFiles(['a.ocl'])).toEqual({ model: undefined, rules: ['a.ocl'] });
});

test('an unexpected exception is an internal error, without its stack', () => {
  expect(diagnosticsOf(new TypeError('x is undefined')).map(({ message }) => message)).toEqual([
    'internal error: x is undefined',
  ]);
});
