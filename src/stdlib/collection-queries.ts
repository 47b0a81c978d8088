import { BOOLEAN, elementOf, INTEGER } from '../model/types.js';
import type { Collection } from '../values/collection.js';
import { add, type Exact } from '../values/decimal.js';
import { compareValues } from '../values/order.js';
import { type Invalid, invalid } from '../values/value.js';
import { exactOrReal } from './numbers.js';
import { operation } from './operation.js';
import { anElement, collection, collectionWith, comparable, element, number, returns, widest } from './signatures.js';
import { BY_THE_COMPILER } from './translation.js';

const question = { notation: 'arrow', operands: [collection], result: returns(BOOLEAN) } as const;
const membership = { ...question, operands: [collection, element], compares: 'element' } as const;
const containment = { ...question, operands: [collection, collection], compares: 'elements' } as const;
const extreme = { notation: 'arrow', operands: [collectionWith(comparable)], result: anElement } as const;

const furthest = (direction: 1 | -1) => (source: Collection) =>
  source.elements.includes(null)
    ? invalid
    : (source.elements.max((a, b) => direction * compareValues(a, b)) ?? invalid);

export const size = operation({
  ...question,
  name: 'size',
  result: returns(INTEGER),
  doc: 'The number of elements, nulls included.',
  examples: [['Bag{1, 1, null}->size()', '3']],
  evaluate: (source) => source.size,
  sql: BY_THE_COMPILER,
});

export const isEmpty = operation({
  ...question,
  name: 'isEmpty',
  doc: 'Whether it has no elements.',
  examples: [['Set{}->isEmpty()', 'true']],
  evaluate: (source) => source.size === 0,
  sql: BY_THE_COMPILER,
});

export const notEmpty = operation({
  ...question,
  name: 'notEmpty',
  doc: 'Whether it has an element.',
  examples: [['Set{null}->notEmpty()', 'true']],
  evaluate: (source) => source.size > 0,
  sql: BY_THE_COMPILER,
});

export const includes = operation({
  ...membership,
  name: 'includes',
  aliases: ['contains'],
  doc: 'Whether the argument is an element.',
  examples: [
    ['Set{1, 2}->includes(2)', 'true'],
    ['Set{1, null}->includes(null)', 'true'],
  ],
  evaluate: (source, wanted) => source.has(wanted),
  sql: BY_THE_COMPILER,
});

export const excludes = operation({
  ...membership,
  name: 'excludes',
  doc: 'Whether the argument is not an element.',
  examples: [['Set{1, null}->excludes(2)', 'true']],
  evaluate: (source, unwanted) => !source.has(unwanted),
  sql: BY_THE_COMPILER,
});

export const count = operation({
  ...membership,
  name: 'count',
  result: returns(INTEGER),
  doc: 'How often the argument occurs.',
  examples: [["Sequence{'a', 'b', 'a'}->count('a')", '2']],
  evaluate: (source, wanted) => source.count(wanted),
  sql: BY_THE_COMPILER,
});

export const includesAll = operation({
  ...containment,
  name: 'includesAll',
  doc: 'Whether every element of the argument is an element.',
  examples: [['Set{1, 2}->includesAll(Bag{2, 2})', 'true']],
  evaluate: (source, wanted) => wanted.elements.every((each) => source.has(each)),
  sql: BY_THE_COMPILER,
});

export const excludesAll = operation({
  ...containment,
  name: 'excludesAll',
  doc: 'Whether no element of the argument is an element.',
  examples: [['Set{1, 2}->excludesAll(Set{2, 3})', 'false']],
  evaluate: (source, unwanted) => !unwanted.elements.some((each) => source.has(each)),
  sql: BY_THE_COMPILER,
});

export const sum = operation({
  notation: 'arrow',
  name: 'sum',
  operands: [collectionWith(number)],
  result: { label: 'Number', of: (source) => widest(elementOf(source)) },
  doc: 'The elements added up: 0 for none, and invalid if one is null.',
  examples: [
    ['Bag{0.1, 0.1, 0.1}->sum()', '0.3'],
    ['Bag{1, null}->sum()', 'invalid'],
  ],
  evaluateFor(type) {
    const plus = exactOrReal(add, (left, right) => left + right)(elementOf(type));
    return ({ elements }) =>
      elements.reduce(
        (total: Exact | Invalid, each) => (total === invalid || each === null ? invalid : plus(total, each as Exact)),
        0,
      );
  },
  sql: BY_THE_COMPILER,
});

export const max = operation({
  ...extreme,
  name: 'max',
  doc: 'The greatest element. Invalid if there is none, or if one is null.',
  examples: [
    ['Set{2, 10}->max()', '10'],
    ["Set{'a', 'B'}->max()", "'a'"],
  ],
  evaluate: furthest(1),
  sql: BY_THE_COMPILER,
});

export const min = operation({
  ...extreme,
  name: 'min',
  doc: 'The least element. Invalid if there is none, or if one is null.',
  examples: [['Set{2, 10}->min()', '2']],
  evaluate: furthest(-1),
  sql: BY_THE_COMPILER,
});
