import { isSubclass } from '../../model/conformance.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import { isUnique } from '../../model/types.js';
import { printBriefly } from '../../values/print.js';
import { remember } from '../../values/remember.js';
import { type Invalid, invalid } from '../../values/value.js';
import { isReference, type Reference } from './discovery.js';
import type { Faults } from './faults.js';
import { haveAscendingIds, isNestedObject, plainIdOf } from './ids.js';
import { KeyTable } from './key-table.js';
import { isInHierarchy, shareObjects } from './listing.js';
import type { Population } from './population.js';
import { describe, isList, isObject, Misfit, misfit, outOfBounds, storedUnder } from './scalars.js';

/** The value of each property of an object that is known only by its id. Reading it is a fault of the referrer. */
export class Unknown {
  constructor(readonly blame: () => void) {}
}

const NONE: readonly object[] = [];

/** From this size on a collection is worth keeping, since many objects may navigate to it. */
export const WORTH_KEEPING = 32;

/** Follows references, given as objects or as ids, and from either end. */
export class Links {
  private readonly inverses = new Map<Property, KeyTable<object[]> | null>();
  private readonly kept = new Map<Property, Map<object, readonly object[]>>();
  private readonly examinedArrays = new Map<Property, Set<object>>();
  private standIns?: Map<ModelClass, Map<unknown, object>>;

  constructor(
    private readonly population: Population,
    private readonly faults: Faults,
    private readonly isComplete: boolean,
  ) {}

  private report(object: object, property: Property, problem: string): Invalid {
    this.faults.add({ object, modelClass: property.owner, property, problem });
    return invalid;
  }

  private resolve(value: unknown, referrer: object, property: Reference): object | Misfit {
    const { population } = this;
    const { target } = property;
    const { ids, byId, isEmpty, repeated } = population.directory(target);
    let found: object | undefined;
    if (isNestedObject(value)) {
      if (isList(value)) return misfit(value, `one ${target.name}`);
      found = isEmpty || repeated?.has(value) ? value : (byId.get(ids.ofObject(value)) ?? value);
      if (found === value) population.listing.meet(value, target);
    } else {
      const key = ids.inReference(value);
      // A link of XMI that leads nowhere is kept as its address.
      if (key === undefined && typeof value === 'string' && value.includes('#'))
        return new Misfit(`refers to ${describe(value)}, where there is no ${target.name}`);
      if (key === undefined) return misfit(value, `a ${target.name}${target.id.length > 0 ? ' or its id' : ''}`);
      found = byId.get(key) ?? this.unlisted(key, referrer, property);
      if (!found)
        return new Misfit(
          `refers to ${target.name} ${Array.isArray(value) ? value.map(describe).join(', ') : describe(value)}, which does not exist`,
        );
    }
    if (!isInHierarchy(target)) return found;
    const own = population.listing.meet(found, target.idScope);
    return isSubclass(own, target)
      ? found
      : new Misfit(`refers to ${printBriefly(population.instance(found, own))}, which is no ${target.name}`);
  }

  /** An id may name a nested object; or, where no objects of the class were given, one that we know nothing else of. */
  private unlisted(key: unknown, referrer: object, property: Reference): object | undefined {
    if (this.isComplete) return undefined;
    const { target } = property;
    const { ids } = this.population.directory(target);
    this.standIns ??= new Map();
    const known =
      this.standIns.get(target) ??
      new Map<unknown, object>(this.population.extent(target).map((each) => [ids.ofObject(each), each]));
    this.standIns.set(target, known);
    const id = plainIdOf(target);
    if (known.has(key) || !id || isInHierarchy(target) || this.population.listing.covers(target)) return known.get(key);
    const problem = `refers to ${target.name} ${describe(key)}, which a rule reads but which was not given`;
    const unknown = new Unknown(() => this.report(referrer, property, problem));
    const ownValues = [...target.properties.values()].filter(
      ({ opposite, type }) => !(opposite && type.kind === 'collection'),
    );
    const standIn = Object.fromEntries(ownValues.map((each) => [each.key, each.key === id.key ? key : unknown]));
    known.set(key, standIn);
    return standIn;
  }

  /** What the object itself says. Undefined where it says nothing. */
  private given(object: object, property: Reference): readonly object[] | undefined | Invalid {
    const stored = storedUnder(object, property.key);
    if (stored === undefined) return undefined;
    if (stored === null) return NONE;
    if (stored instanceof Unknown) {
      stored.blame();
      return invalid;
    }
    const isMany = property.type.kind === 'collection';
    if (isMany && !isList(stored)) return this.report(object, property, misfit(stored, 'a list').problem);
    const targets: object[] = [];
    for (const each of isMany && isList(stored) ? stored : [stored]) {
      if (each === null && property.optional) continue;
      const target = this.resolve(each, object, property);
      if (target instanceof Misfit) {
        return this.report(
          object,
          property,
          isMany ? `has at position ${targets.length + 1} what ${target.problem}` : target.problem,
        );
      }
      targets.push(target);
    }
    return targets;
  }

  protected givenOrNone(object: object, property: Reference): readonly object[] {
    const given = this.given(object, property);
    return isObject(given) ? given : NONE;
  }

  /** The large arrays that generated code has found fit to be used where they lie. */
  examined(property: Property): Set<object> {
    return remember(this.examinedArrays, property, () => new Set());
  }

  /** Whether a list that an object gives has all its elements, and none too many. */
  isGivenWhole(property: Reference): boolean {
    if (this.population.subjects.some(({ modelClass }) => shareObjects(modelClass, property.target))) return false;
    return !this.mayBeNamedByOthers(property) || this.inverse(property) === null;
  }

  private identity(object: object, declared: ModelClass): unknown {
    const { population } = this;
    return population.identity(object, population.directory(population.listing.classOf(object, declared)));
  }

  /** For each object, those that name it from the other end. Null if none do. */
  private inverse(property: Reference): KeyTable<object[]> | null {
    let table = this.inverses.get(property);
    if (table !== undefined) return table;
    const { owner, target, opposite, link } = property;
    const others = opposite ? this.population.extent(target) : NONE;
    const rows = link ? this.population.extent(link.class) : NONE;
    table = null;
    // The objects that name one owner tend to come together.
    let last: { from: object; own: readonly unknown[]; named?: object[] } | undefined;
    const add = (from: object, to: object) => {
      if (last?.from !== from) {
        const own = storedUnder(from, property.key);
        last = { from, own: Array.isArray(own) && own.length < WORTH_KEEPING ? own : NONE };
      }
      if (last.own !== NONE && last.own.includes(to)) return;
      table ??= new KeyTable(Math.max(others.length, rows.length));
      last.named ??= remember(table, this.identity(from, owner), () => []);
      last.named.push(to);
    };
    if (opposite && isReference(opposite)) {
      const owners = this.population.directory(owner);
      const plain = opposite.type.kind === 'collection' || isInHierarchy(owner) ? undefined : owners;
      for (let index = 0; index < others.length; index++) {
        const other = others[index] as object;
        const stored = storedUnder(other, opposite.key);
        if (stored === undefined || stored === null) continue;
        const listed = plain?.byId.get(plain.ids.inReference(stored));
        if (listed && (listed === stored || !isObject(stored))) add(listed, other);
        else for (const each of this.givenOrNone(other, opposite)) add(each, other);
      }
    }
    for (const row of rows) {
      const [from, to] = [link?.from, link?.to].map((end) => end && isReference(end) && this.one(row, end));
      if (isObject(from) && isObject(to)) add(from, to);
    }
    this.inverses.set(property, table);
    return table;
  }

  protected namedBy(object: object, property: Reference): readonly object[] {
    return this.inverse(property)?.get(this.identity(object, property.owner)) ?? NONE;
  }

  one(object: object, property: Reference): object | null | Invalid {
    const targets =
      this.given(object, property) ??
      (property.opposite ? this.distinct(this.namedBy(object, property), property.target) : NONE);
    if (targets === invalid) return invalid;
    if (targets.length > 1)
      return this.report(object, property, `must be one ${property.target.name}, but ${targets.length} claim it`);
    if (targets.length === 0 && !property.optional) this.report(object, property, 'is missing');
    return targets[0] ?? null;
  }

  /** Whether objects that this end does not hold might name it from theirs. */
  private mayBeNamedByOthers({ opposite, link, target }: Reference): boolean {
    if (!opposite && !link) return false;
    const { listing, subjects } = this.population;
    return (
      this.isComplete ||
      listing.covers(link?.class ?? target) ||
      subjects.some(({ modelClass }) => shareObjects(modelClass, target))
    );
  }

  many(object: object, property: Reference): readonly object[] | Invalid {
    const kept = this.kept.get(property)?.get(object);
    if (kept) return kept;
    const given = this.given(object, property);
    if (given === invalid) return invalid;
    const hasOtherEnd = given
      ? this.mayBeNamedByOthers(property)
      : property.opposite !== undefined || property.link !== undefined;
    const named = hasOtherEnd ? this.namedBy(object, property) : NONE;
    const targets = this.merged(this.withoutMoved(given ?? NONE, object, property), named, property);
    const problem = outOfBounds(property, targets.length);
    if (problem) this.report(object, property, problem);
    if (targets.length >= WORTH_KEEPING)
      this.kept.set(property, (this.kept.get(property) ?? new Map()).set(object, targets));
    return targets;
  }

  /** A subject that now names another owner has left the list that its stored self is still in. */
  private withoutMoved(given: readonly object[], owner: object, property: Reference): readonly object[] {
    const { subjects } = this.population;
    if (subjects.length === 0) return given;
    return given.filter(
      (each) => !subjects.some(({ object }) => object === each) || !this.namesAnother(each, owner, property),
    );
  }

  private namesAnother(target: object, owner: object, { opposite, owner: ownerClass }: Reference): boolean {
    const named =
      opposite && isReference(opposite) && opposite.type.kind !== 'collection'
        ? this.given(target, opposite)
        : undefined;
    return (
      isObject(named) && !named.some((each) => this.identity(each, ownerClass) === this.identity(owner, ownerClass))
    );
  }

  /** Reports the links that this end gives and the other end denies. */
  compareEnds(objects: readonly object[], property: Reference): void {
    const { opposite } = property;
    if (!opposite || opposite.type.kind === 'collection') return;
    // Where the other end is never given, it has nothing to deny.
    if (this.population.extent(property.target).every((target) => storedUnder(target, opposite.key) === undefined))
      return;
    for (const object of objects)
      for (const target of this.givenOrNone(object, property)) this.compareEnd(object, property, target);
  }

  protected compareEnd(object: object, property: Reference, target: object): void {
    if (!property.opposite || !this.namesAnother(target, object, property)) return;
    const claimant = printBriefly(this.population.instance(object, property.owner));
    this.report(target, property.opposite, `is not ${claimant}, whose ${property.name} names this object`);
  }

  private merged(given: readonly object[], named: readonly object[], { type, target }: Reference): readonly object[] {
    const isSet = type.kind === 'collection' && isUnique(type.collection);
    if (isSet)
      return this.distinct(given.length === 0 ? named : named.length === 0 ? given : given.concat(named), target);
    const present = new Set(named.length === 0 ? [] : given.map((each) => this.identity(each, target)));
    // Only the other end gives these, so nothing but their ids can order them.
    return given.concat(
      this.population.byId(
        named.filter((each) => !present.has(this.identity(each, target))),
        target,
      ),
    );
  }

  private distinct(objects: readonly object[], modelClass: ModelClass): readonly object[] {
    if (objects.length < 2 || haveAscendingIds(objects, modelClass)) return objects;
    const seen = new Set<unknown>();
    const oneScope = modelClass.id.length > 0;
    return objects.filter((each) => {
      const identity = this.identity(each, modelClass);
      const key =
        oneScope || isObject(identity)
          ? identity
          : `${this.population.listing.classOf(each, modelClass).idScope.name} ${identity}`;
      return seen.size < seen.add(key).size;
    });
  }
}
