import { fail } from '../../diagnostics/error.js';
import { isSubclass } from '../../model/conformance.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import { remember } from '../../values/remember.js';
import { admitNested, isReference, type Reference } from '../store/discovery.js';
import { idParts, idReaderOf, isNestedObject, plainIdOf } from '../store/ids.js';
import { classByName, isInHierarchy } from '../store/listing.js';
import { describe, isList, storedUnder } from '../store/scalars.js';
import { copyOf, Dangling, Entry, entryOf, isUnchanged } from './entry.js';
import type { Graph } from './graph.js';
import { Multimap } from './journal.js';
import { Removals } from './removals.js';

type ByClass<Item> = ReadonlyMap<ModelClass, readonly Item[]>;

export interface Batch {
  readonly added: ByClass<object>;
  readonly changed: ByClass<object>;
  /** Objects or their ids. */
  readonly removed: ByClass<unknown>;
}

function idAsReference(object: object, modelClass: ModelClass): unknown {
  const parts = idParts(object, modelClass)?.map((part) => (typeof part === 'object' ? String(part) : part));
  return parts?.length === 1 ? parts[0] : parts;
}

/** Reads users' objects into the graph. An object that is only nested stays as long as a listed one leads to it. */
export class Intake {
  private readonly known = new Map<ModelClass | undefined, WeakMap<object, Entry>>();
  private readonly counts = new Map<ModelClass | undefined, number>();
  private readonly owned: Multimap<Entry, Entry>;
  private readonly removals: Removals;
  /** What is left to do: objects whose class and id, or whose values, are to be read, and those that lost their owner. */
  private readonly unidentified = new Set<Entry>();
  private readonly unread = new Set<Entry>();
  private readonly orphans = new Set<Entry>();
  private adopted = 0;

  constructor(private readonly graph: Graph) {
    this.owned = new Multimap(graph.journal);
    this.removals = new Removals(graph);
  }

  take({ added, changed, removed }: Batch): void {
    for (const work of [this.unidentified, this.unread, this.orphans]) work.clear();
    this.adopted = 0;
    const gone = new Set<unknown>();
    for (const [modelClass, objects] of removed) for (const each of objects) this.remove(each, modelClass, gone);
    for (const [modelClass, objects] of added) for (const object of objects) this.add(object, modelClass);
    // An object that is not known yet may turn up inside another.
    const later = [...changed].flatMap(([modelClass, objects]) =>
      objects
        .filter((each) => !gone.has(each) && !this.change(each, modelClass))
        .map((each) => [each, modelClass] as const),
    );
    this.settle();
    for (const [object, modelClass] of later) {
      if (this.change(object, modelClass)) continue;
      const id = idAsReference(object, modelClass);
      const name =
        id === undefined ? `this ${modelClass.name}` : `${modelClass.name} ${[id].flat().map(describe).join(', ')}`;
      fail(`${name} was reported as changed, but is not watched`, 'report a new object as added');
    }
    this.settle();
    this.removals.forgetUnreferenced();
  }

  private next(counted?: ModelClass): number {
    const count = this.counts.get(counted) ?? 0;
    this.graph.journal.put(this.counts, counted, count + 1);
    return count;
  }

  private knownAs(modelClass: ModelClass): WeakMap<object, Entry> {
    return remember(this.known, isInHierarchy(modelClass) ? undefined : modelClass, () => new WeakMap());
  }

  /** The watched object that this is, or is a version of, or is the id of. */
  private find(given: unknown, modelClass: ModelClass): Entry | undefined {
    const own = isNestedObject(given) ? this.knownAs(modelClass).get(given) : undefined;
    if (own?.isLive) return own;
    // The subclasses of an abstract class may each have ids of their own.
    const classes = isNestedObject(given)
      ? [classByName(given, modelClass, this.graph.model).own]
      : modelClass.descendants;
    const found = classes.flatMap(({ idScope }) => {
      const key = idReaderOf(idScope).inReference(given);
      return (key !== undefined && this.graph.withId(idScope, key)) || [];
    });
    if (found.some((each) => each !== found[0]))
      fail(
        `several kinds of ${modelClass.name} have the id ${describe(given)}`,
        'name the subclass, or pass the object',
      );
    return found[0];
  }

  private setObject(entry: Entry, object: object, declared: ModelClass): void {
    const { journal } = this.graph;
    journal.set(entry, 'object', object);
    journal.put(this.knownAs(declared), object, entry);
    const staysSpecial = entry.isLive && isSubclass(entry.declared, declared) && !storedUnder(object, '$type');
    if (!staysSpecial) journal.set(entry, 'declared', declared);
  }

  private setNest(entry: Entry, nest: Entry['nest']): void {
    if (entry.nest) this.owned.delete(entry.nest.owner, entry);
    if (nest) this.owned.add(nest.owner, entry);
    this.graph.journal.set(entry, 'nest', nest);
  }

  private add(object: object, declared: ModelClass): void {
    const entry = this.knownAs(declared).get(object);
    const added =
      entry && (entry.object === object || !entry.isLive) ? entry : new Entry(this.next(), object, declared);
    this.setNest(added, undefined);
    this.setObject(added, object, declared);
    this.identify(added);
  }

  private change(object: object, declared: ModelClass): boolean {
    const entry = this.find(object, declared);
    if (!entry) return false;
    this.setObject(entry, object, declared);
    this.identify(entry);
    return true;
  }

  private remove(given: unknown, modelClass: ModelClass, gone: Set<unknown>): void {
    if (
      !isNestedObject(given) &&
      modelClass.descendants.every((each) => idReaderOf(each).inReference(given) === undefined)
    )
      fail(`${describe(given)} was reported as removed, but is neither an object nor an id of ${modelClass.name}`);
    const entry = this.find(given, modelClass);
    if (!entry?.isA(modelClass)) return;
    gone.add(given).add(entry.object);
    this.removals.note(entry);
    this.drop(entry);
  }

  /** Those that name an object may hold it rather than its id, or hold another copy of it. */
  private rereadReferrers(entry: Entry): void {
    for (const property of this.graph.referencesTo(entry.modelClass))
      for (const referrer of this.graph.naming(entry, property)) this.unidentified.add(referrer);
  }

  private drop(entry: Entry): void {
    this.rereadReferrers(entry);
    this.removals.release(entry);
    this.graph.setLive(entry, false);
    this.setNest(entry, undefined);
    for (const inner of this.owned.get(entry)) this.orphans.add(inner);
  }

  /** Reads the class and the id, and leaves the other values for when all ids are known. */
  private identify(entry: Entry): void {
    const { graph } = this;
    const { journal } = graph;
    const { object, declared } = entry;
    const { own, problem } = classByName(object, declared, graph.model);
    const key = idReaderOf(own.idScope).ofObject(object);
    journal.set(entry, 'classProblem', problem);
    this.unread.add(entry);
    if (entry.isLive && own === entry.modelClass && key === entry.key) return;
    const rival = key === undefined ? undefined : graph.withId(own, key);
    // A nested object with the id of another is only a copy of that one.
    if (rival && rival !== entry && entry.nest) {
      this.drop(entry);
      return;
    }
    if (rival?.nest && rival !== entry) this.drop(rival);
    else if (rival) this.rereadReferrers(rival);
    if (entry.isLive || entry.position >= 0) this.rereadReferrers(entry);
    if (entry.isLive) graph.setLive(entry, false);
    if (entry.position < 0 || own !== entry.modelClass) journal.set(entry, 'position', this.next(own));
    journal.set(entry, 'modelClass', own);
    journal.set(entry, 'key', key);
    journal.set(entry, 'id', plainIdOf(own) ? key : idAsReference(object, own));
    graph.setLive(entry, true);
    this.removals.forget(entry);
  }

  /** What stands in a record for a nested object. */
  private refer(object: object, target: ModelClass, owner: Entry, held: Set<Entry>): unknown {
    let entry = this.find(object, target);
    if (!entry) {
      const former = this.knownAs(target).get(object);
      const key = idReaderOf(target.idScope).ofObject(object);
      if (key !== undefined && this.removals.has(target, key)) return idAsReference(object, target);
      if (former && this.removals.has(target, former)) return former.record;
      admitNested(++this.adopted);
      entry = former ?? new Entry(this.next(), object, target);
    }
    if (!entry.isLive || (entry.nest?.owner === owner && !held.has(entry))) {
      if (!entry.isLive || entry.nest?.held !== object) {
        this.setObject(entry, object, target);
        this.setNest(entry, { owner, held: object });
      }
      held.add(entry);
      this.orphans.delete(entry);
      this.identify(entry);
    }
    if (!entry.isLive) return idAsReference(object, target);
    return this.graph.isNamedById(entry, target) ? entry.id : entry.record;
  }

  private referenceIn(owner: Entry, { key, type, target }: Reference, held: Set<Entry>): unknown {
    const given = storedUnder(owner.object, key);
    let dangles = false;
    const one = (each: unknown) => {
      if (!isNestedObject(each) || isList(each)) return Array.isArray(each) ? [...each] : each;
      const found = this.refer(each, target, owner, held);
      dangles ||= isNestedObject(found) && !entryOf(found).isLive;
      return found;
    };
    const value = type.kind !== 'collection' ? one(given) : isList(given) ? Array.from(given, one) : given;
    return dangles ? new Dangling(value) : value;
  }

  private read(entry: Entry): void {
    const { object, record, modelClass } = entry;
    const held = new Set<Entry>();
    const values: [Property, unknown][] = [];
    for (const [property, reader] of readersOf(modelClass)) {
      const { key, type } = reader;
      const value = isReference(reader)
        ? this.referenceIn(entry, reader, held)
        : copyOf(storedUnder(object, key), type);
      if (!isUnchanged(storedUnder(record, key), value, type)) values.push([property, value]);
    }
    this.removals.release(entry);
    this.graph.write(entry, values);
    this.graph.touches?.reread.add(entry);
    for (const inner of this.owned.get(entry)) if (!held.has(inner)) this.orphans.add(inner);
  }

  private settle(): void {
    const drain = (entries: Set<Entry>, deal: (entry: Entry) => void) => {
      for (const entry of entries) {
        entries.delete(entry);
        if (entry.isLive) deal(entry);
      }
    };
    while (this.unidentified.size + this.unread.size + this.orphans.size > 0) {
      drain(this.unidentified, (entry) => this.identify(entry));
      drain(this.unread, (entry) => this.read(entry));
      // All go first, so that they can't keep each other. Whoever else holds one then takes it in again.
      drain(this.orphans, (entry) => entry.nest && this.drop(entry));
    }
  }
}

const readers = new WeakMap<ModelClass, (readonly [Property, Property])[]>();

/** Each property, with the one that says how to copy its value: `artistId` shares its key with `artist`. */
function readersOf(modelClass: ModelClass) {
  return remember(readers, modelClass, () => {
    const all = [...modelClass.properties.values()];
    return all.map((each) => [each, all.find(({ key, target }) => key === each.key && target) ?? each] as const);
  });
}
