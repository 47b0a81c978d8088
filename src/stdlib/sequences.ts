import { elementOf, INTEGER } from '../model/types.js';
import { Collection } from '../values/collection.js';
import type { Whole } from '../values/decimal.js';
import { type Element, equal, invalid, type Value } from '../values/value.js';
import { operation } from './operation.js';
import { anElement, element, integer, ofKind, ordered, returns, sameAsSource, sourceWith } from './signatures.js';
import { BY_THE_COMPILER } from './translation.js';

const end = { notation: 'arrow', operands: [ordered], result: anElement } as const;
const addition = { notation: 'arrow', operands: [ordered, element], result: sourceWith((added) => added) } as const;
const concatenation = { notation: 'arrow', operands: [ordered, ordered], result: sourceWith(elementOf) } as const;

const elementAt = ({ elements }: Collection, position: number): Value =>
  position >= 1 ? elements.get(position - 1, invalid) : invalid;

/** In an OrderedSet an element that is added again moves to its new place. */
const makingRoomFor = (source: Collection, isAdded: (each: Element) => boolean) =>
  source.kind === 'OrderedSet' ? source.elements.filterNot(isAdded) : source.elements;

const inserted = (source: Collection, index: number, added: Element) =>
  Collection.ofDistinct(source.kind, makingRoomFor(source, (each) => equal(each, added)).insert(index, added));

const slice = ({ kind, elements, size }: Collection, first: Whole, last: Whole) =>
  first >= 1 && first <= last && last <= size
    ? Collection.ofDistinct(kind, elements.slice(Number(first) - 1, Number(last)))
    : invalid;

export const first = operation({
  ...end,
  name: 'first',
  doc: 'The first element, or invalid if there is none.',
  examples: [['Sequence{3, 1}->first()', '3']],
  evaluate: (source) => elementAt(source, 1),
  sql: BY_THE_COMPILER,
});

export const last = operation({
  ...end,
  name: 'last',
  doc: 'The last element, or invalid if there is none.',
  examples: [['Sequence{3, 1}->last()', '1']],
  evaluate: (source) => elementAt(source, source.size),
  sql: BY_THE_COMPILER,
});

export const at = operation({
  ...end,
  name: 'at',
  operands: [ordered, integer],
  doc: 'The element at a position, counted from 1, or invalid.',
  examples: [
    ['Sequence{3, 1}->at(2)', '1'],
    ['Sequence{3, 1}->at(3)', 'invalid'],
  ],
  evaluate: (source, position) => elementAt(source, Number(position)),
  sql: BY_THE_COMPILER,
});

export const indexOf = operation({
  ...addition,
  name: 'indexOf',
  result: returns(INTEGER),
  compares: 'element',
  doc: 'The first position of the argument, or invalid if it is not there.',
  examples: [
    ['Sequence{3, 1, 1}->indexOf(1)', '2'],
    ['Sequence{3}->indexOf(1)', 'invalid'],
  ],
  evaluate: ({ elements }, wanted) => elements.indexOf(wanted) + 1 || invalid,
  sql: BY_THE_COMPILER,
});

export const append = operation({
  ...addition,
  name: 'append',
  doc: 'With the argument at the end. In an OrderedSet that has it already, it moves there.',
  examples: [
    ['Sequence{1, 2}->append(1)', 'Sequence{1, 2, 1}'],
    ['OrderedSet{1, 2}->append(1)', 'OrderedSet{2, 1}'],
  ],
  evaluate: (source, added) =>
    source.kind === 'OrderedSet' && source.has(added) ? inserted(source, source.size, added) : source.including(added),
  sql: BY_THE_COMPILER,
});

export const prepend = operation({
  ...addition,
  name: 'prepend',
  doc: 'With the argument at the start.',
  examples: [['Sequence{1, 2}->prepend(2)', 'Sequence{2, 1, 2}']],
  evaluate: (source, added) => inserted(source, 0, added),
  sql: BY_THE_COMPILER,
});

export const appendAll = operation({
  ...concatenation,
  name: 'appendAll',
  doc: "With the argument's elements at the end.",
  examples: [['Sequence{1}->appendAll(Sequence{3, 2})', 'Sequence{1, 3, 2}']],
  evaluate: (source, added) =>
    Collection.of(source.kind, makingRoomFor(source, (each) => added.has(each)).concat(added.elements)),
  sql: BY_THE_COMPILER,
});

export const prependAll = operation({
  ...concatenation,
  name: 'prependAll',
  doc: "With the argument's elements at the start.",
  examples: [['Sequence{1}->prependAll(Sequence{3, 2})', 'Sequence{3, 2, 1}']],
  evaluate: (source, added) => Collection.of(source.kind, added.elements.concat(source.elements)),
  sql: BY_THE_COMPILER,
});

export const insertAt = operation({
  name: 'insertAt',
  notation: 'arrow',
  operands: [ordered, integer, element],
  result: sourceWith((_, added) => added),
  doc: 'With the element at a position, counted from 1. Invalid if the result would have no such position.',
  examples: [['Sequence{1, 3}->insertAt(2, 9)', 'Sequence{1, 9, 3}']],
  evaluate(source, position, added) {
    const grows = source.kind === 'Sequence' || !source.has(added);
    const fits = position >= 1 && position <= source.size + Number(grows);
    return fits ? inserted(source, Number(position) - 1, added) : invalid;
  },
  sql: BY_THE_COMPILER,
});

export const subSequence = operation({
  name: 'subSequence',
  notation: 'arrow',
  operands: [ofKind('Sequence'), integer, integer],
  result: sameAsSource,
  doc: 'From the first position to the second, both included. Invalid outside the collection.',
  examples: [['Sequence{7, 8, 9}->subSequence(2, 3)', 'Sequence{8, 9}']],
  evaluate: slice,
  sql: BY_THE_COMPILER,
});

export const subOrderedSet = operation({
  name: 'subOrderedSet',
  notation: 'arrow',
  operands: [ofKind('OrderedSet'), integer, integer],
  result: sameAsSource,
  doc: 'The same as `subSequence`, for an OrderedSet.',
  examples: [['OrderedSet{7, 8, 9}->subOrderedSet(1, 1)', 'OrderedSet{7}']],
  evaluate: slice,
  sql: BY_THE_COMPILER,
});

export const reverse = operation({
  ...end,
  name: 'reverse',
  result: sameAsSource,
  doc: 'The elements from last to first.',
  examples: [['Sequence{1, 3, 2}->reverse()', 'Sequence{2, 3, 1}']],
  evaluate: ({ kind, elements }) => Collection.ofDistinct(kind, elements.reverse()),
  sql: BY_THE_COMPILER,
});
