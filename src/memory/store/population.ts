import { isSubclass } from '../../model/conformance.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import { Instance, type Origin } from '../../values/instance.js';
import { compareLists } from '../../values/order.js';
import { printBriefly } from '../../values/print.js';
import { remember } from '../../values/remember.js';
import type { Element } from '../../values/value.js';
import { referencesIn, referencesTowards, walkNested } from './discovery.js';
import type { Fault, Faults } from './faults.js';
import { haveAscendingIds, type IdKey, type IdReader, idParts, idReaderOf } from './ids.js';
import { KeyTable } from './key-table.js';
import { asObject, isInHierarchy, Listing, shareObjects } from './listing.js';
import { Positions } from './positions.js';
import { describe, isObject, storedUnder } from './scalars.js';

export interface Subject {
  readonly object: object;
  readonly modelClass: ModelClass;
}

export interface Input {
  readonly objects: object;
  /** Objects that are the point of the run. Each takes the place of a listed one with its id. */
  readonly subjects?: readonly Subject[];
  /** The objects are all there is, as in a file: every nested one counts, and an id that none has is dangling. */
  readonly isComplete?: boolean;
}

/** The objects that ids stand for within one id scope. */
export interface Directory {
  readonly ids: IdReader;
  readonly byId: Pick<KeyTable<object>, 'get' | 'set'>;
  readonly isEmpty: boolean;
  /** Objects whose id an earlier one has. Each stays an object of its own. */
  repeated?: Set<object>;
}

export function repeatedId(object: object, scope: ModelClass, property: Property): Fault {
  const id = idParts(object, scope)?.map((part) => printBriefly(part));
  return {
    object,
    modelClass: scope,
    property,
    problem: `is ${id?.join(', ')}, which an earlier ${scope.name} has too`,
  };
}

/** Which objects there are, and which of them are the same. All of it is worked out on demand. */
export class Population implements Origin {
  readonly listing: Listing;
  readonly subjects: readonly Subject[];
  private readonly directories = new Map<ModelClass, Directory>();
  private readonly extents = new Map<ModelClass, readonly object[]>();
  private readonly sets = new Map<ModelClass, readonly object[]>();
  private positions?: Map<ModelClass, Positions>;
  /** Of complete input: the objects that are only nested, by their own class. */
  private nested?: Map<ModelClass, object[]>;

  constructor(
    private readonly model: Metamodel,
    private readonly input: Input,
    private readonly faults: Faults,
  ) {
    this.listing = new Listing(model, input.objects, faults);
    this.subjects = input.subjects ?? [];
    for (const { object, modelClass } of this.subjects) this.listing.meet(object, modelClass);
    if (input.isComplete) this.adoptNested();
  }

  instance(object: object, declared: ModelClass): Instance {
    return new Instance(this.listing.classOf(object, declared), object, this);
  }

  private subjectsOf(modelClass: ModelClass): object[] {
    const isOfClass = (subject: Subject) =>
      isSubclass(this.listing.classOf(subject.object, subject.modelClass), modelClass);
    return this.subjects.filter(isOfClass).map(({ object }) => object);
  }

  /** Whether objects of the class can only be met by following references. */
  isUnlisted(modelClass: ModelClass): boolean {
    if (this.input.isComplete || isInHierarchy(modelClass) || this.listing.covers(modelClass)) return false;
    return this.subjects.every((subject) => subject.modelClass !== modelClass);
  }

  directory({ idScope }: ModelClass): Directory {
    let directory = this.directories.get(idScope);
    if (!directory) {
      directory = this.buildDirectory(idScope);
      this.directories.set(idScope, directory);
    }
    return directory;
  }

  private buildDirectory(scope: ModelClass): Directory {
    const [idProperty] = scope.id;
    const listed = idProperty ? this.listing.unexamined(scope) : [];
    const subjects = idProperty ? this.subjectsOf(scope) : [];
    const ids = idReaderOf(scope);
    const byId = new KeyTable(listed.length, listed);
    const isEmpty = !idProperty || (listed.length + subjects.length === 0 && !this.input.isComplete);
    const directory: Directory = { ids, byId, isEmpty };
    for (let index = 0; index < listed.length; index++) {
      const object = asObject(listed[index], scope);
      const key = ids.ofObject(object);
      if (key === undefined || !idProperty) continue;
      const first = byId.get(key);
      if (!first) byId.set(key, object, index);
      else if (first !== object) {
        directory.repeated ??= new Set();
        directory.repeated.add(object);
        this.faults.add(repeatedId(object, scope, idProperty));
      }
    }
    for (const subject of subjects) {
      const key = ids.ofObject(subject);
      if (key !== undefined) byId.set(key, subject);
    }
    return directory;
  }

  /** Equal for copies of one object: its id, or the object itself where that does not tell. */
  identity(object: object, { ids, repeated }: Directory): IdKey | object {
    return repeated?.has(object) ? object : (ids.ofObject(object) ?? object);
  }

  /** Gives a test that is true the first time it meets an object that is neither listed nor a subject. */
  private firstMeetings(onCopy?: (copy: object, first: object, modelClass: ModelClass) => void) {
    const met = new Map<ModelClass, Map<unknown, object>>();
    const withoutIds = new Map<ModelClass, Set<object>>();
    return (object: object, modelClass: ModelClass): boolean => {
      const { idScope } = modelClass;
      const { ids, byId, repeated } = this.directory(idScope);
      const key = ids.ofObject(object);
      if (key === undefined) {
        const seen =
          withoutIds.get(idScope) ?? new Set([...this.listing.objectsOf(idScope), ...this.subjectsOf(idScope)]);
        withoutIds.set(idScope, seen);
        return seen.size < seen.add(object).size;
      }
      const others = met.get(idScope) ?? new Map<unknown, object>();
      met.set(idScope, others);
      const first = byId.get(key) ?? others.get(key);
      if (!first) (this.input.isComplete ? byId : others).set(key, object);
      else if (first !== object && !repeated?.has(object)) onCopy?.(object, first, modelClass);
      return !first;
    };
  }

  private starts(): [ModelClass, readonly object[]][] {
    const listed = [...this.listing.lists.keys()].map((modelClass): [ModelClass, readonly object[]] => [
      modelClass,
      this.input.isComplete ? this.listing.objectsOf(modelClass) : this.listing.unexamined(modelClass),
    ]);
    return [
      ...this.subjects.map(({ object, modelClass }): [ModelClass, object[]] => [modelClass, [object]]),
      ...listed,
    ];
  }

  private adoptNested(): void {
    const nested = new Map<ModelClass, object[]>();
    const copies: [object, object, ModelClass][] = [];
    const isFirst = this.firstMeetings((...copy) => copies.push(copy));
    walkNested(this.starts(), referencesIn(this.model), this.listing, (object, modelClass) => {
      if (!isFirst(object, modelClass)) return false;
      if (nested.get(modelClass)?.push(object) === undefined) nested.set(modelClass, [object]);
      return true;
    });
    this.nested = nested;
    for (const copy of copies) this.compareCopy(...copy);
  }

  /** A copy is read as the first object with its id, so whatever it says beyond that would be lost. */
  private compareCopy(copy: object, first: object, modelClass: ModelClass): void {
    const [property] = modelClass.id;
    for (const { name, key } of modelClass.properties.values()) {
      const [here, there] = [storedUnder(copy, key), storedUnder(first, key)];
      if (
        here === undefined ||
        isObject(here) ||
        isObject(there) ||
        String(here) === String(there ?? null) ||
        !property
      )
        continue;
      const problem = `is that of a nested ${modelClass.name} too, whose ${name} is ${describe(here)} and not ${describe(there ?? null)}`;
      this.faults.add({ object: first, modelClass, property, problem });
    }
  }

  /** Every object of the class and of its subclasses. */
  extent(modelClass: ModelClass): readonly object[] {
    this.listing.objectsOf(modelClass);
    return this.unexaminedExtent(modelClass);
  }

  /** The same for a caller that makes sure itself that each is an object, which saves a pass over them. */
  unexaminedExtent(modelClass: ModelClass): readonly object[] {
    let objects = this.extents.get(modelClass);
    if (!objects) {
      const given = this.withSubjects(modelClass);
      const nested = this.nested
        ? ([] as object[]).concat(...modelClass.descendants.map((each) => this.nested?.get(each) ?? []))
        : this.discover(modelClass);
      objects = nested.length === 0 ? given : given.concat(nested);
      this.extents.set(modelClass, objects);
    }
    return objects;
  }

  private withSubjects(modelClass: ModelClass): readonly object[] {
    const listed = this.listing.unexamined(modelClass);
    if (!this.subjects.some((subject) => shareObjects(subject.modelClass, modelClass))) return listed;
    const kept = listed.concat(this.subjectsOf(modelClass));
    let end = listed.length;
    for (const subject of this.subjects) {
      const { idScope } = this.listing.classOf(subject.object, subject.modelClass);
      const ids = idReaderOf(idScope);
      const key = ids.ofObject(subject.object);
      for (let index = end - 1; index >= 0; index--) {
        const object = asObject(kept[index], modelClass);
        const isStoredSelf = object === subject.object || (key !== undefined && ids.ofObject(object) === key);
        if (!isStoredSelf || this.listing.classOf(object, modelClass).idScope !== idScope) continue;
        kept.splice(index, 1);
        end--;
      }
    }
    return kept;
  }

  /** A class that is not listed is looked for everywhere; a listed one only right inside listed objects and its own. */
  private discover(wanted: ModelClass): object[] {
    const isListed = this.listing.covers(wanted);
    const references = referencesTowards(wanted, this.model).filter(
      ({ target }) => !isListed || shareObjects(target, wanted),
    );
    const found: object[] = [];
    if (references.length === 0) return found;
    const isFirst = this.firstMeetings();
    walkNested(this.starts(), references, this.listing, (object, modelClass) => {
      if (!isFirst(object, modelClass)) return false;
      if (isSubclass(modelClass, wanted)) found.push(object);
      return true;
    });
    return found;
  }

  /** The extent as a Set has it: an object that is listed twice counts once. */
  distinctExtent(modelClass: ModelClass): readonly object[] {
    return remember(this.sets, modelClass, () => this.withoutRepeats(this.extent(modelClass), modelClass));
  }

  withoutRepeats(objects: readonly object[], modelClass: ModelClass): readonly object[] {
    if (objects.length < 2 || isInHierarchy(modelClass) || haveAscendingIds(objects, modelClass)) return objects;
    return [...new Set(objects)];
  }

  /** Objects without ids stay as they are. */
  byId(objects: object[], modelClass: ModelClass): object[] {
    if (modelClass.id.length === 0) return objects;
    return objects.sort((left, right) =>
      compareLists(idParts(left, modelClass) ?? [], idParts(right, modelClass) ?? []),
    );
  }

  idOf({ object, modelClass }: Instance): readonly Element[] | undefined {
    return idParts(object, modelClass);
  }

  isAnonymous({ object, modelClass }: Instance): boolean {
    const isSubject = this.subjects.some((subject) => subject.object === object);
    return modelClass.id.length === 0 && !isSubject && !this.listing.covers(modelClass);
  }

  identityOf({ object, modelClass }: Instance): unknown {
    return this.identity(object, this.directory(modelClass));
  }

  private positionsIn(modelClass: ModelClass): Positions {
    this.positions ??= new Map();
    return remember(this.positions, modelClass, () => {
      const all = this.unexaminedExtent(modelClass);
      const isOwn = (object: object) => this.listing.classOf(object, modelClass) === modelClass;
      return new Positions(modelClass.descendants.length === 1 ? all : all.filter(isOwn));
    });
  }

  /** Says that the ids of these objects will be asked for, so that one pass can find those that are positions. */
  expectIdsOf(objects: readonly object[], modelClass: ModelClass): void {
    if (objects.length > 1 && modelClass.id.length === 0 && modelClass.descendants.length === 1)
      this.positionsIn(modelClass).find(objects);
  }

  positionOf({ object, modelClass }: Instance): number {
    return this.positionsIn(modelClass).of(object);
  }
}
