import { expect, test } from 'vitest';
import { compile, invalid } from '../../src/index.js';
import { errorsOf, model, numbered, refusalOf } from './support.js';

const rules = compile(model, 'context Item def: gross : Decimal = price * 1.2');

test.each([
  ['0.1 + 0.2', 0.3],
  ['1 / 4', 0.25],
  ['9007199254740991', 9007199254740991],
  ['9007199254740992 + 1', 9007199254740993n],
  ['0.1 + 100000000000000000000', '100000000000000000000.1'],
  ['null', null],
  ['1 / 0', invalid],
  ['Status::DRAFT', 'DRAFT'],
  ["Date('2024-02-28').plusDays(1)", '2024-02-29'],
  ["DateTime('2024-03-01T01:00:00+01:00')", new Date('2024-03-01T00:00:00Z')],
  ['Set{3, 1, 2}', [1, 2, 3]],
  ['Sequence{Set{2}, null}', [[2], null]],
  ['Tuple{a = Bag{1, 1}, b = Tuple{c = true}}', { a: [1, 1], b: { c: true } }],
])('%s is plain JavaScript', (expression, value) => {
  expect(rules.evaluate(expression)).toStrictEqual(value);
});

test('sees self and the definitions of the rules', () => {
  expect(rules.evaluate('gross', { class: 'Item', self: { id: 1, price: 10.1 } })).toBe(12.12);
});

test("gives the user's own objects, by id where the order is open", () => {
  const [first, second] = numbered({}, {});
  const found = rules.evaluate('Item.allInstances()->asSequence()', { among: { Item: [second, first] } }) as object[];
  expect(found).toHaveLength(2);
  expect(found[0]).toBe(first);
});

test('the clock can be set, and stands still in a run', () => {
  expect(rules.evaluate('Date.today()', { now: new Date('2024-03-01T23:59:00Z') })).toBe('2024-03-01');
  expect(rules.evaluate('Sequence{1..5000}->collect(DateTime.now())->asSet()->size()')).toBe(1);
});

test('an error has its place', () => {
  expect(errorsOf(() => rules.evaluate('1 + prize', { class: 'Item', self: {} }))).toMatchObject([
    { message: "unknown name 'prize'", hint: "did you mean 'price'?", line: 1, column: 5, length: 5 },
  ]);
});

test('self and its class go together', () => {
  expect(refusalOf(() => rules.evaluate('price', { self: {} }))).toContain('self needs its class');
  expect(refusalOf(() => rules.evaluate('price', { class: 'Item' }))).toBe(
    'Item needs an object, but this is undefined',
  );
});
