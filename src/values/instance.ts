import { hash, type ValueObject } from 'immutable';
import type { ModelClass } from '../model/metamodel.js';
import { serialOf } from './serial.js';
import type { Element } from './value.js';

/** Where objects come from: it alone knows their ids. */
export interface Origin {
  /** The parts of the id, or undefined for an object that has none. */
  idOf(instance: Instance): readonly Element[] | undefined;
  /** Its place among the objects of its class, from 0. */
  positionOf(instance: Instance): number;
  /** Whether it has no id and is in no list, so that its position would tell a person nothing. */
  isAnonymous?(instance: Instance): boolean;
  /** A primitive or an object that is `===` for all copies of one object within its id scope. */
  identityOf(instance: Instance): unknown;
}

/** One of the user's objects, with its class. */
export class Instance implements ValueObject {
  constructor(
    readonly modelClass: ModelClass,
    readonly object: object,
    readonly origin: Origin,
  ) {}

  get id(): readonly Element[] {
    return this.origin.idOf(this) ?? [this.origin.positionOf(this)];
  }

  equals(other: unknown): boolean {
    return (
      other instanceof Instance &&
      other.modelClass.idScope === this.modelClass.idScope &&
      (other.object === this.object || other.origin.identityOf(other) === this.origin.identityOf(this))
    );
  }

  hashCode(): number {
    const identity = this.origin.identityOf(this);
    // Immutable's own `hash` would call the object's `valueOf` and `hashCode`, which may be properties of the model.
    return typeof identity === 'object' ? serialOf(this.object) : hash(identity);
  }
}
