import { describe, expect, test } from 'vitest';
import { compile, invalid } from '../../src/index.js';
import { messagesFor, model } from './support.js';

const item = { id: 1, code: 'a', quantity: 3, price: 2 };
const video = { ...item, id: 2, $type: 'Video', minutes: 90 };

const evaluateWith = (rules: string, expression: string, self: object = item) =>
  compile(model, rules).evaluate(expression, { class: 'Item', self });

test.each([
  ['def: in any order, with inferred types', 'context Item def: a = b + 1 def: b = quantity', 'a', 4],
  [
    'overloads',
    "context Item def: f(n : Integer) = 'number' def: f(s : String) = 'text'",
    "f(1) + f('')",
    'numbertext',
  ],
  ['def: on a built-in type', 'context String def: twice() : String = self + self', 'code.twice()', 'aa'],
  [
    'static def:',
    'context Item static def: most : Integer = 9 static def: half(n : Integer) = n.div(2)',
    'Item::half(Item::most) + most',
    13,
  ],
  ['derive: of a stored property', 'context Item::quantity : Integer derive: code.size()', 'quantity', 1],
  ['derive: of a new property', 'context Item::total : Decimal derive: price * quantity', 'total', 6],
  ['init:, which changes no value', 'context Item::quantity : Integer init: 0', 'quantity', 3],
  ['body:', 'context Item::times(n : Integer) : Integer body: quantity * n', 'times(2)', 6],
  [
    'a postcondition as the body',
    'context Item::times(n : Integer) : Integer post: result = quantity * n',
    'times(2)',
    6,
  ],
  [
    'body: over a postcondition',
    'context Item::f() : Integer post: result = 1 context Item::f() : Integer body: 2',
    'f()',
    2,
  ],
  ['a call on null', 'context Item def: one() : Integer = 1', 'parent.one()', invalid],
])('%s', (_, rules, expression, value) => {
  expect(evaluateWith(rules, expression)).toBe(value);
});

test('a derived property need not be in the data', () => {
  const rules = compile(model, "context Spec::project : String derive: 'P' + id.toString()");
  expect(rules.validate('Spec', { id: 1 }).violations).toEqual([]);
});

test('a postcondition that needs the call is no body', () => {
  const rules = 'context Item::f() : Integer post: result = quantity@pre context Item inv: f() = 1';
  expect(messagesFor(rules)[0]).toContain("'f' has no body");
});

describe('overriding', () => {
  test.each([
    ['context Item def: cost : Integer = 1 context Video def: cost : Integer = minutes', 'cost', 1],
    ['context Video def: cost() : Integer = minutes context Item def: cost() : Integer = 1', 'cost()', 1],
    ['context Video::quantity : Integer derive: minutes', 'quantity', 3],
    ['context Item::cost() : Integer pre: true context Video::cost() : Integer body: minutes', 'cost()', invalid],
  ])("the object's own class chooses in %s", (rules, expression, inherited) => {
    expect([item, video].map((self) => evaluateWith(rules, expression, self))).toEqual([inherited, 90]);
  });

  test('a qualified call reaches the inherited definition', () => {
    const rules =
      'context Item def: cost() : Integer = 1 context Video def: cost() : Integer = self.Item::cost() + minutes';
    expect(evaluateWith(rules, 'cost()', video)).toBe(91);
  });

  test('the type must fit every definition above it', () => {
    const rules =
      'context OclAny def: f : OclAny = 1 context Item def: f : Integer = 1 context Video def: f : String = code';
    expect(messagesFor(rules)).toEqual([expect.stringContaining("'f' is String here, but Integer")]);
  });
});

describe('recursion', () => {
  test('goes deeper than the stack', () => {
    const rules = 'context Item def: sum(n : Integer) : Integer = if n = 0 then 0 else n + sum(n - 1) endif';
    expect(evaluateWith(rules, 'sum(50000)')).toBe(1_250_025_000);
  });

  test('may be mutual, and follow the data', () => {
    const rules = `context Item
      def: even : Boolean = parent = null or parent.odd
      def: odd : Boolean = parent <> null and parent.even`;
    let self: object = { id: 0 };
    for (let id = 1; id <= 10_000; id++) self = { id, parent: self };
    expect(evaluateWith(rules, 'even', self)).toBe(true);
  });

  test('without an end is an error that names the definition', () => {
    const self = { id: 1, parent: 1 };
    expect(() => evaluateWith('context Item def: depth : Integer = parent.depth + 1', 'depth', self)).toThrow(
      /'depth' is more than \d+ calls deep/,
    );
  }, 60_000);
});
