import { limitExceeded, limitOf } from '../diagnostics/limits.js';
import { commonType } from '../model/conformance.js';
import {
  type CollectionKind,
  type CollectionType,
  collectionOf,
  elementOf,
  innermostOf,
  isOrdered,
  isUnique,
  type Type,
} from '../model/types.js';
import { Collection, flattened } from '../values/collection.js';
import { isKindOf, isTypeOf, widened } from '../values/runtime-type.js';
import { type Element, equal, Tuple, type TypeValue } from '../values/value.js';
import { castTo, denoted } from './any.js';
import { type Example, operation, type Result } from './operation.js';
import { asKind, collection, element, kindOf, ofKind, sameAsSource, sourceWith, typeLiteral } from './signatures.js';
import { BY_THE_COMPILER } from './translation.js';

type Kind = CollectionType['collection'];

const binary = { notation: 'arrow', operands: [collection, collection] } as const;

function unionKind(left: Kind, right: Kind): CollectionKind {
  if (left === 'Sequence' && right === 'Sequence') return 'Sequence';
  return isUnique(left) && isUnique(right) ? 'Set' : 'Bag';
}

const intersectionKind = (left: Kind, right: Kind): CollectionKind =>
  isUnique(left) || isUnique(right) ? 'Set' : 'Bag';

const combined = (label: string, kindFor: (left: Kind, right: Kind) => CollectionKind): Result => ({
  label,
  of(left, right) {
    const kinds = [kindOf(left), kindOf(right)] as const;
    const kind = kinds.includes('Collection') ? 'Collection' : kindFor(...kinds);
    return collectionOf(kind, commonType(elementOf(left), elementOf(right)));
  },
});

const without = (source: Collection, other: Collection) => source.filter((each) => !other.has(each));

const conversion = (kind: CollectionKind, doc: string, ...examples: Example[]) =>
  operation({
    name: `as${kind}`,
    notation: 'arrow',
    operands: [collection],
    result: asKind(kind),
    doc,
    examples,
    evaluate: (source) => source.as(kind),
    sql: BY_THE_COMPILER,
  });

const selection = (test: typeof isKindOf) =>
  ({
    notation: 'arrow',
    operands: [collection, typeLiteral],
    result: {
      label: 'Self(Type)',
      of: (source: Type, type: Type) => collectionOf(kindOf(source), castTo(denoted(type))),
    },
    evaluateFor:
      (known: Type) =>
      (source: Collection, { type }: TypeValue) =>
        widened(
          source.filter((each) => each !== null && test(each, elementOf(known), type)),
          collectionOf(source.kind, type),
        ),
  }) as const;

export const asSet = conversion('Set', 'Each element once.', ['Bag{2, 2, null, null}->asSet()->size()', '2']);

export const asBag = conversion('Bag', 'The same elements, in no order.', [
  'Sequence{2, 1, 2}->asBag()',
  'Bag{1, 2, 2}',
]);

export const asSequence = conversion(
  'Sequence',
  'The same elements in order. Those of a Set or a Bag ascend, null first and objects by id.',
  ['Set{3, 1, 2}->asSequence()', 'Sequence{1, 2, 3}'],
);

export const asOrderedSet = conversion(
  'OrderedSet',
  'The same order as `asSequence`, with the first of equal elements.',
  ['Sequence{3, 1, 3}->asOrderedSet()', 'OrderedSet{3, 1}'],
);

export const including = operation({
  name: 'including',
  notation: 'arrow',
  operands: [collection, element],
  result: sourceWith((added) => added),
  doc: 'With the argument added, at the end if there is an order.',
  examples: [
    ['Set{1}->including(1)', 'Set{1}'],
    ['Bag{1}->including(1)', 'Bag{1, 1}'],
  ],
  evaluate: (source, added) => source.including(added),
  sql: BY_THE_COMPILER,
});

export const includingAll = operation({
  ...binary,
  name: 'includingAll',
  result: sourceWith(elementOf),
  doc: "With each of the argument's elements added.",
  examples: [['Set{1}->includingAll(Bag{2, 2})', 'Set{1, 2}']],
  evaluate: (source, added) => Collection.of(source.kind, source.elements.concat(added.inOrder())),
  sql: BY_THE_COMPILER,
});

export const excluding = operation({
  name: 'excluding',
  notation: 'arrow',
  operands: [collection, element],
  result: sameAsSource,
  compares: 'element',
  doc: 'Without any occurrence of the argument.',
  examples: [['Bag{1, 2, 1}->excluding(1)', 'Bag{2}']],
  evaluate: (source, removed) => source.filter((each) => !equal(each, removed)),
  sql: BY_THE_COMPILER,
});

export const excludingAll = operation({
  ...binary,
  name: 'excludingAll',
  result: sameAsSource,
  compares: 'elements',
  doc: "Without any occurrence of the argument's elements.",
  examples: [['Bag{1, 2, 1, 3}->excludingAll(Set{1, 3})', 'Bag{2}']],
  evaluate: without,
  sql: BY_THE_COMPILER,
});

export const difference = operation({
  name: '-',
  notation: 'infix',
  operands: [ofKind('Set', 'OrderedSet'), collection],
  result: sameAsSource,
  compares: 'elements',
  doc: 'The elements that are not on the right.',
  examples: [['Set{1, 2} - Set{2, 3}', 'Set{1}']],
  evaluate: without,
  sql: BY_THE_COMPILER,
});

export const union = operation({
  ...binary,
  name: 'union',
  result: combined('Collection(T)', unionKind),
  doc: 'The elements of both: a Sequence of two Sequences, a Set if neither can have repeats, otherwise a Bag.',
  examples: [
    ['Set{1}->union(Set{1, 2})', 'Set{1, 2}'],
    ['Set{1}->union(Bag{1})', 'Bag{1, 1}'],
  ],
  evaluate: (left, right) => Collection.of(unionKind(left.kind, right.kind), left.elements.concat(right.elements)),
  sql: BY_THE_COMPILER,
});

export const intersection = operation({
  ...binary,
  name: 'intersection',
  result: combined('Set(T) or Bag(T)', intersectionKind),
  compares: 'elements',
  doc: 'Each element as often as it is in both: a Bag if both can have repeats, otherwise a Set.',
  examples: [
    ['Set{1, 2}->intersection(Set{2, 3})', 'Set{2}'],
    ['Bag{1, 1, 1}->intersection(Bag{1, 1})', 'Bag{1, 1}'],
  ],
  evaluate(left, right) {
    const shared = [...left.counts].flatMap(([each, times]) =>
      Array<Element>(Math.min(times, right.count(each))).fill(each),
    );
    return Collection.ofDistinct(intersectionKind(left.kind, right.kind), shared);
  },
  sql: BY_THE_COMPILER,
});

export const symmetricDifference = operation({
  name: 'symmetricDifference',
  notation: 'arrow',
  operands: [ofKind('Set', 'OrderedSet'), ofKind('Set', 'OrderedSet')],
  result: combined('Set(T)', () => 'Set'),
  doc: 'The elements that are in just one of the two.',
  examples: [['Set{1, 2}->symmetricDifference(Set{2, 3})', 'Set{1, 3}']],
  evaluate: (left, right) =>
    Collection.ofDistinct('Set', without(left, right).elements.concat(without(right, left).elements)),
  sql: BY_THE_COMPILER,
});

export const product = operation({
  ...binary,
  name: 'product',
  result: {
    label: 'Set(Tuple(first, second))',
    of: (left, right) =>
      collectionOf('Set', {
        kind: 'tuple',
        parts: new Map([
          ['first', elementOf(left)],
          ['second', elementOf(right)],
        ]),
      }),
  },
  doc: 'Every pair of an element of each.',
  examples: [["Set{1}->product(Set{'a'})", "Set{Tuple{first = 1, second = 'a'}}"]],
  evaluate(left, right) {
    const pair = (first: Element, second: Element) =>
      new Tuple(
        new Map([
          ['first', first],
          ['second', second],
        ]),
      );
    const seconds = right.as('Set').elements;
    if (left.as('Set').size * seconds.size > limitOf('collectionSize'))
      limitExceeded('collectionSize', `a product has more than ${limitOf('collectionSize')} elements`);
    return Collection.ofDistinct(
      'Set',
      left.as('Set').elements.flatMap((first) => seconds.map((second) => pair(first, second))),
    );
  },
  sql: BY_THE_COMPILER,
});

export const flatten = operation({
  name: 'flatten',
  notation: 'arrow',
  operands: [collection],
  result: { label: 'Self', of: (source) => collectionOf(kindOf(source), innermostOf(source)) },
  doc: 'With the elements of nested collections in their place, to any depth.',
  examples: [['Sequence{Set{2, 1}, Set{1}}->flatten()', 'Sequence{1, 2, 1}']],
  evaluate: ({ kind, elements }) => Collection.of(kind, flattened(elements, isOrdered(kind))),
  sql: BY_THE_COMPILER,
});

export const selectByKind = operation({
  ...selection(isKindOf),
  name: 'selectByKind',
  doc: 'The elements of the type or of a subtype. Nulls are left out.',
  examples: [["Set{1, 1.5, 'a'}->selectByKind(Decimal)", 'Set{1, 1.5}']],
  sql: BY_THE_COMPILER,
});

export const selectByType = operation({
  ...selection(isTypeOf),
  name: 'selectByType',
  doc: 'The elements of exactly the type.',
  examples: [["Set{1, 1.5, 'a'}->selectByType(Decimal)", 'Set{1.5}']],
  sql: BY_THE_COMPILER,
});
