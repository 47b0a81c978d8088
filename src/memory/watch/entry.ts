import { isSubclass } from '../../model/conformance.js';
import type { ModelClass } from '../../model/metamodel.js';
import { innermostOf, type Type } from '../../model/types.js';
import type { Reference } from '../store/discovery.js';
import { type IdKey, idReaderOf, isNestedObject } from '../store/ids.js';
import { Unknown } from '../store/links.js';
import { isList, isObject } from '../store/scalars.js';

const ENTRY = Symbol('entry');

/**
 * An object's values as they were last reported, under the model's keys. Rules run on these, so what users do to their
 * objects between reports can't spoil an index. A reference is an id, or else the record of an object that no id names.
 */
export interface ValueRecord {
  [key: string]: unknown;
  readonly [ENTRY]: Entry;
}

/** One watched object. */
export class Entry {
  readonly record: ValueRecord = { [ENTRY]: this };
  modelClass: ModelClass;
  key: IdKey | undefined = undefined;
  /** The id as a reference would give it. */
  id: unknown = undefined;
  /** Among the objects of its class, in the order in which they were met. */
  position = -1;
  /** What is wrong with its `$type`. */
  classProblem: string | undefined = undefined;
  isLive = false;
  /** Set on an object that is only nested: the one that it was found in, and the object that was found there. */
  nest: { readonly owner: Entry; readonly held: object } | undefined = undefined;

  constructor(
    readonly serial: number,
    public object: object,
    /** The class that it was listed or met as. */
    public declared: ModelClass,
  ) {
    this.modelClass = declared;
  }

  isA(modelClass: ModelClass): boolean {
    return this.isLive && (this.modelClass === modelClass || isSubclass(this.modelClass, modelClass));
  }
}

export const entryOf = (record: object): Entry => (record as ValueRecord)[ENTRY];

export const inOrderMet = (entries: Iterable<Entry>): Entry[] => [...entries].sort((a, b) => a.serial - b.serial);

/** What a reference names: an id, which no object need have, or an object that no id names. */
export type Address = IdKey | Entry;

/** The value of a reference that holds a removed object without an id. It reads as invalid. */
export class Dangling extends Unknown {
  constructor(readonly given: unknown) {
    super(() => {});
  }
}

export function addressesIn(value: unknown, { type, target }: Reference): Address[] {
  const given = value instanceof Dangling ? value.given : value;
  if (given === undefined || given === null) return [];
  const addresses: Address[] = [];
  for (const each of type.kind !== 'collection' ? [given] : Array.isArray(given) ? given : []) {
    const address = isNestedObject(each) ? entryOf(each) : idReaderOf(target.idScope).inReference(each);
    if (address !== undefined) addresses.push(address);
  }
  return addresses;
}

/** A copy of as much as its owner could change in place. */
export function copyOf(value: unknown, type: Type): unknown {
  if (value instanceof Date) return new Date(value);
  if (type.kind !== 'collection' || !isList(value)) return value;
  return Array.from(value, (each) => copyOf(each, type.element));
}

/** False for what was not copied, such as a JSON value, since that may have changed inside. */
export function isUnchanged(old: unknown, value: unknown, type: Type): boolean {
  if (!isObject(old) || !isObject(value)) return Object.is(old, value);
  if (old === value) return ENTRY in value;
  if (old instanceof Date && value instanceof Date) return Object.is(old.getTime(), value.getTime());
  return (
    Array.isArray(old) &&
    Array.isArray(value) &&
    innermostOf(type).kind !== 'OclAny' &&
    old.length === value.length &&
    old.every((each, index) => isUnchanged(each, value[index], type))
  );
}
