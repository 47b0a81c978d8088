import { implies, not } from '../stdlib/booleans.js';
import { asBag, asSet, excluding, flatten, union } from '../stdlib/collection-algebra.js';
import { excludes, excludesAll, includes, includesAll, isEmpty, notEmpty, size } from '../stdlib/collection-queries.js';
import { atLeast, atMost, greater, less } from '../stdlib/comparisons.js';
import { closure, collect, collectNested, exists, forAll, isUnique, reject, select } from '../stdlib/iterators.js';
import type { Expression, Node } from '../typecheck/tree.js';

/**
 * How a value may change without breaking a rule that holds. A Boolean need only stay true if it is true, or only
 * stay false if it is false; a collection may lose elements, and a size go down. Undefined allows no change at all.
 */
export type Leeway = 'stays true' | 'stays false' | 'may shrink' | undefined;

const flipped = (leeway: Leeway): Leeway =>
  leeway === 'stays true' ? 'stays false' : leeway === 'stays false' ? 'stays true' : undefined;

const shrinksIf = (condition: boolean): Leeway => (condition ? 'may shrink' : undefined);

function inCall(position: number, { operation }: Node<'call'>, leeway: Leeway): Leeway {
  const isSource = position === 0;
  if (operation === not || (operation === implies && isSource)) return flipped(leeway);
  if (operation === implies) return leeway;
  if (leeway === 'may shrink')
    return shrinksIf(operation === union || (isSource && [size, asSet, asBag, flatten, excluding].includes(operation)));
  if (!leeway) return undefined;
  const holds = leeway === 'stays true';
  if (operation === less || operation === atMost) return shrinksIf(isSource === holds);
  if (operation === greater || operation === atLeast) return shrinksIf(isSource !== holds);
  if (operation === includesAll || operation === excludesAll)
    return shrinksIf(holds && (operation === excludesAll || !isSource));
  return shrinksIf(isSource && (holds ? [isEmpty, excludes] : [notEmpty, includes]).includes(operation));
}

function inIterator(isSource: boolean, { iterator, body }: Node<'iterator'>, leeway: Leeway): Leeway {
  if (iterator === forAll || iterator === exists) {
    return isSource ? shrinksIf(leeway === (iterator === forAll ? 'stays true' : 'stays false')) : leeway;
  }
  if (iterator === isUnique) return shrinksIf(isSource && leeway === 'stays true');
  if (leeway !== 'may shrink') return undefined;
  if (isSource) return shrinksIf([select, reject, collect, collectNested, closure].includes(iterator));
  return shrinksIf((iterator === collect || iterator === closure) && body.type.kind === 'collection');
}

/** The leeway of a child, given its parent's. */
export function leewayOf(child: Expression, parent: Expression, leeway: Leeway): Leeway {
  switch (parent.kind) {
    case 'junction':
      return leeway;
    case 'let':
      return child === parent.body ? leeway : undefined;
    case 'call': {
      const position = parent.operands.indexOf(child);
      return position === parent.operands.lastIndexOf(child) ? inCall(position, parent, leeway) : undefined;
    }
    case 'iterator':
      return inIterator(child === parent.source, parent, leeway);
    default:
      return undefined;
  }
}
