import type { Property } from '../../model/metamodel.js';
import { remember } from '../../values/remember.js';
import { Buckets, type Key, keyFor } from './buckets.js';
import type { Graph, Touches } from './graph.js';
import { View } from './view.js';

/** The objects by the value of each property that some rule joins on. */
export class Joins {
  private readonly indexes = new Map<Property, Buckets>();
  private readonly moved = new Map<Property, Set<Key | undefined>>();

  constructor(private readonly graph: Graph) {}

  by(property: Property): Buckets {
    return remember(this.indexes, property, () => new Buckets(this.graph.journal));
  }

  /** The values that an object gained or lost in the last update. */
  valuesMoved(property: Property): Iterable<Key | undefined> {
    return this.moved.get(property) ?? [];
  }

  /** Without touches, for all objects. */
  update(touches?: Touches): void {
    if (this.indexes.size === 0) return;
    const view = new View(this.graph);
    for (const [property, index] of this.indexes) {
      const moved = new Set<Key | undefined>();
      this.moved.set(property, moved);
      for (const entry of touches?.valuesOf(property) ?? this.graph.extent(property.owner)) {
        const key = entry.isA(property.owner) ? keyFor([view.value(entry.record, property)]) : undefined;
        const old = index.move(entry, key);
        if (touches) moved.add(old).add(key);
      }
    }
  }
}
