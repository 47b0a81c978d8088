import { limitExceeded, limitOf, spend } from '../diagnostics/limits.js';
import { noteAllocation } from '../diagnostics/memory.js';

/** How much a collection or a tuple holds inside its elements. A part that is there twice counts twice. */
export interface Bulk {
  readonly inside: number;
  readonly depth: number;
}

const FLAT: Bulk = { inside: 0, depth: 1 };

export const BYTES_OF_AN_ELEMENT = 32;

/** A collection or a tuple. */
export abstract class Container {
  abstract readonly bulk: Bulk;
  /** What it counts for in another container, its `bulk` aside. */
  abstract readonly size: number;
}

export function collectionTooLarge(): never {
  return limitExceeded('collectionSize', `a collection would have more than ${limitOf('collectionSize')} elements`);
}

export function stringTooLong(): never {
  return limitExceeded('stringSize', `a string would have more than ${limitOf('stringSize')} characters`);
}

/** The bulk with one more element. Shared parts cost nothing to build, but would be endless to compare or to print. */
export function bulkWith(bulk: Bulk, element: unknown): Bulk {
  if (!(element instanceof Container)) return bulk;
  const inside = bulk.inside + element.size + element.bulk.inside;
  const depth = Math.max(bulk.depth, element.bulk.depth + 1);
  if (inside > limitOf('collectionSize')) collectionTooLarge();
  if (depth > limitOf('nesting'))
    limitExceeded('nesting', `a value would be nested more than ${limitOf('nesting')} levels deep`);
  return { inside, depth };
}

/** The bulk of a container that is being built, whose work and memory are counted here. */
export function bulkOf(elements: readonly unknown[]): Bulk {
  spend(elements.length);
  noteAllocation((elements.length + 8) * BYTES_OF_AN_ELEMENT);
  let bulk = FLAT;
  for (const element of elements) bulk = bulkWith(bulk, element);
  return bulk;
}
