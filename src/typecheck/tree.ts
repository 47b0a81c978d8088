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
}

export type Node<Kind extends keyof Kinds> = Readonly<{ kind: Kind; type: Type; span: Span } & Kinds[Kind]>;

/** An expression with every name resolved and every implicit step spelled out. */
export type Expression = { [Kind in keyof Kinds]: Node<Kind> }[keyof Kinds];
