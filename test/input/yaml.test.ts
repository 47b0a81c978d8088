import { expect, test } from 'vitest';
import { LongDecimal } from '../../src/values/decimal.js';
import { load, refusal, rowModel } from './load.js';

const read = (text: string, type?: string) =>
  load({ ...(type ? rowModel({ value: type }) : {}), 'rows.yml': `- value: ${text}` }).objects.Row?.[0];

test.each([
  ['no', 'no', 'Boolean', false],
  ['007', '007', 'Integer', 7],
  ['1e3', 1000, 'String', '1e3'],
  ['1.10', 1.1, 'String', '1.10'],
  ['True', true, 'String', 'True'],
  ['0x1F', 31, 'String', '0x1F'],
  ['12:30', '12:30', 'String', '12:30'],
  ['"12"', '12', 'Integer', 12],
  ['!!str 12', '12', 'String', '12'],
  ['~', null, 'String', null],
  ['[1, 2.0]', [1, 2], 'Sequence(String)', ['1', '2.0']],
  ['2024-03-01', '2024-03-01', 'Date', '2024-03-01'],
  ['2024-3-1 9:30:00 +01:00', '2024-03-01T09:30:00+01:00', 'String', '2024-3-1 9:30:00 +01:00'],
  ['9007199254740993', 9007199254740993n, 'String', '9007199254740993'],
  ['0.10000000000000000001', new LongDecimal('0.10000000000000000001'), 'String', '0.10000000000000000001'],
])('%s by itself, and as the model declares it', (text, inferred, type, declared) => {
  expect([read(text), read(text, type)]).toEqual([{ value: inferred }, { value: declared }]);
});

test('numbers among codes are codes, as they were written', () => {
  expect(load({ 'rows.yaml': '- code: 007\n- code: 1.50' }).objects.Row).toEqual([{ code: '007' }, { code: '1.50' }]);
});

test('an alias is the same object, and a merge a copy', () => {
  const text = 'people:\n- &ada {name: Ada, rank: 1.10}\n- {<<: *ada, name: Ben}\nbooks:\n- author: *ada\n';
  const { objects, model, locate } = load({ 'all.yaml': text });
  expect(objects.Person).toEqual([
    { name: 'Ada', rank: 1.1 },
    { name: 'Ben', rank: 1.1 },
  ]);
  expect(Reflect.get(objects.Book?.[0] ?? {}, 'author')).toBe(objects.Person?.[0]);
  expect([...model.classes.keys()]).toEqual(['Person', 'Book']);
  expect(objects.Person?.map((each) => locate?.(each)?.line)).toEqual([2, 3]);
});

test.each([
  ['---\nid: 1\n---\nid: 2\n---\n', [2, 4]],
  ['rows:\r  - id: 1\r---\rrows:\r  - id: 2', [2, 5]],
  ['classes: {Row: {properties: {id: Integer}}}\n---\n- id: 1\n- id: 2', [3, 4]],
])('reads every document of %j', (text, lines) => {
  const { objects, locate } = load({ 'rows.yaml': text });
  expect(objects.Row).toEqual([{ id: 1 }, { id: 2 }]);
  expect(objects.Row?.map((row) => locate?.(row)?.line)).toEqual(lines);
});

const BOMB = Array.from(
  { length: 12 },
  (_, level) => `a${level}: &a${level} [${Array(9).fill(level ? `*a${level - 1}` : 'x')}]`,
);

test.each([
  ['- id: 1\n  id: 2', "2: the key 'id' is given twice"],
  ['rows:\n\t- id: 1', 'indent with spaces'],
  ['- name: a: b', '1: invalid YAML'],
  ['- next: *b', 'there is no anchor &b'],
  ['- &a {next: *a}', '*a is inside &a itself'],
  ['- [a]: 1', 'a key must be plain text'],
  ['# nothing', 'is empty'],
  ['classes:\n  A:\n    properties:\n      x: Strin', "4: classes.A.properties.x: unknown type 'Strin'"],
  [BOMB.join('\n'), 'limit exceeded: aliases expand'],
])('refuses what is broken or cannot be held (%#)', (text, message) => {
  expect(refusal({ 'rows.yaml': text })).toContain(message);
});

test('is read 500 levels deep, and no deeper', () => {
  const nested = (depth: number) => ({ 'rows.yaml': `[${'{a: '.repeat(depth - 1)}1${'}'.repeat(depth - 1)}]` });
  expect(load(nested(500)).objects.Row).toHaveLength(1);
  expect(refusal(nested(100_000))).toContain('limit exceeded');
});
