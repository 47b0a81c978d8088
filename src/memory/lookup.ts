import { remember } from '../values/remember.js';
import { type Invalid, invalid } from '../values/value.js';
import { KeyTree } from './key-tree.js';

/** Entries by the keys of their rows. */
class Table<Entry> {
  private readonly tree: KeyTree;
  private readonly buckets: (Entry[] | undefined)[];

  constructor(entries: readonly Entry[], keys: readonly unknown[], width: number) {
    this.tree = new KeyTree(keys, width);
    this.buckets = new Array(entries.length);
    for (let row = 0; row < entries.length; row++) {
      const first = this.tree.add(row);
      const entry = entries[row] as Entry;
      if (this.buckets[first]?.push(entry) === undefined) this.buckets[first] = [entry];
    }
  }

  find(probes: readonly unknown[]): readonly Entry[] {
    const first = this.tree.find(probes);
    return first < 0 ? NONE : (this.buckets[first] ?? NONE);
  }
}

const NONE: readonly never[] = [];

/** Which of the keys are valid, one bit each. */
const maskOf = (keys: readonly unknown[]) =>
  keys.reduce((mask: number, key, index) => (key === invalid ? mask : mask | (1 << index)), 0);

const masked = (keys: readonly unknown[], mask: number) => keys.filter((_, index) => mask & (1 << index));

/** An index on a collection, for the `lookup` node. A key or a probe that is invalid matches anything. */
export class Index<Element> {
  private readonly allValid: boolean;
  private table?: Table<Element>;
  private rowsByMask?: Map<number, { rows: number[]; tables: Map<number, Table<number>> }>;

  constructor(
    private readonly elements: readonly Element[],
    private readonly keys: readonly unknown[],
    private readonly width: number,
  ) {
    this.allValid = !keys.includes(invalid);
  }

  find(probes: readonly unknown[], exact: boolean): readonly Element[] | Invalid {
    const isSure = !probes.includes(invalid);
    if (this.allValid && isSure) {
      this.table ??= new Table(this.elements, this.keys, this.width);
      return this.table.find(probes);
    }
    const whole = (1 << this.width) - 1;
    const found: (readonly number[])[] = [];
    for (const [mask, { rows, tables }] of this.partitions()) {
      const shared = mask & maskOf(probes);
      const make = () =>
        new Table(
          rows,
          rows.flatMap((row) => masked(this.keysOf(row), shared)),
          masked(probes, shared).length,
        );
      const matches = remember(tables, shared, make).find(masked(probes, shared));
      if (exact && shared !== whole && matches.length > 0) return invalid;
      found.push(matches);
    }
    return found
      .flat()
      .sort((a, b) => a - b)
      .map((row) => this.elements[row] as Element);
  }

  private keysOf(row: number): readonly unknown[] {
    return this.keys.slice(row * this.width, (row + 1) * this.width);
  }

  private partitions() {
    if (!this.rowsByMask) {
      this.rowsByMask = new Map();
      for (const row of this.elements.keys()) {
        remember(this.rowsByMask, maskOf(this.keysOf(row)), () => ({ rows: [], tables: new Map() })).rows.push(row);
      }
    }
    return this.rowsByMask;
  }
}

/** Below this size a scan is as fast as a look-up. */
const WORTH_INDEXING = 16;

/** What is known about the collections that one place in a plan has met. */
export class Sightings<Known> {
  private readonly seen = new WeakSet<object>();
  readonly known = new WeakMap<object, Known>();

  isReused(collection: object, size: number): boolean {
    if (size < WORTH_INDEXING) return false;
    if (this.seen.has(collection)) return true;
    this.seen.add(collection);
    return false;
  }
}
