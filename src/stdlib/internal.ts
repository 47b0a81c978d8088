// What the later stages put into a tree, and no rule can name.
import { widened } from '../values/runtime-type.js';
import { invalid, type Value } from '../values/value.js';
import { denoted } from './any.js';
import { type Iterator, operation } from './operation.js';
import { anything, element, sameAsSource, truth, typeLiteral } from './signatures.js';
import { BY_THE_COMPILER } from './translation.js';

export const widen = operation({
  name: 'conversion to Real',
  notation: 'function',
  operands: [element, typeLiteral],
  result: { label: 'Type', of: (_, type) => denoted(type) },
  doc: 'The value with each number as the nearest double. It stands wherever a number meets a Real.',
  examples: [],
  evaluate: (value, { type }) => widened(value, type),
  sql: BY_THE_COMPILER,
});

export const orNull = operation({
  name: 'key',
  notation: 'function',
  operands: [anything],
  result: sameAsSource,
  doc: 'The value, with null in place of invalid, as the keys of the reusable rules have it.',
  examples: [],
  evaluate: (value) => (value === invalid ? null : value),
  sql: BY_THE_COMPILER,
});

const culprit = (name: string, deciding: boolean): Iterator => ({
  name,
  body: truth,
  sql: BY_THE_COMPILER,
  result: { label: 'T', of: (source) => source.element },
  doc: `An element for which the body is ${deciding}, or failing that, null or invalid.`,
  examples: [],
  evaluate({ elements }, body) {
    let undecided: Value = invalid;
    for (const each of elements) {
      const value = body(each);
      if (value === deciding) return each;
      if (value !== !deciding && undecided === invalid) undecided = each;
    }
    return undecided;
  },
});

/** The element that keeps a `forAll` from being true. */
export const counterexample = culprit('counterexample', false);

/** The element that keeps an `exists` from being false. */
export const witness = culprit('witness', true);
