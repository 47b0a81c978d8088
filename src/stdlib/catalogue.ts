import * as any from './any.js';
import * as booleans from './booleans.js';
import * as algebra from './collection-algebra.js';
import * as queries from './collection-queries.js';
import * as comparisons from './comparisons.js';
import * as dates from './dates.js';
import * as iterators from './iterators.js';
import * as numbers from './numbers.js';
import type { Iterator, Notation, Operation } from './operation.js';
import * as sequences from './sequences.js';
import * as strings from './strings.js';

const isOperation = (exported: unknown): exported is Operation =>
  typeof exported === 'object' && exported !== null && 'notation' in exported;

/** Every operation that a family's file exports is part of the language. */
export const FAMILIES: ReadonlyMap<string, readonly Operation[]> = new Map(
  Object.entries({
    Booleans: booleans,
    Comparisons: comparisons,
    Numbers: numbers,
    Strings: strings,
    Dates: dates,
    'Any value': any,
    'Questions about a collection': queries,
    'Making collections': algebra,
    'Ordered collections': sequences,
  }).map(([title, family]) => [title, Object.values<unknown>(family).filter(isOperation)]),
);

export const OPERATIONS: readonly Operation[] = [...FAMILIES.values()].flat();

export const ITERATORS: ReadonlyMap<string, Iterator> = new Map(
  Object.values(iterators).map((each) => [each.name, each]),
);

export const operationsNamed = (name: string, notation: Notation): Operation[] =>
  OPERATIONS.filter((each) => each.notation === notation && (each.name === name || each.aliases?.includes(name)));
