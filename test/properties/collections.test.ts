import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runs, scenarios } from '../random/index.js';
import { split } from '../random/types.js';
import { evaluatorFor } from './support.js';

interface Parts {
  readonly source: string;
  /** A Boolean about the element `x`. */
  readonly condition: string;
  /** A single value worked out from `x`. */
  readonly key: string;
}

/** Each law gives two expressions with the same value, be it null or invalid. */
const LAWS: [name: string, sourceType: string, sides: (parts: Parts) => [string, string]][] = [
  [
    'forAll is not exists not',
    'Kind(T)',
    ({ source, condition }) => [`${source}->forAll(x | ${condition})`, `not ${source}->exists(x | not ${condition})`],
  ],
  [
    'forAll is a fold of and',
    'Kind(T)',
    ({ source, condition }) => [
      `${source}->forAll(x | ${condition})`,
      `${source}->iterate(x; all : Boolean = true | all and ${condition})`,
    ],
  ],
  [
    'select and reject partition',
    'Kind(T)',
    ({ source, condition }) => [
      `${source}->select(x | ${condition})->asBag()->union(${source}->reject(x | ${condition})->asBag())`,
      `if ${source}->exists(x | ${condition}.oclIsUndefined()) then invalid else ${source}->asBag() endif`,
    ],
  ],
  [
    'reject is select not',
    'Kind(T)',
    ({ source, condition }) => [`${source}->reject(x | ${condition})`, `${source}->select(x | not ${condition})`],
  ],
  [
    'one counts what select keeps',
    'Kind(T)',
    ({ source, condition }) => [`${source}->one(x | ${condition})`, `${source}->select(x | ${condition})->size() = 1`],
  ],
  [
    'flatten is idempotent',
    'Kind(OtherKind(Any))',
    ({ source }) => [`${source}->flatten()->flatten()`, `${source}->flatten()`],
  ],
  ['asSet is idempotent', 'Kind(Any)', ({ source }) => [`${source}->asSet()->asSet()`, `${source}->asSet()`]],
  [
    'asSet keeps the size exactly when elements are unique',
    'Kind(Any)',
    ({ source }) => [`${source}->asSet()->size() = ${source}->size()`, `${source}->isUnique(x | x)`],
  ],
  [
    'the set of keys keeps the size exactly when keys are unique',
    'Kind(T)',
    ({ source, key }) => [
      `${source}->collect(x | ${key})->asSet()->size() = ${source}->size()`,
      `${source}->isUnique(x | ${key})`,
    ],
  ],
];

test.each(LAWS)('%s', (_name, sourceType, sidesOf) => {
  const instancesOfLaw = scenarios(
    (draw) => {
      const type = draw.type(sourceType);
      const element = { x: split(type)[1] };
      const [left, right] = sidesOf({
        source: draw.expression(type),
        condition: draw.expression('Boolean', element),
        key: draw.expression('U', element),
      });
      return { left, right };
    },
    { depth: 2 },
  );
  fc.assert(
    fc.property(instancesOfLaw, (scenario) => {
      const evaluate = evaluatorFor(scenario);
      expect(evaluate(scenario.left)).toEqual(evaluate(scenario.right));
    }),
    runs(100),
  );
});
