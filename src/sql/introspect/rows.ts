import type { Sql } from '../../code/sql.js';
import { groupBy } from '../../values/groups.js';
import type { Session } from '../session.js';

/** The rows of a query about the schema, in which an empty string serves for NULL. */
export async function textRows(session: Session, query: Sql): Promise<string[][]> {
  return (await session.query(query)).map((row) => row.map((cell) => cell ?? ''));
}

/** Finds rows by their first cell, and gives the other cells. */
export function byFirstCell(rows: readonly string[][]): (key: string) => string[][] {
  const groups = groupBy(rows, ([key = '']) => key);
  return (key) => groups.get(key)?.map((row) => row.slice(1)) ?? [];
}

/** The rows that share a first cell, such as the columns of one index. */
export const runsOf = (rows: readonly string[][]): string[][][] => [...groupBy(rows, ([key = '']) => key).values()];

export const cellsAt = (rows: readonly string[][], index: number): string[] => rows.map((row) => row[index] ?? '');
