import { spend } from '../diagnostics/limits.js';
import { Collection } from './collection.js';
import { Day, Instant } from './dates.js';
import { compareExact, isExact } from './decimal.js';
import { Instance } from './instance.js';
import { compareText } from './text.js';
import { type Element, Tuple, TypeValue } from './value.js';

function rank(value: Element): number {
  if (value === null) return 0;
  if (typeof value === 'boolean') return 1;
  if (isExact(value)) return 2;
  if (typeof value === 'string') return 3;
  return (
    4 +
    [Day, Instant, Instance, Tuple, TypeValue, Collection].findIndex((kind) => value instanceof (kind as typeof Day))
  );
}

export function compareLists(left: readonly Element[], right: readonly Element[]): number {
  spend(left.length + right.length);
  for (let index = 0; index < left.length && index < right.length; index++) {
    const order = compareValues(left[index] ?? null, right[index] ?? null);
    if (order !== 0) return order;
  }
  return left.length - right.length;
}

const partsByName = ({ parts }: Tuple): Element[] => [...parts].sort(([a], [b]) => compareText(a, b)).flat();

/** One total order over all values: null first, values ascending, objects by id. */
export function compareValues(left: Element, right: Element): number {
  if (isExact(left) && isExact(right)) return compareExact(left, right);
  if (typeof left === 'string' && typeof right === 'string') return compareText(left, right);
  if (typeof left === 'boolean' && typeof right === 'boolean') return Number(left) - Number(right);
  if (left instanceof Day && right instanceof Day) return left.count - right.count;
  if (left instanceof Instant && right instanceof Instant) return compareExact(left.count, right.count);
  if (left instanceof Instance && right instanceof Instance) {
    return (
      compareLists(left.id, right.id) ||
      compareText(left.modelClass.name, right.modelClass.name) ||
      (left.equals(right) ? 0 : left.origin.positionOf(left) - right.origin.positionOf(right))
    );
  }
  if (left instanceof Tuple && right instanceof Tuple) return compareLists(partsByName(left), partsByName(right));
  if (left instanceof TypeValue && right instanceof TypeValue) return compareText(left.name, right.name);
  if (left instanceof Collection && right instanceof Collection) {
    return compareLists(left.inOrder().toArray(), right.inOrder().toArray()) || compareText(left.kind, right.kind);
  }
  return rank(left) - rank(right);
}
