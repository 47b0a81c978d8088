import type { Metamodel, ModelClass, Property } from '../model/metamodel.js';
import { remember } from '../values/remember.js';
import type { Engine } from './engine.js';
import type { Run } from './run.js';
import { isReference } from './store/discovery.js';
import { isInHierarchy } from './store/listing.js';
import { storedUnder } from './store/scalars.js';

/** Looks for faults of structure in properties that no rule may read. */
export class StructureInspector {
  private readonly inspectors = new Map<ModelClass, ReturnType<Engine['inspector']>>();

  constructor(
    private readonly engine: Engine,
    private readonly derived: ReadonlySet<Property>,
  ) {}

  /** An id of one part is left out, since an object that is not stored yet may still be waiting for it. */
  propertiesOf(modelClass: ModelClass): { readonly id?: Property; readonly others: Property[] } {
    const id = modelClass.id.length === 1 ? modelClass.id[0] : undefined;
    return { id, others: [...modelClass.properties.values()].filter((each) => each !== id && !this.derived.has(each)) };
  }

  private inspect(run: Run, objects: readonly object[], modelClass: ModelClass, mayLackId: boolean): void {
    const { id, others } = this.propertiesOf(modelClass);
    const { store } = run;
    for (const object of objects) {
      if (!isInHierarchy(modelClass)) store.population.listing.checkClassName(object, modelClass);
      if (id && !(mayLackId && (storedUnder(object, id.key) ?? null) === null)) store.inspect(object, id);
    }
    remember(this.inspectors, modelClass, () => this.engine.inspector(others))(run, objects);
  }

  inspectOne(run: Run, object: object, modelClass: ModelClass): void {
    this.inspect(run, [object], modelClass, true);
  }

  inspectAll(run: Run, { classes }: Metamodel): void {
    const { population, links } = run.store;
    for (const modelClass of classes.values()) {
      population.directory(modelClass);
      const all = population.extent(modelClass);
      const objects =
        modelClass.descendants.length === 1
          ? all
          : all.filter((each) => population.listing.classOf(each, modelClass) === modelClass);
      if (objects.length > 0) this.inspect(run, objects, modelClass, false);
      for (const property of this.propertiesOf(modelClass).others.filter(isReference))
        links.compareEnds(objects, property);
    }
  }
}
