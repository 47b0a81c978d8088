const NO_SLOTS = new Int32Array(0);

/** A map that keeps small whole numbers, as most ids are, in an array: several times faster than hashing them. */
export class KeyTable<Entry> {
  /** Zero for none, else counts from 1 into `listed` or from -1 into `others`. */
  private slots = NO_SLOTS;
  private readonly others: Entry[] = [];
  private hashed?: Map<unknown, Entry>;
  private limit: number;

  /** Entries that are `listed` already need not be copied. */
  constructor(
    expectedSize: number,
    private readonly listed: readonly Entry[] = [],
  ) {
    this.limit = expectedSize < 64 ? 0 : 4 * expectedSize;
  }

  private isSmall(key: unknown): key is number {
    return typeof key === 'number' && key >>> 0 === key && key < this.limit;
  }

  get(key: unknown): Entry | undefined {
    if (!this.isSmall(key)) return this.hashed?.get(key);
    const slot = key < this.slots.length ? (this.slots[key] as number) : 0;
    if (slot === 0) return undefined;
    return slot > 0 ? this.listed[slot - 1] : this.others[-slot - 1];
  }

  set(key: unknown, entry: Entry, positionInListed?: number): void {
    // Nested objects are not counted beforehand. The array can take more keys as long as none has been hashed.
    if (!this.hashed && this.limit < 8 * this.others.length + 16) this.limit = 8 * this.others.length + 16;
    if (!this.isSmall(key)) {
      this.hashed ??= new Map();
      this.hashed.set(key, entry);
      return;
    }
    if (key >= this.slots.length) {
      const { slots } = this;
      this.slots = new Int32Array(key <= this.listed.length ? this.listed.length + 1 : 2 * key);
      this.slots.set(slots);
    }
    this.slots[key] = positionInListed === undefined ? -this.others.push(entry) : positionInListed + 1;
  }
}
