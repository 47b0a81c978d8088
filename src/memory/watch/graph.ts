import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import { reverseOf } from '../../plan/impact.js';
import { remember } from '../../values/remember.js';
import { isReference, type Reference, referencesIn } from '../store/discovery.js';
import type { IdKey } from '../store/ids.js';
import { shareObjects } from '../store/listing.js';
import { storedUnder } from '../store/scalars.js';
import { type Address, addressesIn, Entry, inOrderMet } from './entry.js';
import { type Journal, Multimap } from './journal.js';

/** All that one change may have altered. */
export class Touches {
  /** The objects that may have another value, also where only the other end of a reference was changed. */
  readonly values = new Map<Property, Set<Entry>>();
  /** The objects that came or went, by the class that they had then. */
  readonly members = new Map<ModelClass, Set<Entry>>();
  /** The objects that were read again. */
  readonly reread = new Set<Entry>();

  valuesOf(property: Property): Iterable<Entry> {
    return this.values.get(property) ?? [];
  }

  membersOf({ descendants }: ModelClass): Entry[] {
    return this.members.size === 0 ? [] : descendants.flatMap((each) => [...(this.members.get(each) ?? [])]);
  }
}

interface Ids {
  readonly entries: Multimap<IdKey, Entry>;
  /** The records of objects whose id an earlier one has. */
  readonly repeated: Set<object>;
}

/** The watched objects, with their ids and references indexed. Where it follows references it may find too many. */
export class Graph {
  /** Unset while the first objects are read. */
  touches?: Touches;
  private readonly members = new Map<ModelClass, Set<Entry>>();
  private readonly ids = new Map<ModelClass, Ids>();
  private readonly referrers = new Map<Property, Multimap<Address, Entry>>();
  private readonly incoming = new Map<ModelClass, Reference[]>();
  /** For each end of a link class, the many-to-many ends that its objects give. */
  private readonly linkEnds = new Map<Property, Reference[]>();

  constructor(
    readonly model: Metamodel,
    readonly journal: Journal,
  ) {
    for (const property of referencesIn(model))
      for (const end of property.link ? [property.link.from, property.link.to] : [])
        remember(this.linkEnds, end, () => []).push(property);
  }

  ownMembers(modelClass: ModelClass): Set<Entry> {
    return remember(this.members, modelClass, () => new Set());
  }

  extent({ descendants }: ModelClass): Entry[] {
    return inOrderMet(descendants.flatMap((each) => [...this.ownMembers(each)]));
  }

  anyOf({ descendants }: ModelClass): Entry | undefined {
    const filled = descendants.find((each) => this.ownMembers(each).size > 0);
    return filled && this.ownMembers(filled).values().next().value;
  }

  count({ descendants }: ModelClass): number {
    return descendants.reduce((sum, each) => sum + this.ownMembers(each).size, 0);
  }

  idsOf({ idScope }: ModelClass): Ids {
    return remember(this.ids, idScope, () => ({ entries: new Multimap(this.journal), repeated: new Set() }));
  }

  /** The object that an id names: the first that has it. */
  withId(modelClass: ModelClass, key: IdKey): Entry | undefined {
    let first: Entry | undefined;
    for (const entry of this.idsOf(modelClass).entries.get(key))
      if (!first || entry.serial < first.serial) first = entry;
    return first;
  }

  /** Whether a reference to the class can name the object by its id. */
  isNamedById({ key, modelClass, record }: Entry, target: ModelClass): boolean {
    return key !== undefined && modelClass.idScope === target.idScope && !this.idsOf(target).repeated.has(record);
  }

  referencesTo(modelClass: ModelClass): readonly Reference[] {
    return remember(this.incoming, modelClass, () =>
      referencesIn(this.model).filter(
        ({ target }) => target.idScope === modelClass.idScope || shareObjects(target, modelClass),
      ),
    );
  }

  referrersBy(property: Property): Multimap<Address, Entry> {
    return remember(this.referrers, property, () => new Multimap(this.journal));
  }

  /** The objects whose own value of the property names this one. */
  naming(entry: Entry, property: Property): Entry[] {
    const index = this.referrersBy(property);
    const { target } = property;
    const byId = target && this.isNamedById(entry, target) ? index.get(entry.key as IdKey) : [];
    return [...byId, ...index.get(entry)];
  }

  /** The objects that this one's own value of the property names. */
  private named({ record }: Entry, property: Property): Entry[] {
    if (!isReference(property)) return [];
    return addressesIn(storedUnder(record, property.key), property)
      .map((address) => (address instanceof Entry ? address : this.withId(property.target, address)))
      .filter((entry): entry is Entry => entry?.isLive === true);
  }

  targets(entry: Entry, property: Property): Entry[] {
    if (!entry.isA(property.owner)) return [];
    const { opposite, link } = property;
    return this.named(entry, property).concat(
      opposite ? this.naming(entry, opposite) : [],
      link ? this.sources(entry, link.from).flatMap((row) => this.targets(row, link.to)) : [],
    );
  }

  /** The objects that have this one among their `targets`. */
  sources(entry: Entry, property: Property): Entry[] {
    const { opposite, link } = property;
    return this.naming(entry, property).concat(
      opposite && entry.isA(opposite.owner) ? this.named(entry, opposite) : [],
      link ? this.sources(entry, link.to).flatMap((row) => this.targets(row, link.from)) : [],
    );
  }

  private touch(entry: Entry, property: Property, touches: Touches): void {
    remember(touches.values, property, () => new Set()).add(entry);
    for (const end of this.linkEnds.get(property) ?? [])
      for (const owner of end.link ? this.targets(entry, end.link.from) : []) this.touch(owner, end, touches);
  }

  /** Notes a value as changed, and with it the other end. It is called before and after a change. */
  private touchBothEnds(entry: Entry, property: Property): void {
    const { touches } = this;
    if (!touches) return;
    this.touch(entry, property, touches);
    if (!isReference(property)) return;
    const { opposite } = property;
    if (opposite && isReference(opposite)) this.touch(entry, reverseOf(opposite), touches);
    for (const target of this.targets(entry, property)) {
      this.touch(target, reverseOf(property), touches);
      if (opposite) this.touch(target, opposite, touches);
    }
  }

  /** Everything about an object is new or gone, and references to it gain or lose their meaning. */
  private touchAllOf(entry: Entry): void {
    if (!this.touches) return;
    remember(this.touches.members, entry.modelClass, () => new Set()).add(entry);
    for (const property of entry.modelClass.properties.values()) this.touchBothEnds(entry, property);
    for (const property of this.referencesTo(entry.modelClass))
      for (const referrer of this.naming(entry, property)) this.touchBothEnds(referrer, property);
  }

  /** Makes an object one of those watched, or ends that. */
  setLive(entry: Entry, isLive: boolean): void {
    const { journal } = this;
    const { key, modelClass } = entry;
    const { entries, repeated } = this.idsOf(modelClass);
    const rival = key === undefined ? undefined : this.withId(modelClass, key);
    if (rival && rival !== entry) this.touchAllOf(rival);
    if (!isLive) {
      this.touchAllOf(entry);
      this.write(
        entry,
        [...modelClass.properties.values()].map((property) => [property, undefined]),
      );
    }
    journal.set(entry, 'isLive', isLive);
    journal.include(this.ownMembers(modelClass), entry, isLive);
    if (key !== undefined) entries[isLive ? 'add' : 'delete'](key, entry);
    const first = key !== undefined && rival ? this.withId(modelClass, key) : undefined;
    for (const each of rival ? [entry, rival, first ?? entry] : [])
      journal.include(repeated, each.record, each.isLive && each !== first);
    if (first && first !== entry) this.touchAllOf(first);
    if (isLive) this.touchAllOf(entry);
  }

  /** Gives an object new values. Two properties may share a key, and so are changed at once. */
  write(entry: Entry, values: readonly (readonly [Property, unknown])[]): void {
    const { record } = entry;
    for (const [property] of values) this.touchBothEnds(entry, property);
    for (const [property, value] of values) {
      if (!isReference(property)) continue;
      const index = this.referrersBy(property);
      const [old, addresses] = [addressesIn(storedUnder(record, property.key), property), addressesIn(value, property)];
      const kept = old.length > 0 ? new Set(addresses) : undefined;
      for (const address of old) if (!kept?.has(address)) index.delete(address, entry);
      for (const address of addresses) index.add(address, entry);
    }
    for (const [{ key }, value] of values) {
      if (key in Object.prototype && !Object.hasOwn(record, key))
        Object.defineProperty(record, key, { writable: true });
      this.journal.set(record, key, value);
    }
    for (const [property] of values) this.touchBothEnds(entry, property);
  }
}
