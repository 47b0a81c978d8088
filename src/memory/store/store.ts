import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import { Collection } from '../../values/collection.js';
import type { Instance } from '../../values/instance.js';
import { remember } from '../../values/remember.js';
import { invalid, type Value } from '../../values/value.js';
import { isReference } from './discovery.js';
import { Faults } from './faults.js';
import { Links, Unknown, WORTH_KEEPING } from './links.js';
import { type Input, Population } from './population.js';
import { isBounded, Misfit, outOfBounds, readValue, storedUnder } from './scalars.js';

/** One state of the objects, as the interpreter sees it. */
export interface State {
  read(instance: Instance, property: Property): Value;
  allInstances(modelClass: ModelClass): Collection;
  /** Of a state that is past: whether the object was part of it. */
  existed?(instance: Instance): boolean;
}

/** The user's objects, read in place through the model. What does not fit it is noted in `faults` as it is read. */
export class Store implements State {
  readonly faults: Faults;
  readonly population: Population;
  readonly links: Links;
  private readonly collections = new Map<Property | ModelClass, Map<object, Collection>>();

  /** `parts` are for objects that are indexed already. */
  constructor(model: Metamodel, input: Input, parts?: Pick<Store, 'faults' | 'population' | 'links'>) {
    this.faults = parts?.faults ?? new Faults();
    this.population = parts?.population ?? new Population(model, input, this.faults);
    this.links = parts?.links ?? new Links(this.population, this.faults, input.isComplete ?? false);
  }

  private kept(owner: Property | ModelClass): Map<object, Collection> {
    return remember(this.collections, owner, () => new Map());
  }

  allInstances(modelClass: ModelClass): Collection {
    const { population } = this;
    return remember(this.kept(modelClass), modelClass, () =>
      Collection.ofDistinct(
        'Set',
        population.distinctExtent(modelClass).map((each) => population.instance(each, modelClass)),
      ),
    );
  }

  read({ object }: Instance, property: Property): Value {
    return this.value(object, property);
  }

  value(object: object, property: Property): Value {
    if (property.type.kind !== 'collection') return this.readAfresh(object, property);
    const value = this.kept(property).get(object) ?? this.readAfresh(object, property);
    if (value instanceof Collection && value.size >= WORTH_KEEPING) this.kept(property).set(object, value);
    return value;
  }

  private readAfresh(object: object, property: Property): Value {
    if (!isReference(property)) return this.attribute(object, property);
    const { type, target } = property;
    if (type.kind !== 'collection') {
      const found = this.links.one(object, property);
      return found === invalid || found === null ? found : this.population.instance(found, target);
    }
    const found = this.links.many(object, property);
    if (found === invalid || type.collection === 'Collection') return invalid;
    return Collection.ofDistinct(
      type.collection,
      found.map((each) => this.population.instance(each, target)),
    );
  }

  /** A missing value is null, an absent collection is empty, and a bad value is invalid. */
  attribute(object: object, property: Property): Value {
    const { type, optional, owner } = property;
    const report = (problem: string | undefined) =>
      problem && this.faults.add({ object, modelClass: owner, property, problem });
    const stored = storedUnder(object, property.key) ?? (type.kind === 'collection' ? [] : null);
    if (stored === null) {
      if (!optional && type.kind !== 'OclVoid') report('is missing');
      return null;
    }
    if (stored instanceof Unknown) {
      stored.blame();
      return invalid;
    }
    const value = readValue(stored, type, optional);
    if (value instanceof Misfit) {
      report(value.problem);
      return invalid;
    }
    if (value instanceof Collection) report(outOfBounds(property, value.size));
    return value;
  }

  /** Reads a property of an object for the sake of its faults. */
  inspect(object: object, property: Property): void {
    if (!isReference(property)) this.attribute(object, property);
    else if (property.type.kind !== 'collection') this.links.one(object, property);
    else if (isBounded(property) || storedUnder(object, property.key) !== undefined) this.links.many(object, property);
  }
}
