import { commonType } from '../model/conformance.js';
import { BOOLEAN, type Type, typeName } from '../model/types.js';
import { compareValues } from '../values/order.js';
import { equal } from '../values/value.js';
import { operation, type Result } from './operation.js';
import { comparable, element, returns } from './signatures.js';
import { BY_THE_COMPILER } from './translation.js';

const equality = {
  notation: 'infix',
  operands: [element, element],
  result: returns(BOOLEAN),
  compares: 'operands',
} as const;

const mismatch = (left: Type, right: Type) =>
  commonType(left, right).kind === 'OclAny'
    ? `${typeName(left)} and ${typeName(right)} have no order between them`
    : undefined;

const ordering = { notation: 'infix', operands: [comparable, comparable], result: returns(BOOLEAN), mismatch } as const;

const either: Result = { label: 'Comparable', of: commonType };
const choice = { ...ordering, notation: 'dot', result: either } as const;

export const equals = operation({
  ...equality,
  name: '=',
  doc: 'Whether both are the same value or object. Collections must be of one kind.',
  examples: [
    ['6 = 6.0', 'true'],
    ["'a' = 'A'", 'false'],
    ['null = null', 'true'],
    ['Set{1, 2} = Set{2, 1}', 'true'],
  ],
  evaluate: equal,
  sql: BY_THE_COMPILER,
});

export const differs = operation({
  ...equality,
  name: '<>',
  doc: 'The opposite of `=`.',
  examples: [
    ['null <> 1', 'true'],
    ["'a' <> 'a '", 'true'],
  ],
  evaluate: (left, right) => !equal(left, right),
  sql: BY_THE_COMPILER,
});

export const less = operation({
  ...ordering,
  name: '<',
  doc: 'Whether the left comes first. Strings go by code point.',
  examples: [
    ['1 < 1.5', 'true'],
    ["'Z' < 'a'", 'true'],
    ['null < 1', 'invalid'],
  ],
  evaluate: (left, right) => compareValues(left, right) < 0,
  sql: BY_THE_COMPILER,
});

export const atMost = operation({
  ...ordering,
  name: '<=',
  doc: 'Whether the left comes first, or they are equal.',
  examples: [['2 <= 2', 'true']],
  evaluate: (left, right) => compareValues(left, right) <= 0,
  sql: BY_THE_COMPILER,
});

export const greater = operation({
  ...ordering,
  name: '>',
  doc: 'Whether the left comes last.',
  examples: [["Date('2025-01-01') > '2024-12-31'", 'true']],
  evaluate: (left, right) => compareValues(left, right) > 0,
  sql: BY_THE_COMPILER,
});

export const atLeast = operation({
  ...ordering,
  name: '>=',
  doc: 'Whether the left comes last, or they are equal.',
  examples: [['1 >= 2', 'false']],
  evaluate: (left, right) => compareValues(left, right) >= 0,
  sql: BY_THE_COMPILER,
});

export const larger = operation({
  ...choice,
  name: 'max',
  doc: 'The greater of the two.',
  examples: [['3.max(7.5)', '7.5']],
  evaluate: (left, right) => (compareValues(left, right) >= 0 ? left : right),
  sql: BY_THE_COMPILER,
});

export const smaller = operation({
  ...choice,
  name: 'min',
  doc: 'The lesser of the two.',
  examples: [['3.min(7)', '3']],
  evaluate: (left, right) => (compareValues(left, right) <= 0 ? left : right),
  sql: BY_THE_COMPILER,
});
