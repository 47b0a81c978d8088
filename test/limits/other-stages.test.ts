import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { predicate, violationQueries } from '../../src/sql.js';

const model = { classes: { Item: { properties: { id: 'Integer', data: 'OclAny?' } } } };

const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index + 1)).join('\n');

test('constants that are worked out for SQL keep to the limits of their rule set', () => {
  const endless = 'Sequence{1..1000}->forAll(a, b, c, d | a + b + c + d > 0) and id > 0';
  const rules = compile(model, `context Item inv: ${endless}`, { limits: { steps: 50_000 } });
  expect(() => violationQueries(rules, { dialect: 'postgres' })).toThrow('limits.steps');
  expect(() => predicate(rules, 'Item', endless, { dialect: 'postgres' })).toThrow('limits.steps');
});

test('the budget ends the analysis of definitions that each call the last twice', () => {
  const text = `context Item def: d0 : Boolean = id > 0
    ${lines(60, (index) => `def: d${index} : Boolean = d${index - 1} and d${index - 1}`)}
    inv: d60`;
  const rules = () => compile(model, text, { limits: { steps: 20_000 } });
  expect(() => rules().watch({})).toThrow('limits.steps');
  expect(() => rules().check({ Item: [{ id: 0 }] })).toThrow('limits.steps');
});

test('a type that doubles again and again is refused', () => {
  const doubling = lines(60, (index) => `let t${index} = Tuple{a = t${index - 1}, b = t${index - 1}} in`);
  expect(() => compile(model, `context Item inv: let t0 = id in ${doubling} t60 = t60`)).toThrow('limits.nesting');
});

test('a value without a class may nest as deep as the limit', () => {
  const nested = (depth: number) => Array.from({ length: depth }).reduce((inner) => ({ first: {}, inner }), 1);
  const rules = compile(model, 'context Item inv: data <> null', { limits: { dataNesting: 20 } });
  expect(rules.check({ Item: [{ id: 1, data: nested(19) }] }).ok).toBe(true);
  for (const depth of [20, 100_000])
    expect(() => rules.check({ Item: [{ id: 1, data: nested(depth) }] })).toThrow('limits.dataNesting');
});
