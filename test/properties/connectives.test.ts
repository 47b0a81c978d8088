import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { runs, scenarios } from '../random/index.js';
import { evaluatorFor } from './support.js';

const LAWS = [
  ['and commutes', 'p and q', 'q and p'],
  ['or commutes', 'p or q', 'q or p'],
  ['xor commutes', 'p xor q', 'q xor p'],
  ['and associates', '(p and q) and r', 'p and (q and r)'],
  ['or associates', '(p or q) or r', 'p or (q or r)'],
  ['and is idempotent', 'p and p', 'p'],
  ['or is idempotent', 'p or p', 'p'],
  ['true is neutral in and', 'p and true', 'p'],
  ['false is neutral in or', 'p or false', 'p'],
  ['false decides and', 'p and false', 'false'],
  ['true decides or', 'p or true', 'true'],
  ['not undoes itself', 'not not p', 'p'],
  ['not turns and into or', 'not (p and q)', 'not p or not q'],
  ['not turns or into and', 'not (p or q)', 'not p and not q'],
  ['implies is not-or', 'p implies q', 'not p or q'],
  ['implies equals its contrapositive', 'p implies q', 'not q implies not p'],
  ['implies curries', '(p and q) implies r', 'p implies (q implies r)'],
  ['xor is or without and', 'p xor q', '(p or q) and not (p and q)'],
];

const TRUTH_VALUES = ['true', 'false', 'null', 'invalid'];
const bind = ({ p, q, r }, body: string) => `let p : Boolean = ${p}, q : Boolean = ${q}, r : Boolean = ${r} in ${body}`;

describe('on all four truth values', () => {
  const rules = compile(defineModel({ classes: {} }), '');
  const triples = TRUTH_VALUES.flatMap((p) => TRUTH_VALUES.flatMap((q) => TRUTH_VALUES.map((r) => ({ p, q, r }))));
  const tableOf = (body: string) => triples.map((triple) => ({ ...triple, value: rules.evaluate(bind(triple, body)) }));

  test.each(LAWS)('%s', (_name, left, right) => {
    expect(tableOf(left)).toEqual(tableOf(right));
  });
});

// Operands are written in place, where short cuts in evaluation could break a law that holds for variables.
test('the laws hold for any operands', () => {
  const instancesOfLaws = scenarios(
    (draw) => {
      const operands = { p: draw.expression('Boolean'), q: draw.expression('Boolean'), r: draw.expression('Boolean') };
      const [, ...sides] = draw.choices.pick(LAWS);
      const [left, right] = sides.map((side) => side.replace(/\b[pqr]\b/g, (name) => operands[name]));
      return { left, right };
    },
    { depth: 2 },
  );
  fc.assert(
    fc.property(instancesOfLaws, (scenario) => {
      const evaluate = evaluatorFor(scenario);
      expect(evaluate(scenario.left)).toEqual(evaluate(scenario.right));
    }),
    runs(200),
  );
});
