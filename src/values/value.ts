import { hash, is, type ValueObject } from 'immutable';
import { spend } from '../diagnostics/limits.js';
import { type Type, typeName } from '../model/types.js';
import { type Bulk, bulkOf, Container } from './bulk.js';
import type { Collection } from './collection.js';
import type { Day, Instant } from './dates.js';
import type { Exact } from './decimal.js';
import type { Instance } from './instance.js';

/** OCL's `invalid`: the result of an operation that has none, such as a division by zero. */
export const invalid: unique symbol = Symbol.for('ocl-check.invalid');
export type Invalid = typeof invalid;

/** What a collection or a tuple can hold. A Real is a `number`, and an enum value is its literal's name. */
export type Element = null | boolean | string | Exact | Day | Instant | Instance | Tuple | Collection | TypeValue;

export type Value = Element | Invalid;

export type Truth = boolean | null | Invalid;

export const equal = (left: Element, right: Element): boolean => is(left, right);

export const areValid = (values: readonly Value[]): values is Element[] => !values.includes(invalid);

export class Tuple extends Container implements ValueObject {
  readonly bulk: Bulk;

  constructor(readonly parts: ReadonlyMap<string, Element>) {
    super();
    this.bulk = bulkOf([...parts.values()]);
  }

  get size(): number {
    return 1;
  }

  equals(other: unknown): boolean {
    spend(this.parts.size);
    return (
      other instanceof Tuple &&
      other.parts.size === this.parts.size &&
      [...this.parts].every(([name, part]) => is(part, other.parts.get(name)))
    );
  }

  hashCode(): number {
    spend(this.parts.size);
    let sum = 0;
    for (const [name, part] of this.parts) sum = (sum + scramble(hash(name) ^ scramble(hash(part)))) | 0;
    return sum;
  }
}

/** Spreads a hash over all bits, so that sums of small numbers don't collide. */
export function scramble(code: number): number {
  const mixed = Math.imul(code ^ (code >>> 16), 0x45d9f3b);
  return mixed ^ (mixed >>> 15);
}

/** What `oclType()` gives. */
export class TypeValue implements ValueObject {
  constructor(readonly type: Type) {}

  get name(): string {
    return typeName(this.type);
  }

  equals(other: unknown): boolean {
    return other instanceof TypeValue && other.name === this.name;
  }

  hashCode(): number {
    return hash(this.name);
  }
}
