import { asOrderedSet, asSet } from '../stdlib/collection-algebra.js';
import { size } from '../stdlib/collection-queries.js';
import { equals } from '../stdlib/comparisons.js';
import { collect, isUnique } from '../stdlib/iterators.js';
import type { Operation } from '../stdlib/operation.js';
import { each, iteration } from '../typecheck/build.js';
import type { Expression } from '../typecheck/tree.js';
import { areAlike } from '../typecheck/walk.js';

/** The operands, if the node calls one of the operations. */
export const operandsOf = (node: Expression | undefined, ...operations: Operation[]): readonly Expression[] =>
  node?.kind === 'call' && operations.includes(node.operation) ? node.operands : [];

/** One value for each element, so that collecting it keeps the size. An `OclAny` could be a collection. */
const isSingle = ({ type }: Expression) => type.kind !== 'collection' && type.kind !== 'OclAny';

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
