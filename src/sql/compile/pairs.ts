import { isUnique as isSetLike } from '../../model/types.js';
import { pairwiseUniqueness } from '../../plan/uniqueness.js';
import { not } from '../../stdlib/booleans.js';
import { forAll, isUnique, select } from '../../stdlib/iterators.js';
import { call, iteration, tuple } from '../../typecheck/build.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { hasSeveralScopes } from './tables.js';

/** Whether it reads what tells the objects of its source's class apart. */
function isWholeId(node: Expression): boolean {
  if (node.kind !== 'property' || node.source.kind !== 'variable' || node.source.type.kind !== 'class') return false;
  const { class: modelClass } = node.source.type;
  return modelClass.id.length === 1 && modelClass.id[0] === node.property && !hasSeveralScopes(modelClass);
}

/**
 * A test of each pair in a set of objects as `isUnique` over `elements`, which one GROUP BY answers. The two agree
 * where the result is defined.
 */
export function pairsAsUniqueness(node: Node<'iterator'>, elements: Expression): Expression | undefined {
  const { type } = node.source;
  if (type.kind !== 'collection' || !isSetLike(type.collection) || type.element.kind !== 'class') return undefined;
  const found = pairwiseUniqueness(node);
  if (!found || (found.identity && !isWholeId(found.identity))) return undefined;
  const { variable, keys, where } = found;
  const key = tuple(
    keys.map((part, index) => [String(index), part]),
    node.span,
  );
  const unique = iteration(
    isUnique,
    where ? iteration(select, elements, variable, where) : elements,
    variable,
    key,
    node.span,
  );
  return node.iterator === forAll ? unique : call(not, [unique]);
}
