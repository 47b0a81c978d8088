import type { ModelClass, Property } from '../../model/metamodel.js';
import type { Instance } from '../../values/instance.js';
import { remember } from '../../values/remember.js';
import { isReference, type Reference } from '../store/discovery.js';
import { Faults } from '../store/faults.js';
import { type IdKey, idReaderOf } from '../store/ids.js';
import { Links } from '../store/links.js';
import { Listing } from '../store/listing.js';
import { type Directory, Population } from '../store/population.js';
import { isObject } from '../store/scalars.js';
import { Store } from '../store/store.js';
import { type Entry, entryOf, inOrderMet } from './entry.js';
import type { Graph } from './graph.js';

/** The part of the objects that one run is about. */
export interface Focus {
  /** The objects to judge. By default, all. */
  readonly subjects?: readonly Entry[];
  /** For a class that is only searched by key: the objects that a search could find. */
  readonly candidates?: ReadonlyMap<ModelClass, ReadonlySet<Entry>>;
}

const recordsOf = (entries: readonly Entry[]) => entries.map(({ record }) => record);

class KnownClasses extends Listing {
  override covers(): boolean {
    return true;
  }

  override meet(record: object): ModelClass {
    return entryOf(record).modelClass;
  }
}

class WatchedPopulation extends Population {
  override readonly listing: Listing;
  private readonly all = new Map<ModelClass, readonly object[]>();
  private readonly searched = new Map<ModelClass, readonly object[]>();
  private readonly indexes = new Map<ModelClass, Directory>();

  constructor(
    private readonly graph: Graph,
    private readonly focus: Focus,
    faults: Faults,
  ) {
    super(graph.model, { objects: {} }, faults);
    this.listing = new KnownClasses(graph.model, {}, faults);
  }

  override directory({ idScope }: ModelClass): Directory {
    return remember(this.indexes, idScope, () => {
      const { repeated } = this.graph.idsOf(idScope);
      return {
        ids: idReaderOf(idScope),
        byId: { get: (key) => this.graph.withId(idScope, key as IdKey)?.record, set: () => {} },
        isEmpty: idScope.id.length === 0,
        repeated: repeated.size > 0 ? repeated : undefined,
      };
    });
  }

  override extent(modelClass: ModelClass): readonly object[] {
    return remember(this.all, modelClass, () => recordsOf(this.graph.extent(modelClass)));
  }

  /** What a rule goes through. */
  override unexaminedExtent(modelClass: ModelClass): readonly object[] {
    return this.focus.subjects ? recordsOf(this.focus.subjects) : this.extent(modelClass);
  }

  /** What `allInstances` gives. */
  override distinctExtent(modelClass: ModelClass): readonly object[] {
    const candidates = this.focus.candidates?.get(modelClass);
    if (!candidates) return this.extent(modelClass);
    return remember(this.searched, modelClass, () => recordsOf(inOrderMet(candidates)));
  }

  override isAnonymous({ object, modelClass }: Instance): boolean {
    return modelClass.id.length === 0 && entryOf(object).nest !== undefined;
  }

  override expectIdsOf(): void {}

  override positionOf({ object }: Instance): number {
    return entryOf(object).position;
  }
}

class WatchedLinks extends Links {
  private readonly lists = new Map<Property, Map<object, Map<object, number>>>();

  constructor(
    private readonly graph: Graph,
    population: Population,
    faults: Faults,
  ) {
    super(population, faults, true);
  }

  override isGivenWhole({ opposite, link }: Reference): boolean {
    return !opposite && !link;
  }

  /** How often the other's value names the object. Never, if that value has a fault. */
  private timesNamed(object: object, other: object, opposite: Reference): number {
    const countAll = () => {
      const counts = new Map<object, number>();
      for (const each of this.givenOrNone(other, opposite)) counts.set(each, (counts.get(each) ?? 0) + 1);
      return counts;
    };
    if (opposite.type.kind !== 'collection') return this.givenOrNone(other, opposite).length;
    return (
      remember(
        remember(this.lists, opposite, () => new Map()),
        other,
        countAll,
      ).get(object) ?? 0
    );
  }

  private claimants(object: object, { opposite }: Reference): object[] {
    if (!opposite || !isReference(opposite)) return [];
    const found: object[] = [];
    for (const { record } of inOrderMet(new Set(this.graph.naming(entryOf(object), opposite))))
      for (let times = this.timesNamed(object, record, opposite); times > 0; times--) found.push(record);
    return found;
  }

  protected override namedBy(object: object, property: Reference): readonly object[] {
    const found = this.claimants(object, property);
    const { from, to } = property.link ?? {};
    if (!from || !to || !isReference(from) || !isReference(to)) return found;
    for (const { record } of inOrderMet(new Set(this.graph.sources(entryOf(object), from)))) {
      const target = this.one(record, from) === object && this.one(record, to);
      if (isObject(target)) found.push(target);
    }
    return found;
  }

  /** Reports it if the object denies a link that the other end gives. */
  compareWithClaimants(object: object, property: Reference): void {
    const { opposite, type } = property;
    if (!opposite || !isReference(opposite) || type.kind === 'collection') return;
    for (const claimant of this.claimants(object, property)) this.compareEnd(claimant, opposite, object);
  }
}

/** The watched objects as a store, for one run. */
export class View extends Store {
  declare readonly links: WatchedLinks;

  constructor(graph: Graph, focus: Focus = {}) {
    const faults = new Faults();
    const population = new WatchedPopulation(graph, focus, faults);
    super(graph.model, { objects: {} }, { faults, population, links: new WatchedLinks(graph, population, faults) });
  }

  instanceOf({ record, modelClass }: Entry): Instance {
    return this.population.instance(record, modelClass);
  }
}
