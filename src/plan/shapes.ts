import { conforms } from '../model/conformance.js';
import { elementOf } from '../model/types.js';
import { oclAsSet } from '../stdlib/any.js';
import { asOrderedSet, asSet } from '../stdlib/collection-algebra.js';
import { excludes, includes, size } from '../stdlib/collection-queries.js';
import { equals } from '../stdlib/comparisons.js';
import { closure, collect, isUnique } from '../stdlib/iterators.js';
import type { Operation } from '../stdlib/operation.js';
import { each, iteration } from '../typecheck/build.js';
import type { Expression, Variable } from '../typecheck/tree.js';
import { areAlike, freeVariables, substitute, uses } from '../typecheck/walk.js';

/** The operands, if the node calls one of the operations. */
export const operandsOf = (node: Expression | undefined, ...operations: Operation[]): readonly Expression[] =>
  node?.kind === 'call' && operations.includes(node.operation) ? node.operands : [];

/** One value for each element, so that collecting it keeps the size. An `OclAny` could be a collection. */
export const isSingle = ({ type }: Expression) => type.kind !== 'collection' && type.kind !== 'OclAny';

function sameSizeAsSet(deduplicated: Expression | undefined, whole: Expression | undefined): Expression | undefined {
  const [keys] = operandsOf(operandsOf(deduplicated, size)[0], asSet, asOrderedSet);
  const [counted] = operandsOf(whole, size);
  if (!keys || !counted) return undefined;
  const isCollected = keys.kind === 'iterator' && keys.iterator === collect && isSingle(keys.body);
  if (isCollected && (areAlike(keys.source, counted) || areAlike(keys, counted))) {
    return iteration(isUnique, keys.source, keys.variable, keys.body);
  }
  return areAlike(keys, counted) ? each(isUnique, keys, (key) => key) : undefined;
}

/** `xs.key->asSet()->size() = xs->size()` as the `isUnique` that it is. */
export function uniquenessBySize(node: Expression): Expression | undefined {
  const [left, right] = operandsOf(node, equals);
  const found = sameSizeAsSet(left, right) ?? sameSizeAsSet(right, left);
  return found && { ...found, span: node.span };
}

/** A walk that `onCycle` can stand for. */
export interface Walk {
  readonly start: Expression;
  readonly variable: Variable;
  readonly step: Expression;
}

/** Of `parent->closure(parent)->includes(self)`, or `excludes`: the object and the step that may lead back to it. */
export function walkBackToItself(node: Expression): Walk | undefined {
  const [reached, start] = operandsOf(node, includes, excludes);
  if (reached?.kind !== 'iterator' || reached.iterator !== closure || start?.kind !== 'variable') return undefined;
  const { source, variable, body: step } = reached;
  const leadsToObjects = elementOf(step.type).kind === 'class' && conforms(start.type, variable.type);
  if (!leadsToObjects || !uses(step, variable) || freeVariables(step).size > 1) return undefined;
  const [first = source] = operandsOf(source, oclAsSet);
  // Only a plain read is sure to be invalid for a null start, as `onCycle` is.
  const isPlainRead =
    step.kind === 'property' ||
    (step.kind === 'iterator' && step.iterator === collect && step.source.kind === 'property');
  return isPlainRead && areAlike(first, substitute(step, variable, start)) ? { start, variable, step } : undefined;
}

/** A collection that is reached through another object, as `spec.items` is from each item of a spec. */
export const isSharedCollection = (node: Expression): boolean =>
  node.kind === 'property' && node.type.kind === 'collection' && node.source.kind === 'property';
