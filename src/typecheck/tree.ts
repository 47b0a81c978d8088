import type { Span } from '../diagnostics/span.js';
import type { ModelClass, Property } from '../model/metamodel.js';
import type { CollectionKind, Type } from '../model/types.js';
import type { Iterator, Operation } from '../stdlib/operation.js';
import type { Value } from '../values/value.js';

/** Variables are told apart by identity; the name is for messages. */
export interface Variable {
  readonly name: string;
  readonly type: Type;
}

/** A `def:`, a `derive:` or a `body:`. Its body is filled in last, since it may call itself. */
export interface Definition {
  readonly name: string;
  /** `self` comes first, unless the definition is static. */
  readonly parameters: readonly Variable[];
  readonly isStatic: boolean;
  body: Expression;
}

interface Kinds {
  literal: { value: Value };
  variable: { variable: Variable };
  /** A value that is given with each run. */
  parameter: { name: string };
  now: object;
  allInstances: { class: ModelClass };
  property: { source: Expression; property: Property };
  part: { source: Expression; name: string };
  tuple: { parts: readonly (readonly [string, Expression])[] };
  collection: { collection: CollectionKind; items: readonly { first: Expression; last?: Expression }[] };
  call: { operation: Operation; operands: readonly Expression[] };
  invoke: { definition: Definition; operands: readonly Expression[] };
  junction: { operator: 'and' | 'or'; operands: readonly Expression[] };
  if: { condition: Expression; whenTrue: Expression; whenFalse: Expression };
  let: { variable: Variable; value: Expression; body: Expression };
  /** With several variables these nest, and then share one `source` node. */
  iterator: { iterator: Iterator; source: Expression; variable: Variable; body: Expression };
  iterate: { source: Expression; variable: Variable; accumulator: Variable; initial: Expression; body: Expression };
  /** The body in the state before a call: `@pre`. */
  previous: { body: Expression };
  isNew: { source: Expression };

  // Only the planner makes the kinds below. A `slot` is the same object wherever the same work is asked for.

  /** The body, evaluated at most once for each binding of `scope`, or without one at most once in a run. */
  memo: { body: Expression; scope?: Variable; slot: object };
  /** A `let` whose body has no other free variable, so that its value is kept for each large collection. */
  shared: { source: Expression; variable: Variable; body: Expression; slot: object };
  /** Whether this large collection has come here before in the run, so that an index on it will pay. */
  isReused: { source: Expression; slot: object };
  /**
   * The elements none of whose keys is known to differ from its probe. If `exact`, it is invalid when an invalid key
   * or probe leaves one of them in doubt.
   */
  lookup: {
    source: Expression;
    variable: Variable;
    keys: readonly Expression[];
    probes: readonly Expression[];
    exact: boolean;
    slot: object;
  };
  /** Whether taking steps from the source leads back to it. Invalid if a step from anywhere on the way is. */
  onCycle: { source: Expression; variable: Variable; step: Expression; slot: object };
}

export type Node<Kind extends keyof Kinds> = Readonly<{ kind: Kind; type: Type; span: Span } & Kinds[Kind]>;

/** An expression with every name resolved and every implicit step spelled out. */
export type Expression = { [Kind in keyof Kinds]: Node<Kind> }[keyof Kinds];
