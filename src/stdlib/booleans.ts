import { BOOLEAN } from '../model/types.js';
import * as logic from '../values/logic.js';
import { invalid } from '../values/value.js';
import { operation } from './operation.js';
import { returns, truth } from './signatures.js';
import { BY_THE_COMPILER } from './translation.js';

const connective = { notation: 'infix', operands: [truth, truth], result: returns(BOOLEAN) } as const;

export const and = operation({
  ...connective,
  name: 'and',
  doc: 'False if either side is false, whatever the other is. Otherwise invalid, then null, outweighs true.',
  examples: [
    ['invalid and false', 'false'],
    ['null and true', 'null'],
    ['null and invalid', 'invalid'],
  ],
  evaluate: logic.and,
  sql: BY_THE_COMPILER,
});

export const or = operation({
  ...connective,
  name: 'or',
  doc: 'True if either side is true, whatever the other is. Otherwise invalid, then null, outweighs false.',
  examples: [
    ['invalid or true', 'true'],
    ['null or false', 'null'],
  ],
  evaluate: logic.or,
  sql: BY_THE_COMPILER,
});

export const xor = operation({
  ...connective,
  name: 'xor',
  doc: 'Whether exactly one side is true.',
  examples: [
    ['true xor true', 'false'],
    ['true xor null', 'null'],
  ],
  evaluate(left, right) {
    if (left === invalid || right === invalid) return invalid;
    return left === null || right === null ? null : left !== right;
  },
  sql: BY_THE_COMPILER,
});

export const implies = operation({
  ...connective,
  name: 'implies',
  doc: 'The same as `not a or b`.',
  examples: [
    ['false implies invalid', 'true'],
    ['true implies false', 'false'],
  ],
  evaluate: (premise, conclusion) => logic.or(logic.not(premise), conclusion),
  sql: BY_THE_COMPILER,
});

export const not = operation({
  name: 'not',
  notation: 'prefix',
  operands: [truth],
  result: returns(BOOLEAN),
  doc: 'The opposite. Null and invalid stay as they are.',
  examples: [
    ['not true', 'false'],
    ['not null', 'null'],
  ],
  evaluate: logic.not,
  sql: BY_THE_COMPILER,
});
