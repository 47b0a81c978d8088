import type { ModelClass, Property } from '../../model/metamodel.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesReachedFrom } from '../../typecheck/walk.js';
import { Collection } from '../../values/collection.js';
import type { Instance } from '../../values/instance.js';
import { invalid, type Value } from '../../values/value.js';
import type { State, Store } from './store.js';

/** A copy of just the values that postconditions will ask for with `@pre` and `oclIsNew()`. */
export class Snapshot implements State {
  private readonly values = new Map<Property, Map<object, Value>>();
  private readonly extents = new Map<ModelClass, Collection>();
  private readonly objects = new Set<object>();

  constructor(store: Store, postconditions: readonly Expression[], classes: Iterable<ModelClass>) {
    const nodes = [...nodesReachedFrom(...postconditions)];
    for (const node of nodesReachedFrom(...nodes.filter(({ kind }) => kind === 'previous'))) {
      if (node.kind === 'allInstances') this.extents.set(node.class, store.allInstances(node.class));
      if (node.kind !== 'property') continue;
      const { property } = node;
      const owners = store.population
        .extent(property.owner)
        .map((object) => store.population.instance(object, property.owner));
      this.values.set(property, new Map(owners.map((owner) => [owner.object, store.read(owner, property)])));
    }
    if (!nodes.some(({ kind }) => kind === 'isNew')) return;
    for (const modelClass of classes)
      for (const object of store.population.extent(modelClass)) this.objects.add(object);
  }

  /** An object that the call made had no values before it. */
  read({ object }: Instance, property: Property): Value {
    const value = this.values.get(property)?.get(object);
    return value === undefined ? invalid : value;
  }

  allInstances(modelClass: ModelClass): Collection {
    return this.extents.get(modelClass) ?? Collection.of('Set', []);
  }

  existed({ object }: Instance): boolean {
    return this.objects.has(object);
  }
}
