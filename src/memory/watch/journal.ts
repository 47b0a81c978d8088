interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
  delete(key: Key): unknown;
}

const store = <Key, Value>(table: Table<Key, Value>, key: Key, value: Value | undefined) =>
  value === undefined ? table.delete(key) : table.set(key, value);

/** A watcher changes its state only through this, so that a preview or a failed change can be taken back. */
export class Journal {
  private undos?: (() => unknown)[];

  set<Target, Key extends keyof Target>(target: Target, key: Key, value: Target[Key]): void {
    const old = target[key];
    if (old === value) return;
    this.undos?.push(() => {
      target[key] = old;
    });
    target[key] = value;
  }

  /** Undefined deletes. */
  put<Key, Value>(table: Table<Key, Value>, key: Key, value: NoInfer<Value> | undefined): void {
    if (this.undos) {
      const old = table.get(key);
      if (old === value) return;
      this.undos.push(() => store(table, key, old));
    }
    store(table, key, value);
  }

  include<Item>(set: Set<Item>, item: Item, isIn: boolean): void {
    const { size } = set;
    if (isIn) set.add(item);
    else set.delete(item);
    if (set.size !== size) this.undos?.push(() => (isIn ? set.delete(item) : set.add(item)));
  }

  /** Takes back what `work` did if it throws, and in any case unless `keeps`. */
  attempt<Result>(keeps: boolean, work: () => Result): Result {
    const undos: (() => unknown)[] = [];
    this.undos = undos;
    try {
      const result = work();
      if (keeps) undos.length = 0;
      return result;
    } finally {
      this.undos = undefined;
      for (const undo of undos.reverse()) undo();
    }
  }
}

/** Sets by key. Most hold one item, which is then kept bare. */
export class Multimap<Key, Item extends object> {
  private readonly items = new Map<Key, Item | Set<Item>>();

  constructor(private readonly journal: Journal) {}

  get(key: Key): Iterable<Item> {
    const found = this.items.get(key);
    return found instanceof Set ? found : found ? [found] : [];
  }

  count(key: Key): number {
    const found = this.items.get(key);
    return found instanceof Set ? found.size : found ? 1 : 0;
  }

  add(key: Key, item: Item): void {
    const found = this.items.get(key);
    if (found instanceof Set) this.journal.include(found, item, true);
    else if (found !== item) this.journal.put(this.items, key, found ? new Set([found, item]) : item);
  }

  delete(key: Key, item: Item): void {
    const found = this.items.get(key);
    if (found instanceof Set) this.journal.include(found, item, false);
    if (found instanceof Set ? found.size === 0 : found === item) this.journal.put(this.items, key, undefined);
  }
}
