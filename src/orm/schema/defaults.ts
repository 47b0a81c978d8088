import type { CatalogTable } from '../../sql/catalog.js';
import { COMPUTED, type Given, givenBy } from '../statements/given.js';
import { type Spelling, tokenizer } from '../statements/tokens.js';
import type { TableFacts } from './facts.js';

/** The default of a column that declares none. */
export const NOTHING: Given = { kind: 'value', value: null };

/** The default of a column whose values the database counts up. */
export const NEXT_NUMBER: Given = { kind: 'computed' };

/** What each column gets in a new row that leaves it out. */
export function defaultsOf({ columns }: CatalogTable, facts: TableFacts, spelling: Spelling): Map<string, Given> {
  const tokenize = tokenizer(spelling);
  const read = (text: string): Given => {
    const given = givenBy(tokenize(text) ?? []);
    // PostgreSQL spells a constant with a cast to its column's type.
    return given.kind === 'value' ? { kind: 'value', value: given.value } : COMPUTED;
  };
  return new Map(
    columns.map(({ name, isGenerated }) => {
      const text = facts.defaults.get(name);
      if (name === facts.counter) return [name, NEXT_NUMBER];
      return [name, isGenerated ? COMPUTED : text === undefined ? NOTHING : read(text)];
    }),
  );
}
