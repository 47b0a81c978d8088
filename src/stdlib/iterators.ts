import { Set as ValueSet } from 'immutable';
import { limitExceeded, limitOf } from '../diagnostics/limits.js';
import { commonType } from '../model/conformance.js';
import {
  BOOLEAN,
  type CollectionKind,
  type CollectionType,
  collectionOf,
  isUnique as hasNoRepeats,
  innermostOf,
  isOrdered,
} from '../model/types.js';
import { Collection, flattened } from '../values/collection.js';
import { combine } from '../values/logic.js';
import { compareValues } from '../values/order.js';
import { areValid, type Element, invalid, type Truth, type Value } from '../values/value.js';
import type { Iterator } from './operation.js';
import { comparable, element, truth } from './signatures.js';
import { BY_THE_COMPILER, everywhere } from './translation.js';

type Body = (each: Element) => Value;

const verdict = { label: 'Boolean', of: () => BOOLEAN };
const filtering = { body: truth, result: { label: 'Self', of: (source: CollectionType) => source } };

const collectedKind = (kind: CollectionType['collection']) => (isOrdered(kind) ? 'Sequence' : 'Bag');
const sortedKind = (kind: CollectionType['collection']) => (hasNoRepeats(kind) ? 'OrderedSet' : 'Sequence');
const closedKind = (kind: CollectionType['collection']) => (isOrdered(kind) ? 'OrderedSet' : 'Set');

/** The kind of a result is open as long as that of its source is. */
const kindFrom = ({ collection }: CollectionType, kindFor: (kind: CollectionKind) => CollectionKind) =>
  collection === 'Collection' ? collection : kindFor(collection);

/** Applies `finish` to the body's values, unless one of them is invalid. */
function withValues(elements: Iterable<Element>, body: Body, finish: (values: Element[]) => Value): Value {
  const values = Array.from(elements, (each) => body(each));
  return areValid(values) ? finish(values) : invalid;
}

/** Applies `finish` to the elements for which the body is `wanted`, unless it is null or invalid for any. */
const withMatches = (source: Collection, body: Body, wanted: boolean, finish: (matches: Collection) => Value) =>
  withValues(source.elements, body, (values) =>
    values.includes(null) ? invalid : finish(source.filter((_, index) => values[index] === wanted)),
  );

export const forAll: Iterator = {
  name: 'forAll',
  body: truth,
  result: verdict,
  severalVariables: 'nest',
  doc: "The body's values joined by `and`; true for no elements.",
  examples: [
    ['Set{1, 2}->forAll(n | n > 0)', 'true'],
    ['Set{0, 20}->forAll(n | 10 / n > 1)', 'false'],
  ],
  evaluate: (source, body) => combine('and', source.elements, (each) => body(each) as Truth),
  sql: BY_THE_COMPILER,
};

export const exists: Iterator = {
  name: 'exists',
  body: truth,
  result: verdict,
  severalVariables: 'nest',
  doc: "The body's values joined by `or`; false for no elements.",
  examples: [
    ['Set{1, 2}->exists(a, b | a + b = 4)', 'true'],
    ['Set{1, null}->exists(n | n > 1)', 'invalid'],
  ],
  evaluate: (source, body) => combine('or', source.elements, (each) => body(each) as Truth),
  sql: BY_THE_COMPILER,
};

export const select: Iterator = {
  ...filtering,
  name: 'select',
  doc: 'The elements for which the body is true. Invalid if it is null or invalid for any, as are the next three.',
  examples: [['Set{1, 2, 3}->select(n | n > 1)', 'Set{2, 3}']],
  evaluate: (source, body) => withMatches(source, body, true, (matches) => matches),
  sql: BY_THE_COMPILER,
};

export const reject: Iterator = {
  ...filtering,
  name: 'reject',
  doc: 'The elements for which the body is false.',
  examples: [['Set{1, 2, 3}->reject(n | n > 1)', 'Set{1}']],
  evaluate: (source, body) => withMatches(source, body, false, (matches) => matches),
  sql: BY_THE_COMPILER,
};

export const one: Iterator = {
  name: 'one',
  body: truth,
  result: verdict,
  severalVariables: 'combine',
  doc: 'Whether the body is true for exactly one element.',
  examples: [['Bag{1, 2, 2}->one(n | n = 2)', 'false']],
  evaluate: (source, body) => withMatches(source, body, true, ({ size }) => size === 1),
  sql: BY_THE_COMPILER,
};

export const any: Iterator = {
  name: 'any',
  body: truth,
  result: { label: 'T', of: (source) => source.element },
  doc: 'The first element, in the order of `asSequence`, for which the body is true. Invalid if there is none.',
  examples: [['Set{3, 1, 2}->any(n | n > 1)', '2']],
  evaluate: (source, body) => withMatches(source, body, true, (matches) => matches.inOrder().first(invalid)),
  sql: BY_THE_COMPILER,
};

export const isUnique: Iterator = {
  name: 'isUnique',
  body: element,
  result: verdict,
  severalVariables: 'combine',
  doc: 'Whether the body has a different value for each element. Two nulls are the same value.',
  examples: [
    ["Set{'a', 'bb'}->isUnique(s | s.size())", 'true'],
    ['Bag{null, null}->isUnique(n | n)', 'false'],
  ],
  evaluate: (source, body) => withValues(source.elements, body, (values) => ValueSet(values).size === values.length),
  sql: BY_THE_COMPILER,
};

export const collect: Iterator = {
  name: 'collect',
  body: element,
  result: {
    label: 'Bag or Sequence',
    of: (source, body) => collectionOf(kindFrom(source, collectedKind), innermostOf(body)),
  },
  severalVariables: 'nest',
  doc: "The body's values, flattened: a Sequence if the source has an order, otherwise a Bag. `items.price` is short for it.",
  examples: [['Set{1, 2}->collect(n | n * 0)', 'Bag{0, 0}']],
  evaluate: ({ kind, elements }, body) =>
    withValues(elements, body, (values) => Collection.of(collectedKind(kind), flattened(values, isOrdered(kind)))),
  sql: BY_THE_COMPILER,
};

export const collectNested: Iterator = {
  name: 'collectNested',
  body: element,
  result: { label: 'Bag or Sequence', of: (source, body) => collectionOf(kindFrom(source, collectedKind), body) },
  severalVariables: 'combine',
  doc: 'The same as `collect`, without flattening.',
  examples: [['Set{1}->collectNested(n | Set{n})', 'Bag{Set{1}}']],
  evaluate: ({ kind, elements }, body) =>
    withValues(elements, body, (values) => Collection.of(collectedKind(kind), values)),
  sql: BY_THE_COMPILER,
};

export const sortedBy: Iterator = {
  name: 'sortedBy',
  body: comparable,
  result: { label: 'Ordered(T)', of: (source) => collectionOf(kindFrom(source, sortedKind), source.element) },
  doc: "The elements by the body's value, ascending; ties stay in the order of `asSequence`. Invalid for a null key.",
  examples: [['Set{1, 2, 3}->sortedBy(n | -n)', 'OrderedSet{3, 2, 1}']],
  evaluate(source, body) {
    const elements = source.inOrder();
    return withValues(elements, body, (keys) => {
      const sorted = elements.sortBy((_, index) => keys[index] ?? null, compareValues);
      return keys.includes(null) ? invalid : Collection.ofDistinct(sortedKind(source.kind), sorted);
    });
  },
  sql: BY_THE_COMPILER,
};

export const closure: Iterator = {
  name: 'closure',
  body: element,
  result: {
    label: 'Set(T) or OrderedSet(T)',
    of: (source, body) => collectionOf(kindFrom(source, closedKind), commonType(source.element, innermostOf(body))),
  },
  doc: 'The source, and all that the body leads to from there again and again, depth first. Nulls lead nowhere.',
  examples: [['Set{1}->closure(n | (n * 2).mod(7))', 'Set{1, 2, 4}']],
  evaluate({ kind, elements }, body) {
    const seen = ValueSet<Element>().asMutable();
    const reached: Element[] = [];
    const pending = elements.toArray().reverse();
    for (let each = pending.pop(); each !== undefined; each = pending.pop()) {
      if (each === null || seen.add(each).size === reached.length) continue;
      if (reached.push(each) > limitOf('collectionSize'))
        limitExceeded('collectionSize', `a closure passed ${limitOf('collectionSize')} elements`);
      const next = body(each);
      if (next === invalid) return invalid;
      for (const successor of flattened([next], isOrdered(kind)).reverse()) pending.push(successor);
    }
    return Collection.ofDistinct(closedKind(kind), reached);
  },
  sql: everywhere({
    by: 'compiler',
    limit: 'over objects, with a body that reads only its variable; the result has no order',
  }),
};
