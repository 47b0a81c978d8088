import { Map as ValueMap } from 'immutable';
import { remember } from './remember.js';
import type { Value } from './value.js';

/** Gives equal values one key, which `===` and a native Map can compare. */
export class Interner {
  private readonly first = ValueMap<Value, Value>().asMutable();

  keyOf(value: Value): Value {
    return typeof value === 'object' && value !== null ? remember(this.first, value, () => value) : value;
  }
}
