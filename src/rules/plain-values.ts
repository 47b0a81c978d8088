import { Collection } from '../values/collection.js';
import { Day, Instant } from '../values/dates.js';
import { LongDecimal } from '../values/decimal.js';
import { Instance } from '../values/instance.js';
import { Tuple, TypeValue, type Value } from '../values/value.js';

/** A value as plain JavaScript. An object is the user's own, and a calendar day is its `YYYY-MM-DD` text. */
export const toPlain = (value: Value): unknown => toPlainWith(value, ({ object }) => object);

/** The same, with another form for objects. */
export function toPlainWith(value: Value, formOf: (instance: Instance) => unknown): unknown {
  const inner = (part: Value) => toPlainWith(part, formOf);
  if (value instanceof Collection) return value.inOrder().toArray().map(inner);
  if (value instanceof Tuple) return Object.fromEntries([...value.parts].map(([name, part]) => [name, inner(part)]));
  if (value instanceof Instance) return formOf(value);
  if (value instanceof Instant) return value.toDate();
  if (value instanceof TypeValue) return value.name;
  return value instanceof Day || value instanceof LongDecimal ? String(value) : value;
}
