import { type Diagnostic, errorAt, warningAt } from '../diagnostics/diagnostic.js';
import type { Span } from '../diagnostics/span.js';
import type { Metamodel } from '../model/metamodel.js';
import type { Type } from '../model/types.js';
import type * as ast from '../syntax/ast.js';
import { admitType } from '../values/type-size.js';
import { invalid } from '../values/value.js';
import { literal } from './build.js';
import type { Definition, Expression, Variable } from './tree.js';

/** The type of what has an error in it. It fits everywhere, so that one mistake makes one message. */
export const FAILED: Type = { kind: 'OclInvalid' };

export const hasFailed = ({ type }: { readonly type: Type }): boolean => type === FAILED;

export const failed = (span: Span): Expression => literal(invalid, FAILED, span);

/** A property or an operation that the rules themselves declare. */
export interface Feature {
  readonly owner: Type;
  readonly name: string;
  readonly isStatic: boolean;
  /** Undefined for a property. */
  readonly parameterTypes?: readonly Type[];
  /** Undefined for an operation that has conditions but no body. */
  readonly definition?: Definition;
  /** Worked out on demand where it is not written; undefined while that is under way. */
  type(): Type | undefined;
}

/** What every expression of a rule set can see. */
export interface Globals {
  readonly model: Metamodel;
  readonly parameters: ReadonlyMap<string, { readonly type: Type; readonly optional: boolean }>;
  readonly features: readonly Feature[];
  /** The package that a context stands in, where names are looked for first. */
  readonly package?: readonly string[];
}

export interface Binding {
  readonly name?: string;
  readonly variable: Variable;
  /** Its features can be named bare: always for `self` and an unnamed iterator, and at a pinch for a named one. */
  readonly implicit?: 'always' | 'leniently';
}

export class Scope {
  constructor(
    readonly globals: Globals,
    readonly diagnostics: Diagnostic[],
    /** Checks a part of an expression. Having it here keeps the checker's files from importing one another in a ring. */
    private readonly checker: (node: ast.Expression, scope: Scope) => Expression,
    /** The innermost comes first. */
    readonly bindings: readonly Binding[] = [],
    readonly inPostcondition = false,
  ) {}

  check(node: ast.Expression): Expression {
    const checked = this.checker(node, this);
    admitType(checked.type, node.span);
    return checked;
  }

  with(...bindings: Binding[]): Scope {
    const all = [...bindings.toReversed(), ...this.bindings];
    return new Scope(this.globals, this.diagnostics, this.checker, all, this.inPostcondition);
  }

  withVariables(variables: readonly Variable[]): Scope {
    return this.with(...variables.map((variable) => ({ name: variable.name, variable })));
  }

  withoutVariables(): Scope {
    return new Scope(this.globals, this.diagnostics, this.checker);
  }

  /** The same scope, with its messages kept apart. */
  silenced(): Scope {
    return new Scope(this.globals, [], this.checker, this.bindings, this.inPostcondition);
  }

  afterCall(): Scope {
    return new Scope(this.globals, this.diagnostics, this.checker, this.bindings, true);
  }

  error(span: Span, message: string, hint?: string): Expression {
    this.diagnostics.push(errorAt(span, message, hint));
    return failed(span);
  }

  warn(span: Span, message: string, hint?: string): void {
    this.diagnostics.push(warningAt(span, message, hint));
  }
}

export function reportRepeats(declarations: readonly ast.Declaration[], scope: Scope): void {
  const seen = new Set<string>();
  for (const { name } of declarations) {
    if (seen.has(name.text)) scope.error(name.span, `'${name.text}' is declared twice`, 'rename one');
    seen.add(name.text);
  }
}
