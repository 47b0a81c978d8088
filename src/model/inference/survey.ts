import { fail } from '../../diagnostics/error.js';
import { limitOf } from '../../diagnostics/limits.js';
import { classNameFor, looseName } from '../names.js';
import { COLLECTIONS, isPlainObject, Kind, kindOf } from './value-kinds.js';

/** More keys than any table has columns: such objects are dictionaries, whose keys are data. */
const MOST_KEYS = 2000;

/** A getter may make a new object on every call, without end, so only this many of its results are looked into. */
const MOST_COMPUTED_OBJECTS = 10_000;

/** What was seen under one key of a class's objects, or among the elements of the collections there. */
export class Slot {
  kinds = 0;
  /** How many values were not null. */
  filled = 0;
  elements?: Slot;
  /** The first text that is not an ISO date. */
  firstText?: string;
  /** The classes of the objects among the values. */
  readonly classes = new Set<SurveyedClass>();
  /** Objects that are yet to be surveyed. */
  waiting: object[] = [];
  /** How many more objects may be surveyed. */
  allowance = Number.POSITIVE_INFINITY;

  constructor(
    readonly owner: SurveyedClass,
    readonly key: string,
    readonly depth = 0,
  ) {}
}

export class SurveyedClass {
  readonly slots = new Map<string, Slot>();
  /** The slots of the last object, in its order. The next one mostly has the same, which saves looking them up. */
  readonly recent: Slot[] = [];
  size = 0;
  /** Whether the data lists objects of the class, rather than only nesting them. */
  listed = false;

  constructor(readonly name: string) {}

  get isDictionary(): boolean {
    return this.slots.size > MOST_KEYS;
  }

  slot(key: string): Slot {
    const slot = this.slots.get(key) ?? new Slot(this, key);
    this.slots.set(key, slot);
    return slot;
  }
}

function gettersOf(prototype: object | null): string[] {
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return [];
  const descriptors = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  const own = descriptors.filter(([, { get }]) => get).map(([key]) => key);
  return [...new Set([...own, ...gettersOf(Object.getPrototypeOf(prototype))])];
}

function readGetter(object: object, key: string): unknown {
  try {
    return Reflect.get(object, key);
  } catch {
    // Such as a relation that an ORM has not loaded. It tells nothing about the type.
    return undefined;
  }
}

export type Lists = readonly (readonly [className: string, objects: readonly unknown[]])[];

class Survey {
  readonly classes = new Map<string, SurveyedClass>();
  private readonly agenda: Slot[] = [];
  private readonly getters = new Map<object, string[]>();
  private readonly known = new Map<unknown, SurveyedClass>();
  private readonly openCollections: unknown[] = [];

  constructor(private readonly isTree: boolean) {}

  run(lists: Lists): void {
    for (const [name, objects] of lists) {
      const surveyed = this.classNamed(name);
      surveyed.listed = true;
      for (const object of objects) if (kindOf(object) === Kind.object) this.visit(object as object, surveyed);
    }
    if (this.agenda.length > 0 && !this.isTree) {
      for (const [name, objects] of lists) {
        const surveyed = this.classNamed(name);
        for (const object of objects) if (!this.known.has(object)) this.known.set(object, surveyed);
      }
    }
    // The agenda grows as it is read, which follows data of any depth without recursion.
    for (const slot of this.agenda) this.visitWaiting(slot);
  }

  private classNamed(name: string): SurveyedClass {
    const surveyed = this.classes.get(looseName(name)) ?? new SurveyedClass(name);
    this.classes.set(looseName(name), surveyed);
    return surveyed;
  }

  private classOfInstance(object: object): SurveyedClass | undefined {
    const name: unknown = isPlainObject(object) ? undefined : Object.getPrototypeOf(object).constructor?.name;
    return typeof name === 'string' ? this.classes.get(looseName(name)) : undefined;
  }

  private visitWaiting(slot: Slot): void {
    const objects = slot.waiting.slice(0, slot.allowance);
    slot.waiting = [];
    slot.allowance -= objects.length;
    if (objects.length === 0 || slot.owner.isDictionary) return;
    for (const object of this.isTree ? [] : objects) {
      const known = this.known.get(object);
      if (known) slot.classes.add(known);
    }
    const [company] = slot.classes;
    const surveyed = company ?? this.classOfInstance(objects[0] ?? {}) ?? this.classNamed(classNameFor(slot.key));
    slot.classes.add(surveyed);
    for (const object of objects) {
      if (!this.isTree) {
        if (this.known.has(object)) continue;
        this.known.set(object, surveyed);
      }
      this.visit(object, surveyed);
    }
  }

  private visit(object: object, surveyed: SurveyedClass): void {
    if (surveyed.isDictionary) return;
    surveyed.size++;
    const { recent } = surveyed;
    let index = 0;
    for (const key in object) {
      let slot = recent[index];
      if (slot === undefined || slot.key !== key) {
        slot = surveyed.slot(key);
        recent[index] = slot;
      }
      index++;
      if (key !== '$type') this.note((object as Record<string, unknown>)[key], slot);
    }
    if (!this.isTree && !isPlainObject(object)) this.visitGetters(object, surveyed);
  }

  private visitGetters(object: object, surveyed: SurveyedClass): void {
    const prototype = Object.getPrototypeOf(object);
    if (!this.getters.has(prototype)) {
      const hidden = gettersOf(prototype).filter((key) => !isEnumerated(key, object));
      this.getters.set(prototype, hidden);
    }
    for (const key of this.getters.get(prototype) ?? []) {
      const slot = surveyed.slot(key);
      const value = readGetter(object, key);
      this.note(value, slot);
      if (typeof value === 'object' && !holdsSame(value, readGetter(object, key))) limitAllowance(slot);
    }
  }

  private note(value: unknown, slot: Slot): void {
    const kind = kindOf(value, slot.kinds);
    if (kind === Kind.string) slot.firstText ??= value as string;
    slot.kinds |= kind;
    if (kind > Kind.null) slot.filled++;
    if (kind === Kind.object) {
      if (slot.waiting.push(value as object) === 1) this.agenda.push(slot);
    } else if (kind & COLLECTIONS) {
      this.noteElements(value as Iterable<unknown>, slot);
    }
  }

  private noteElements(collection: Iterable<unknown>, slot: Slot): void {
    if (slot.depth >= limitOf('nesting') || this.openCollections.includes(collection)) {
      slot.kinds |= Kind.opaque;
      return;
    }
    slot.elements ??= new Slot(slot.owner, slot.key, slot.depth + 1);
    this.openCollections.push(collection);
    for (const element of collection) this.note(element, slot.elements);
    this.openCollections.pop();
  }
}

function isEnumerated(wanted: string, object: object): boolean {
  for (const key in object) if (key === wanted) return true;
  return false;
}

/** Whether two readings of a getter gave the same object, or collections that start with the same one. */
function holdsSame(first: unknown, second: unknown): boolean {
  const leading = (value: unknown) =>
    Array.isArray(value) || value instanceof Set ? value.values().next().value : value;
  return leading(first) === leading(second);
}

function limitAllowance(slot: Slot | undefined): void {
  for (let level = slot; level; level = level.elements)
    level.allowance = Math.min(level.allowance, MOST_COMPUTED_OBJECTS);
}

/**
 * Looks at every value once, nested objects included, and notes the kinds seen under each key of each class.
 * `isTree` promises that no object is reached twice, as in parsed JSON, which saves remembering them all.
 */
export function surveyObjects(lists: Lists, isTree: boolean): SurveyedClass[] {
  const survey = new Survey(isTree);
  survey.run(lists);
  const classes = [...survey.classes.values()];
  const dictionary = classes.find(({ listed, isDictionary }) => listed && isDictionary);
  if (dictionary) {
    const hint = 'if these keys are ids, give a list of objects instead; otherwise declare the classes';
    fail(`cannot infer the class ${dictionary.name}: its objects have more than ${MOST_KEYS} different keys`, hint);
  }
  return classes.filter(({ isDictionary }) => !isDictionary);
}
