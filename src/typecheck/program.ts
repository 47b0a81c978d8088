import type { Severity } from '../diagnostics/diagnostic.js';
import type { Span } from '../diagnostics/span.js';
import type { ModelClass } from '../model/metamodel.js';
import type { Expression, Variable } from './tree.js';

export interface Constraint {
  /** `Context::Name`. */
  readonly name: string;
  readonly context: ModelClass;
  readonly self: Variable;
  readonly severity: Severity;
  readonly message?: Expression;
  readonly span: Span;
}

interface ClassRule extends Constraint {
  /** False for a name such as `inv1`, which shifts as rules are added. */
  readonly isNamed: boolean;
  readonly deferred: boolean;
}

export interface ExpressionRule extends ClassRule {
  readonly kind: 'inv' | 'check';
  readonly body: Expression;
}

export interface UniqueRule extends ClassRule {
  readonly kind: 'unique';
  readonly keys: readonly Expression[];
  readonly where?: Expression;
  readonly nullsEqual: boolean;
}

export interface DistinctRule extends ClassRule {
  readonly kind: 'distinct';
  readonly collection: Expression;
  readonly element: Variable;
  /** Without `by`, the element itself. */
  readonly keys: readonly Expression[];
}

export interface DisjointRule extends ClassRule {
  readonly kind: 'disjoint';
  readonly start: Expression;
  readonly end: Expression;
  readonly keys: readonly Expression[];
  readonly where?: Expression;
}

export type Rule = ExpressionRule | UniqueRule | DistinctRule | DisjointRule;

/** A `pre:` or `post:` condition. */
export interface Condition extends Constraint {
  readonly kind: 'pre' | 'post';
  readonly operation: string;
  readonly parameters: readonly Variable[];
  readonly result: Variable;
  readonly body: Expression;
}
