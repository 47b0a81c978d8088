import type { Sql } from '../../../code/sql.js';

export const textOf = (fragment: Sql): string => fragment.print('postgres');

export const withoutRepeats = (fragments: readonly Sql[]): Sql[] => [
  ...new Map(fragments.map((fragment) => [textOf(fragment), fragment])).values(),
];

/** The outermost parts of a fragment that `isWanted` accepts. */
export function partsOf(whole: Sql, isWanted: (part: Sql) => boolean): Sql[] {
  const found: Sql[] = [];
  whole.replacing((part) => {
    if (!isWanted(part)) return undefined;
    found.push(part);
    return part;
  });
  return found;
}

/** A user's string can be mistaken for one, which costs only speed. */
export const mayHaveSubquery = (fragment: Sql): boolean => textOf(fragment).includes('SELECT ');
