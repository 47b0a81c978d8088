import { Collection } from '../../values/collection.js';
import { Instance } from '../../values/instance.js';
import { invalid, Tuple, TypeValue, type Value } from '../../values/value.js';
import { type Entry, entryOf } from './entry.js';
import { type Journal, Multimap } from './journal.js';

/** The key of what is invalid, and so can't be told to differ from anything. */
export const IN_DOUBT = -1;

export type Key = string | number;

function textOf(value: Value): string {
  if (value instanceof Instance) return `#${entryOf(value.object).serial}`;
  if (value instanceof Collection) return value.elements.toArray().map(textOf).sort().join();
  if (value instanceof Tuple) return [...value.parts.values()].map(textOf).sort().join();
  return value instanceof TypeValue ? value.name : String(value);
}

/** Equal for equal values in every run. Others may share it too, since the rule itself has the last word. */
export const keyFor = (values: readonly Value[]): Key =>
  values.includes(invalid) ? IN_DOUBT : values.map(textOf).join('\n');

/** Objects by a key that can change. */
export class Buckets {
  private readonly keys = new Map<Entry, Key>();
  private readonly members: Multimap<Key, Entry>;
  private readonly shared = new Set<Key>();

  constructor(private readonly journal: Journal) {
    this.members = new Multimap(journal);
  }

  get hasDoubt(): boolean {
    return this.members.count(IN_DOUBT) > 0;
  }

  get hasSharedKey(): boolean {
    return this.shared.size > 0;
  }

  keyOf(entry: Entry): Key | undefined {
    return this.keys.get(entry);
  }

  withKey(key: Key | undefined): Iterable<Entry> {
    return key === undefined ? [] : this.members.get(key);
  }

  /** Gives the key that it had. Without a key an object is in no bucket. */
  move(entry: Entry, key: Key | undefined): Key | undefined {
    const { journal, members } = this;
    const old = this.keys.get(entry);
    if (old === key) return old;
    journal.put(this.keys, entry, key);
    if (old !== undefined) members.delete(old, entry);
    if (key !== undefined) members.add(key, entry);
    for (const each of [old, key]) if (each !== undefined) journal.include(this.shared, each, members.count(each) > 1);
    return old;
  }
}
