import { compareValues } from '../../values/order.js';
import { type Element, scramble } from '../../values/value.js';
import { type Range, startsBefore } from '../overlaps.js';
import type { Entry } from './entry.js';

export interface Booking extends Range {
  readonly entry: Entry;
}

/** Ranges by their start, as a treap. It is never changed in place, so an old root is an old state. */
export interface Tree {
  readonly booking: Booking;
  readonly left: Tree | undefined;
  readonly right: Tree | undefined;
  /** The last end in it. Null is open. */
  readonly reach: Element;
}

const priorityOf = ({ entry }: Booking) => scramble(scramble(entry.serial));

const precedes = (a: Booking, b: Booking) => (compareValues(a.start, b.start) || a.entry.serial - b.entry.serial) < 0;

function later(end: Element, tree: Tree | undefined): Element {
  if (!tree || end === null) return end;
  return tree.reach === null || compareValues(tree.reach, end) > 0 ? tree.reach : end;
}

const node = (booking: Booking, left?: Tree, right?: Tree): Tree => ({
  booking,
  left,
  right,
  reach: later(later(booking.end, left), right),
});

export function inserted(tree: Tree | undefined, booking: Booking): Tree {
  if (!tree) return node(booking);
  const isAbove = (child: Tree) => priorityOf(child.booking) > priorityOf(tree.booking);
  if (precedes(booking, tree.booking)) {
    const left = inserted(tree.left, booking);
    return isAbove(left)
      ? node(left.booking, left.left, node(tree.booking, left.right, tree.right))
      : node(tree.booking, left, tree.right);
  }
  const right = inserted(tree.right, booking);
  return isAbove(right)
    ? node(right.booking, node(tree.booking, tree.left, right.left), right.right)
    : node(tree.booking, tree.left, right);
}

function joined(left: Tree | undefined, right: Tree | undefined): Tree | undefined {
  if (!left || !right) return left ?? right;
  return priorityOf(left.booking) > priorityOf(right.booking)
    ? node(left.booking, left.left, joined(left.right, right))
    : node(right.booking, joined(left, right.left), right.right);
}

export function without(tree: Tree | undefined, booking: Booking): Tree | undefined {
  if (!tree) return undefined;
  if (tree.booking === booking) return joined(tree.left, tree.right);
  return precedes(booking, tree.booking)
    ? node(tree.booking, without(tree.left, booking), tree.right)
    : node(tree.booking, tree.left, without(tree.right, booking));
}

/** The objects whose ranges overlap this one, the earliest first, and no more than `most`. */
export function overlapping(tree: Tree | undefined, range: Range, most = Infinity, found: Entry[] = []): Entry[] {
  if (!tree || !startsBefore(range.start, tree.reach)) return found;
  overlapping(tree.left, range, most, found);
  const { start, end, entry } = tree.booking;
  if (found.length >= most || !startsBefore(start, range.end)) return found;
  if (startsBefore(range.start, end)) found.push(entry);
  return overlapping(tree.right, range, most, found);
}
