import { allowsAll, FEATURES, type Options, wordsOf } from '../options.js';
import type { Schema } from '../schema.js';
import { HOLE } from '../template.js';
import { COLLECTIONS, ITERATORS } from './collections.js';
import { CHAINS, JOINS, UNIQUENESS } from './idioms.js';
import { navigationIn } from './navigation.js';
import { DATES, LOGIC, NUMBERS, STRINGS, STRUCTURE, TYPE_TESTS } from './scalars.js';
import type { Table } from './table.js';

export interface Production {
  readonly weight: number;
  readonly gives: string;
  readonly template: string;
}

const GENERAL = [
  LOGIC,
  NUMBERS,
  STRINGS,
  DATES,
  STRUCTURE,
  TYPE_TESTS,
  COLLECTIONS,
  ITERATORS,
  UNIQUENESS,
  JOINS,
  CHAINS,
].flat();

const KNOWN_WORDS = new Set([...FEATURES, 'def', ...wordsOf(GENERAL.join(' '))]);

/** Leaves out the alternatives that use a forbidden word, and then the productions that still do. */
export function permitted(table: Table, options: Options): Production[] {
  const narrow = (whole: string, hole: string) => {
    const alternatives = hole.split('|').filter((alternative) => allowsAll(options, alternative));
    if (!hole.includes('|') || alternatives.length === 0) return whole;
    return alternatives.length === 1 ? alternatives[0] : `[${alternatives.join('|')}]`;
  };
  const productions = table.map(([weight, gives, template]) => ({ weight, gives, template }));
  if (!options.without?.length) return productions;
  return productions
    .map((production) => ({ ...production, template: production.template.replace(HOLE, narrow) }))
    .filter(({ gives, template }) => allowsAll(options, `${gives} ${template}`));
}

export function productionsFor(schema: Schema, options: Options): Production[] {
  const unknown = options.without?.find((word) => !KNOWN_WORDS.has(word));
  if (unknown) throw new Error(`'${unknown}' is neither a feature of the generator nor a word that it writes`);
  return permitted([...GENERAL, ...navigationIn(schema)], options);
}
