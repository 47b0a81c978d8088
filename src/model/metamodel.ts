import type { Model } from './definition.js';
import type { ClassStorage, PropertyStorage } from './storage.js';
import type { Type } from './types.js';

/** A model with every name resolved. `Model` is the face that it shows to users. */
export interface Metamodel extends Model {
  readonly classes: ReadonlyMap<string, ModelClass>;
  readonly enums: ReadonlyMap<string, Enumeration>;
  /** Worked out rather than declared, so rules may spell its names in any case, with or without underscores. */
  readonly inferred: boolean;
}

export interface Enumeration {
  readonly name: string;
  readonly literals: readonly string[];
  /** The literal for each text that a database may hold. Absent if it holds the literals themselves. */
  readonly byStoredText?: ReadonlyMap<string, string>;
}

export interface ModelClass {
  readonly name: string;
  readonly abstract: boolean;
  readonly parents: readonly ModelClass[];
  /** The class itself, then all that it inherits from, each before its own parents. */
  readonly ancestors: readonly ModelClass[];
  /** The class itself, then all that inherit from it. */
  readonly descendants: readonly ModelClass[];
  /** Its own and inherited properties, opposite ends included. A subclass shares its parent's `Property` objects. */
  readonly properties: ReadonlyMap<string, Property>;
  /** Empty when objects are known by position. A part that is a reference stands for its target's id. */
  readonly id: readonly Property[];
  /**
   * The class within which an id names one object: the topmost ancestor with an id that is concrete or that a
   * reference points to, and otherwise the class itself. So an abstract base that only lends an `id` joins nothing.
   */
  readonly idScope: ModelClass;
  readonly storage: ClassStorage;
}

export interface Property {
  readonly name: string;
  readonly owner: ModelClass;
  readonly type: Type;
  /** Whether the value may be null, or for a collection its elements. */
  readonly optional: boolean;
  /** The JavaScript key that holds its value in an object. */
  readonly key: string;
  /** Bounds on a collection's size. */
  readonly min?: number;
  readonly max?: number;
  /** The class of a reference, single or many. */
  readonly target?: ModelClass;
  readonly opposite?: Property;
  /** Set on a containment: the way from a part back to its container. It is the opposite, or an end without a name. */
  readonly container?: Property;
  /** No data holds its value, so only a `derive:` can give it one. */
  readonly derived?: boolean;
  /** Set on both ends of a many-to-many whose link table is also a class, whose objects then give the links. */
  readonly link?: { readonly class: ModelClass; readonly from: Property; readonly to: Property };
  readonly storage: PropertyStorage;
}
