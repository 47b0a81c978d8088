import type { Source, Span } from '../diagnostics/span.js';
import { isPlainObject } from '../model/inference/value-kinds.js';
import type { Place } from '../model/problems.js';
import { isRecord } from '../model/shape.js';

export type Row = Record<string, unknown>;

/** An object of the file, as opposed to a list or a long decimal. */
export const isRow = (value: unknown): value is Row => isRecord(value) && isPlainObject(value);

/** A parsed model or data file, or one of the several documents in a YAML file. */
export interface Document {
  readonly source: Source;
  readonly content: unknown;
  /** JSON says which type each value has, YAML only suggests it, and a table holds nothing but text. */
  readonly syntax: 'json' | 'yaml' | 'table';
  /** Whether an object may be reached twice. */
  readonly sharesObjects?: boolean;
  /** Whether `1.234` may well mean 1234, as in a table from where commas are decimal marks. */
  readonly mayGroupByPoints?: boolean;
  /** A table's columns. */
  readonly header?: readonly string[];
  /** The key or element that a place names, or else the nearest one on the way to it. */
  spanAt(place: Place): Span | undefined;
  /** The line that each of these objects starts on, if it is in the document. */
  linesOf(objects: ReadonlySet<object>): Map<object, number>;
  /** How a number or a Boolean was spelled, if not as it prints. */
  spellingOf?(holder: object, key: string | number): string | undefined;
}

/** Assigning to `__proto__` would change the object's prototype. */
export function put(holder: object, key: string | number, value: unknown): void {
  if (key !== '__proto__') (holder as Row)[key] = value;
  else Object.defineProperty(holder, key, { value, enumerable: true, writable: true, configurable: true });
}
