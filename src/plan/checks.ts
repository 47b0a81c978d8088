import { BOOLEAN, OCL_VOID } from '../model/types.js';
import { oclIsInvalid, oclIsUndefined } from '../stdlib/any.js';
import { not } from '../stdlib/booleans.js';
import { excluding } from '../stdlib/collection-algebra.js';
import { orNull } from '../stdlib/internal.js';
import { collectNested, forAll, isUnique } from '../stdlib/iterators.js';
import * as build from '../typecheck/build.js';
import type { DistinctRule, ExpressionRule, Rule } from '../typecheck/program.js';
import type { Expression, Node, Variable } from '../typecheck/tree.js';
import { substitute, uses } from '../typecheck/walk.js';
import { invalid } from '../values/value.js';

/** An object is at fault when the body is false, or with `undefinedFails` also null or invalid. */
export interface EachCheck {
  readonly kind: 'each';
  readonly body: Expression;
  readonly undefinedFails: boolean;
  /** Where all that the body asks is that a key be valid: that key. */
  readonly key?: Expression;
}

/** The class as a whole is at fault, if it has objects, when the body is not true. */
export interface WholeCheck {
  readonly kind: 'whole';
  readonly body: Expression;
}

/** The objects for which `where` is true, by their keys. A key that is invalid counts as null. */
export interface Grouping {
  readonly keys: readonly Expression[];
  readonly where?: Expression;
  readonly nullsEqual: boolean;
}

/** The members of each group of two or more are at fault. */
export interface UniqueCheck extends Grouping {
  readonly kind: 'unique';
}

/** The members of a group whose ranges overlap are at fault. */
export interface DisjointCheck extends Grouping {
  readonly kind: 'disjoint';
  readonly start: Expression;
  readonly end: Expression;
}

/** One way of finding a rule's violations. Its expressions are over the rule's `self`. */
export type Check = EachCheck | WholeCheck | UniqueCheck | DisjointCheck;

/** All keys as one value, which is null when the element is exempt. */
function distinctKey({ keys, span }: DistinctRule): Expression {
  const [only, ...more] = keys;
  if (only && more.length === 0) return build.call(orNull, [only]);
  return build.withValues(keys, (parts) =>
    build.conditional(
      build.junction(
        'or',
        parts.map((part) => build.call(oclIsUndefined, [part])),
        span,
      ),
      build.literal(null, OCL_VOID, span),
      build.tuple(
        parts.map((part, index) => [String(index), part]),
        span,
      ),
    ),
  );
}

function distinctCheck(rule: DistinctRule): EachCheck {
  const keys = build.iteration(collectNested, rule.collection, rule.element, distinctKey(rule));
  const present = build.call(excluding, [keys, build.literal(null, OCL_VOID, rule.span)]);
  return { kind: 'each', body: build.each(isUnique, present, (key) => key), undefinedFails: false };
}

/** The variables of a `forAll(a, b | …)` and its body. */
export function bindingsOf(node: Node<'iterator'>): { variables: Variable[]; body: Expression } {
  const { body } = node;
  const isSameIteration = body.kind === 'iterator' && body.iterator === node.iterator && body.source === node.source;
  const inner = isSameIteration ? bindingsOf(body) : { variables: [], body };
  return { variables: [node.variable, ...inner.variables], body: inner.body };
}

/** An object is at fault when it has a place in a binding whose body is not true. */
function blameBindings(node: Node<'iterator'>, self: Expression): EachCheck {
  const { variables, body } = bindingsOf(node);
  const withSelfAs = (fixed: Variable) => {
    const others = variables.filter((variable) => variable !== fixed);
    const overOthers = others.reduceRight(
      (inner, variable) => build.iteration(forAll, node.source, variable, inner, node.span),
      body,
    );
    return build.binding(fixed, self, overOthers);
  };
  return { kind: 'each', body: build.junction('and', variables.map(withSelfAs), node.span), undefinedFails: true };
}

function blameEqualKeys(node: Node<'iterator'>, self: Expression): Check[] {
  const key = substitute(node.body, node.variable, self);
  const isInvalid = build.call(oclIsInvalid, [key]);
  const keys = key.kind === 'tuple' ? key.parts.map(([, part]) => part) : [key];
  const validity = build.conditional(
    isInvalid,
    build.literal(invalid, BOOLEAN, key.span),
    build.literal(true, BOOLEAN, key.span),
  );
  return [
    { kind: 'unique', keys, where: build.call(not, [isInvalid]), nullsEqual: true },
    { kind: 'each', body: validity, undefinedFails: true, key },
  ];
}

function invariantChecks({ body, self, context, span }: ExpressionRule): Check[] {
  if (uses(body, self)) return [{ kind: 'each', body, undefinedFails: true }];
  if (body.kind === 'iterator' && body.source.kind === 'allInstances' && body.source.class === context) {
    if (body.iterator === forAll) return [blameBindings(body, build.reference(self, span))];
    if (body.iterator === isUnique) return blameEqualKeys(body, build.reference(self, span));
  }
  return [{ kind: 'whole', body }];
}

/** What a rule means, in the few forms that every back end knows. No object is at fault under two of them. */
export function checksOf(rule: Rule): Check[] {
  switch (rule.kind) {
    case 'inv':
      return invariantChecks(rule);
    case 'check':
      return [{ kind: 'each', body: rule.body, undefinedFails: false }];
    case 'distinct':
      return [distinctCheck(rule)];
    case 'unique':
      return [{ kind: 'unique', keys: rule.keys, where: rule.where, nullsEqual: rule.nullsEqual }];
    case 'disjoint':
      return [
        { kind: 'disjoint', keys: rule.keys, where: rule.where, nullsEqual: false, start: rule.start, end: rule.end },
      ];
  }
}
