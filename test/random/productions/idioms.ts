import type { Table } from './table.js';

// Spellings that an optimiser recognises, and near misses that it must leave alone.

/** What a pairwise uniqueness test says about `a` and `b`. */
export const PAIRWISE_BODIES = [
  '[a] <> [b] implies [k = T of a] <> [k of b]',
  '[b] <> [a] implies [k = T of b] <> [k of a]',
  '[k = T of a] = [k of b] implies [a] = [b]',
  '[a] = [b] or not ([k = T of a] = [k of b])',
  'not ([a] <> [b] and [k = T of a] = [k of b])',
  '[a] <> [b] implies [k = T of a] <> [k of b] [or|or|and] [l = U of b] <> [l of a]',
  '[k = T of a] = [k of b] [and|and|or] [l = U of a] = [l of b] implies [b] = [a]',
  '[a] <> [b] and [k = T of a] <> null implies [k of a] <> [k of b]',
  '[a] <> [b] and [Boolean with a] implies [k = T of a] <> [k of b]',
  '[a] [=|<>] [b] [implies|or|and|xor] [T of a] [=|<>] [T of b]',
];

export const UNIQUENESS: Table = [
  ...PAIRWISE_BODIES.flatMap(
    (body): Table => [
      [0.8, 'Boolean', `[Kind(Class)]->forAll([a: Class], [b: Class] | ${body})`],
      [0.3, 'Boolean', `[all = Kind(Class)]->forAll([a: Class] | [all]->forAll([b: Class] | ${body}))`],
      [0.3, 'Boolean', `let [a: Class] = [Class] in [type Class].allInstances()->forAll([b: Class] | ${body})`],
    ],
  ),
  [2, 'Boolean', 'not [Kind(Class)]->exists([a: Class], [b: Class] | [a] <> [b] and [k = T of a] = [k of b])'],
  [2, 'Boolean', '[all = Kind(Class)]->forAll([a: Class] | [all]->one([b: Class] | [k = T of a] = [k of b]))'],
  [
    2,
    'Boolean',
    '[all = Kind(Class)]->forAll([a: Class] | [all]->select([b: Class] | [k = T of b] = [k of a])->size() [=|<=|<|>] [1|1|2])',
  ],
  [
    1,
    'Boolean',
    '[all = Kind(Class)]->forAll([a: Class] | [all]->excluding([a])->forAll([b: Class] | [k = T of a] <> [k of b]))',
  ],
  [2, 'Boolean', '[Kind(Class)]->isUnique([x: Class] | [T of x])'],
  [2, 'Boolean', '[Kind(Class)]->isUnique([x: Class] | Tuple{first = [T of x], second = [U of x]})'],
  [3, 'Boolean', '[all = Repeating(T)]->asSet()->size() [=|=|<>|<] [all]->size()'],
  [1, 'Boolean', '[all = Kind(Class)]->size() = [all]->collect([x: Class] | [T of x])->asSet()->size()'],
];

export const JOINS: Table = [
  [4, 'Boolean', '[type Class].allInstances()->[exists|one]([x: Class] | [T of x] = [T])'],
  [2, 'Boolean', '[type Class].allInstances()->[exists|one]([x: Class] | [Boolean with x] and [T] = [T of x])'],
  [2, 'Boolean', '[type Class].allInstances()->exists([x: Class] | [T of x] = [T] and [U of x] = [U])'],
  [2, 'Boolean', '[type Class].allInstances()->forAll([x: Class] | [T of x] = [T] implies [Boolean with x])'],
  [1, 'Boolean', '[type Class].allInstances()->exists([x: Class] | [Number of x] = [Exact])'],
  [
    3,
    'Boolean',
    'let [a: Class] = [Class] in [type Class].allInstances()->[select|reject]([b: Class] | [b] <> [a] and [k = T of a] = [k of b])->isEmpty()',
  ],
  [3, 'Set(Class)', '[type Class].allInstances()->[select|reject]([x: Class] | [T of x] [=|=|<>] [T])'],
  [2, 'Integer', '[type Class].allInstances()->select([x: Class] | [T of x] = [T])->size()'],
  [1, 'Class', '[type Class].allInstances()->any([x: Class] | [T of x] = [T])'],
  [3, 'Boolean', '[Kind(U)]->[forAll|exists]([x: U] | [OtherKind(T)]->[includes|excludes]([T of x]))'],
  [1, 'Kind(T)', '[Kind(T)]->select([x: T] | [OtherKind(T)]->[includes|excludes]([x]))'],
];

export const CHAINS: Table = [
  [
    3,
    'Exact',
    '[Kind(Class)]->[select|reject]([x: Class] | [Boolean with x])->collect([y: Class] | [Exact with y])->[sum|sum|max|min]()',
  ],
  [1, 'Exact', '[Kind(Class)]->collect([x: Class] | [Exact of x])->select([y: Exact] | [Boolean with y])->sum()'],
  [1, 'Exact', '[Kind(Class)]->collect([x: Class] | [Exact of x] * [Integer of x])->sum()'],
  [1, 'Exact', '[Kind(Class)]->collect([x: Class] | [Exact of x])->asSet()->sum()'],
  [2, 'Boolean', '[Kind(T)]->select([x: T] | [Boolean with x])->[forAll|exists]([y: T] | [Boolean with y])'],
  [2, 'Boolean', '[Kind(T)]->collect([x: T] | [U with x])->[forAll|exists]([y: U] | [Boolean with y])'],
  [2, 'Boolean', '[Kind(T)]->select([x: T] | [Boolean with x])->[isEmpty|notEmpty]()'],
  // A part that can be computed outside the loop, yet must not spoil a loop that never runs.
  [2, 'Boolean', '[Kind(T)]->[forAll|exists]([x: T] | [Comparable of x] [<|>=] [Comparable])'],
  [2, 'Boolean', '[Kind(T)]->[forAll|exists]([x: T] | [Boolean] [and|or|implies] [Boolean with x])'],
];
