import { fail } from '../../diagnostics/error.js';
import { suggest } from '../../diagnostics/suggest.js';
import { isSubclass } from '../../model/conformance.js';
import type { Metamodel, ModelClass } from '../../model/metamodel.js';
import { findClass } from '../../model/names.js';
import type { Faults } from './faults.js';
import { describe, isList, isObject, storedUnder } from './scalars.js';

export const isInHierarchy = ({ ancestors, descendants }: ModelClass): boolean =>
  ancestors.length > 1 || descendants.length > 1;

/** Whether an object can belong to both. */
export const shareObjects = (left: ModelClass, right: ModelClass): boolean =>
  left === right || left.descendants.some((descendant) => isSubclass(descendant, right));

export function asObject(value: unknown, modelClass: ModelClass): object {
  if (isObject(value)) return value;
  return fail(`the objects of ${modelClass.name} include ${describe(value)}, which is not an object`);
}

export function readLists(given: object, model: Metamodel): Map<ModelClass, readonly object[]> {
  if (!isObject(given) || isList(given) || given instanceof Map) {
    fail('objects must be given by class name', `pass { ${model.classes.keys().next().value ?? 'Item'}: [...] }`);
  }
  const lists = new Map<ModelClass, readonly object[]>();
  for (const [name, value] of Object.entries(given)) {
    if (value === undefined) continue;
    const modelClass = model.classes.get(name) ?? findClass(name, model);
    // Plain data may hold more than lists of objects, and inference has left that out too.
    if (model.inferred && !(modelClass ? isObject(value) : isList(value) && [...value].some(isObject))) continue;
    if (!modelClass) fail(`the model has no class '${name}'`, suggest(name, model.classes.keys()));
    if (!isList(value) && !model.inferred)
      fail(`the objects of ${modelClass.name} must be a list`, `pass { ${name}: [object] }`);
    const list: readonly object[] = Array.isArray(value) ? value : isList(value) ? [...value] : [value];
    lists.set(modelClass, lists.get(modelClass)?.concat(list) ?? list);
  }
  return lists;
}

/** An object's class by `$type`, or else by the name of its JavaScript class, and what is wrong with its `$type`. */
export function classByName(
  object: object,
  declared: ModelClass,
  model: Metamodel,
): { own: ModelClass; problem?: string } {
  const tag = model.inferred ? undefined : storedUnder(object, '$type');
  const name = tag ?? Object.getPrototypeOf(object)?.constructor?.name;
  const named = declared.descendants.find((descendant) => descendant.name === name);
  const own = named ?? declared;
  if (!own.abstract && (named || tag === undefined || tag === null)) return { own };
  const choices = declared.descendants.filter(({ abstract }) => !abstract).map((each) => each.name);
  return {
    own,
    problem: `is ${tag === undefined ? 'missing' : describe(tag)}, but must be one of ${choices.join(', ')}`,
  };
}

/** The objects as they were handed in, and the class of each. */
export class Listing {
  readonly lists: ReadonlyMap<ModelClass, readonly object[]>;
  private classes?: Map<object, ModelClass>;
  private listedInHierarchies: readonly (readonly [object, ModelClass])[] = [];
  private readonly gathered = new Map<ModelClass, readonly object[]>();

  constructor(
    private readonly model: Metamodel,
    given: object,
    private readonly faults: Faults,
  ) {
    this.lists = readLists(given, model);
  }

  /** Whether a list was given that holds, or could hold, objects of the class. */
  covers(modelClass: ModelClass): boolean {
    if (!isInHierarchy(modelClass)) return this.lists.has(modelClass);
    return [...this.lists.keys()].some((listed) => shareObjects(listed, modelClass));
  }

  /** Those of the class and of its subclasses. */
  objectsOf(modelClass: ModelClass): readonly object[] {
    let objects = this.gathered.get(modelClass);
    if (objects) return objects;
    if (isInHierarchy(modelClass)) {
      this.knownClasses();
      objects = this.listedInHierarchies.filter(([, own]) => isSubclass(own, modelClass)).map(([object]) => object);
    } else {
      objects = this.lists.get(modelClass) ?? [];
      for (let index = 0; index < objects.length; index++) asObject(objects[index], modelClass);
    }
    this.gathered.set(modelClass, objects);
    return objects;
  }

  /** The same without a pass over them, for a caller that makes sure itself that each is an object. */
  unexamined(modelClass: ModelClass): readonly object[] {
    return isInHierarchy(modelClass) ? this.objectsOf(modelClass) : (this.lists.get(modelClass) ?? []);
  }

  private knownClasses(): Map<object, ModelClass> {
    if (this.classes) return this.classes;
    this.classes = new Map();
    for (const [modelClass, objects] of this.lists) {
      if (!isInHierarchy(modelClass)) continue;
      for (const object of objects) this.meet(asObject(object, modelClass), modelClass);
    }
    this.listedInHierarchies = [...this.classes];
    return this.classes;
  }

  /** The class of an object that was met as a `declared` one. */
  classOf(object: object, declared: ModelClass): ModelClass {
    return declared.descendants.length === 1 ? declared : this.meet(object, declared);
  }

  /** The same, remembering it for when the object is next seen as one of a superclass. */
  meet(object: object, declared: ModelClass): ModelClass {
    if (!isInHierarchy(declared)) return declared;
    const classes = this.knownClasses();
    const known = classes.get(object);
    if (known && !(known !== declared && isSubclass(declared, known))) return known;
    const own = this.namedClass(object, declared);
    classes.set(object, own);
    return own;
  }

  /** An object of a class without subclasses can only be of that class, whatever it claims. */
  checkClassName(object: { readonly $type?: unknown }, modelClass: ModelClass): void {
    if (object.$type !== undefined || modelClass.abstract) this.namedClass(object, modelClass);
  }

  private namedClass(object: object, declared: ModelClass): ModelClass {
    const { own, problem } = classByName(object, declared, this.model);
    if (problem)
      this.faults.add({ object, modelClass: declared, property: { name: '$type', owner: declared }, problem });
    return own;
  }
}
