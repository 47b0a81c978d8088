import type { ModelClass, Property } from '../../model/metamodel.js';
import { isWhole } from '../../values/decimal.js';
import { remember } from '../../values/remember.js';
import type { Element } from '../../values/value.js';
import { isObject, Misfit, readValue, storedUnder } from './scalars.js';

/** A primitive that is equal for equal ids. */
export type IdKey = string | number | bigint;

/** The properties that hold the values of an id, with references among its parts spelled out. */
const leavesOf = (modelClass: ModelClass): Property[] =>
  modelClass.id.flatMap((part) => (part.target ? leavesOf(part.target) : [part]));

/** A reference is the object itself, or else its id: a value, or for a composite id a list of values. */
export const isNestedObject = (reference: unknown): reference is object =>
  isObject(reference) && !Array.isArray(reference) && !(reference instanceof Date);

function partsInReference(reference: unknown, target: ModelClass): Element[] | undefined {
  if (isNestedObject(reference)) return idParts(reference, target);
  const given = Array.isArray(reference) ? reference.flat(2) : [reference];
  const leaves = leavesOf(target);
  if (given.length !== leaves.length) return undefined;
  const parts = leaves.map(({ type }, index) =>
    given[index] === null || given[index] === undefined ? null : readValue(given[index], type),
  );
  return parts.every((part): part is Element => part !== null && !(part instanceof Misfit)) ? parts : undefined;
}

/** Undefined for an object whose id is missing or bad, or whose class has none. */
export function idParts(object: object, modelClass: ModelClass): Element[] | undefined {
  const plain = plainIdOf(modelClass);
  const given = plain && storedUnder(object, plain.key);
  if (plain?.type.kind === 'String' ? typeof given === 'string' : Number.isSafeInteger(given) && given !== 0)
    return [given as Element];
  const parts: Element[] = [];
  for (const { key, type, target } of modelClass.id) {
    const stored = storedUnder(object, key);
    if (stored === null || stored === undefined) return undefined;
    const part = target ? partsInReference(stored, target) : readValue(stored, type);
    if (part === undefined || part instanceof Misfit) return undefined;
    if (Array.isArray(part)) parts.push(...part);
    else parts.push(part);
  }
  return parts.length > 0 ? parts : undefined;
}

function keyOfParts(parts: readonly Element[] | undefined): IdKey | undefined {
  if (parts?.length !== 1) return parts && JSON.stringify(parts.map(String));
  const [only] = parts;
  return isWhole(only) ? only : String(only);
}

/** The one Integer or String property that is the id, where that is all there is to it. */
export function plainIdOf({ id }: ModelClass): Property | undefined {
  const only = id.length === 1 ? id[0] : undefined;
  return only?.type.kind === 'Integer' || only?.type.kind === 'String' ? only : undefined;
}

/** Reads the ids of one class, with short cuts for the common kinds. */
export class IdReader {
  /** The JavaScript key of a plain id. */
  private readonly key?: string;
  private readonly isText: boolean;

  constructor(private readonly modelClass: ModelClass) {
    const plain = plainIdOf(modelClass);
    this.key = plain && !(plain.key in Object.prototype) ? plain.key : undefined;
    this.isText = plain?.type.kind === 'String';
  }

  private isKeyAlready(value: unknown): value is IdKey {
    return this.isText ? typeof value === 'string' : Number.isSafeInteger(value);
  }

  ofObject(object: object): IdKey | undefined {
    if (this.key !== undefined) {
      // A load under a fixed name is several times faster than one under a name that varies.
      const stored =
        this.key === 'id' ? (object as { id?: unknown }).id : (object as Record<string, unknown>)[this.key];
      if (this.isKeyAlready(stored)) return stored;
    }
    return this.modelClass.id.length === 0 ? undefined : keyOfParts(idParts(object, this.modelClass));
  }

  inReference(reference: unknown): IdKey | undefined {
    if (this.key !== undefined && this.isKeyAlready(reference)) return reference;
    return isNestedObject(reference)
      ? this.ofObject(reference)
      : keyOfParts(partsInReference(reference, this.modelClass));
  }
}

const readers = new WeakMap<ModelClass, IdReader>();

export function idReaderOf(modelClass: ModelClass): IdReader {
  return remember(readers, modelClass, () => new IdReader(modelClass));
}

/** A cheap proof that objects are distinct, which holds for most lists that come from a database. */
export function haveAscendingIds(objects: readonly object[], modelClass: ModelClass): boolean {
  const ids = idReaderOf(modelClass);
  let last: IdKey | undefined;
  for (let index = 0; index < objects.length; index++) {
    const id = ids.ofObject(objects[index] as object);
    if (id === undefined || (last !== undefined && !(typeof last === typeof id && last < id))) return false;
    last = id;
  }
  return true;
}
