/** A map that keeps small whole numbers, as most ids are, in an array: several times faster than hashing them. */
export class KeyTable<Entry> {
  private readonly slots: Int32Array;
  private readonly entries: Entry[];
  private count = 0;
  private hashed?: Map<unknown, Entry>;

  constructor(expectedSize: number) {
    this.slots = expectedSize < 64 ? NO_SLOTS : new Int32Array(4 * expectedSize);
    this.entries = expectedSize < 64 ? [] : new Array(expectedSize);
  }

  private isSmall(key: unknown): key is number {
    return typeof key === 'number' && key >>> 0 === key && key < this.slots.length;
  }

  get(key: unknown): Entry | undefined {
    if (!this.isSmall(key)) return this.hashed?.get(key);
    const slot = this.slots[key] ?? 0;
    return slot === 0 ? undefined : this.entries[slot - 1];
  }

  set(key: unknown, entry: Entry): void {
    if (this.isSmall(key)) {
      this.entries[this.count] = entry;
      this.slots[key] = ++this.count;
    } else {
      this.hashed ??= new Map();
      this.hashed.set(key, entry);
    }
  }
}

const NO_SLOTS = new Int32Array(0);
