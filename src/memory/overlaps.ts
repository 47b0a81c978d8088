import { compareValues } from '../values/order.js';
import type { Element } from '../values/value.js';

/** A null start or end is open. The end is exclusive. */
export interface Range {
  readonly start: Element;
  readonly end: Element;
}

const startsBefore = (start: Element, end: Element) => start === null || end === null || compareValues(start, end) < 0;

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
