import { compareValues } from '../values/order.js';
import type { Element } from '../values/value.js';

/** A null start or end is open. The end is exclusive. */
export interface Range {
  readonly start: Element;
  readonly end: Element;
}

export const startsBefore = (start: Element, end: Element): boolean =>
  start === null || end === null || compareValues(start, end) < 0;

/** The ranges that overlap another, each with up to `most` of those others, in n log n time. */
export function findOverlaps<Item extends Range>(ranges: readonly Item[], most: number): Map<Item, Item[]> {
  const sorted = ranges
    .filter(({ start, end }) => startsBefore(start, end))
    .sort((a, b) => compareValues(a.start, b.start));
  const overlaps = new Map<Item, Item[]>();
  const note = (range: Item, other: Item) => {
    const others = overlaps.get(range) ?? [];
    if (others.length < most) overlaps.set(range, [...others, other]);
  };
  // A range overlaps a run of those that start after it. Pairing it with the first few finds it, and pairing each
  // with the earlier one that reaches furthest finds the rest.
  let furthest: { range: Item; index: number } | undefined;
  for (const [index, range] of sorted.entries()) {
    if (furthest && index - furthest.index > most && startsBefore(range.start, furthest.range.end))
      note(range, furthest.range);
    for (let next = index + 1; next <= index + most; next++) {
      const later = sorted[next];
      if (!later || !startsBefore(later.start, range.end)) break;
      note(range, later);
      note(later, range);
    }
    const reach = furthest?.range.end;
    if (reach === undefined || (reach !== null && (range.end === null || compareValues(range.end, reach) > 0)))
      furthest = { range, index };
  }
  return overlaps;
}

function countBelow(sorted: Float64Array, limit: number, orEqual: boolean): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const value = sorted[middle] as number;
    if (value < limit || (orEqual && value === limit)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The items that overlap another, in their order. `bounds` has the start and the end of each in turn. */
export function overlappingAmong<Item>(items: readonly Item[], bounds: readonly number[]): Item[] {
  const starts = new Float64Array(items.length);
  const ends = new Float64Array(items.length);
  for (let index = 0; index < items.length; index++) {
    const [start, end] = [bounds[2 * index] as number, bounds[2 * index + 1] as number];
    // An empty range goes to the far end, where it meets nothing.
    starts[index] = start < end ? start : Infinity;
    ends[index] = start < end ? end : Infinity;
  }
  starts.sort();
  ends.sort();
  let inTurn = 1;
  while (inTurn < items.length && (ends[inTurn - 1] as number) <= (starts[inTurn] as number)) inTurn++;
  if (inTurn >= items.length) return [];
  return items.filter((_, index) => {
    const [start, end] = [bounds[2 * index] as number, bounds[2 * index + 1] as number];
    return start < end && countBelow(starts, end, false) - countBelow(ends, start, true) > 1;
  });
}
