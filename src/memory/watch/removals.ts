import type { ModelClass } from '../../model/metamodel.js';
import { isReference } from '../store/discovery.js';
import { storedUnder } from '../store/scalars.js';
import { type Address, addressesIn, Entry } from './entry.js';
import type { Graph } from './graph.js';

const nameOf = ({ idScope }: ModelClass, address: Address) =>
  address instanceof Entry ? address : `${idScope.name} ${address}`;

/**
 * The removed objects that others still name. Those references dangle, even where they hold the object itself, which
 * would otherwise come back as a nested one.
 */
export class Removals {
  private readonly removed = new Map<Entry | string, readonly [ModelClass, Address]>();
  private doubtful: (Entry | string)[] = [];

  constructor(private readonly graph: Graph) {}

  has(modelClass: ModelClass, address: Address): boolean {
    return this.removed.size > 0 && this.removed.has(nameOf(modelClass, address));
  }

  note(entry: Entry): void {
    const { modelClass, key } = entry;
    for (const address of key === undefined ? [entry] : [entry, key]) {
      this.graph.journal.put(this.removed, nameOf(modelClass, address), [modelClass, address]);
      this.doubtful.push(nameOf(modelClass, address));
    }
  }

  forget(entry: Entry): void {
    if (this.removed.size === 0) return;
    for (const address of [entry, entry.key ?? entry])
      this.graph.journal.put(this.removed, nameOf(entry.modelClass, address), undefined);
  }

  /** Says that an object is about to get other values, so that it may stop naming a removed one. */
  release({ modelClass, record }: Entry): void {
    if (this.removed.size === 0) return;
    for (const property of [...modelClass.properties.values()].filter(isReference))
      for (const address of addressesIn(storedUnder(record, property.key), property))
        this.doubtful.push(nameOf(property.target, address));
  }

  forgetUnreferenced(): void {
    const { graph } = this;
    for (const name of this.doubtful) {
      const [modelClass, address] = this.removed.get(name) ?? [];
      if (!modelClass || address === undefined) continue;
      if (graph.referencesTo(modelClass).every((property) => graph.referrersBy(property).count(address) === 0))
        graph.journal.put(this.removed, name, undefined);
    }
    this.doubtful = [];
  }
}
