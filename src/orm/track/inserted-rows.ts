// Finds the rows that an INSERT wrote on MySQL and SQLite, where the guard leaves the statement as it is.
import { sql } from '../../code/sql.js';
import type { QueryResult } from '../api.js';
import { NEXT_NUMBER } from '../schema/defaults.js';
import type { Row } from '../schema/rows.js';
import type { Setup } from '../schema/setup.js';
import type { WatchedTable } from '../schema/watchlist.js';
import { asText, type GuardSession } from '../session.js';
import type { Write } from '../statements/write.js';
import type { Values } from './own-row.js';
import { rowsMatching } from './read-rows.js';
import { storedValue } from './stored-values.js';

export type Finder = (result: QueryResult, session: GuardSession) => Promise<readonly Row[]>;

/** The values of some columns, if none is in doubt. */
export function rowFrom(
  values: Values,
  columns: readonly string[],
  table: WatchedTable,
  { server }: Setup,
): Row | undefined {
  const cells = columns.map((name) => {
    const type = table.stored.columns.find((column) => column.name === name)?.type;
    return [name, type && storedValue(values(name), type, server.dialect)] as const;
  });
  return cells.every(([, cell]) => cell !== undefined) ? (Object.fromEntries(cells) as Row) : undefined;
}

/** Whether the database numbers the row. MySQL takes 0 as a request for that too. */
function isCounted(values: Values, table: WatchedTable, setup: Setup): boolean {
  const { counter } = table.facts;
  if (counter === undefined) return false;
  const given = rowFrom(values, [counter], table, setup)?.[counter];
  return values(counter) === NEXT_NUMBER || given === null || (given === '0' && setup.server.dialect === 'mysql');
}

function returnedIds({ rows = [], fields = [] }: QueryResult, column: string): unknown[] {
  const index = fields.findIndex((field) => field === column || (field as { name?: unknown } | null)?.name === column);
  return rows.map((row) => (Array.isArray(row) ? row[index] : (row as Record<string, unknown> | null)?.[column]));
}

/** The ids of one statement follow each other. MySQL tells the first, and SQLite the last. */
function byCounter(counter: string, count: number, write: Write, { server: { dialect }, settings }: Setup): Finder {
  const asked = dialect === 'mysql' ? sql`LAST_INSERT_ID()` : sql`last_insert_rowid()`;
  const step = BigInt(dialect === 'mysql' ? settings.idStep : -1);
  const isExact = (id: unknown) =>
    Number.isSafeInteger(id) || typeof id === 'bigint' || (typeof id === 'string' && /^\d+$/.test(id));
  return async (result, session) => {
    const returned = write.hasReturning ? returnedIds(result, counter) : [];
    if (returned.length > 0 && returned.every(isExact)) return returned.map((id) => ({ [counter]: String(id) }));
    if (write.conflict && !write.hasReturning && result.rowCount === 0) return [];
    const isTold = !write.hasReturning && isExact(result.insertId) && Number(result.insertId) !== 0;
    const known = isTold ? result.insertId : (await session.read(sql`SELECT ${asText(asked, dialect)} AS id`))[0]?.[0];
    return Array.from({ length: count }, (_, index) => ({
      [counter]: String(BigInt(known ?? 0) + BigInt(index) * step),
    }));
  };
}

/** Each row of an upsert ends up with the values that it gives for one of the keys that it can conflict on. */
function byConflictKeys(
  write: Write,
  rows: readonly Values[],
  changed: readonly string[],
  table: WatchedTable,
  setup: Setup,
): Finder | undefined {
  const keys = setup.server.dialect === 'mysql' ? table.facts.uniqueKeys : [write.conflict?.columns];
  const isCounter = (key: readonly string[]) => key.join() === table.facts.counter;
  const lookups: { columns: readonly string[]; rows: Row[] }[] = [];
  const found = new Set<Values>();
  for (const key of keys) {
    if (!key) return undefined;
    const columns = setup.watchlist.spelt(table, key);
    if (columns.some((column) => changed.includes(column))) return undefined;
    const lookup = { columns, rows: [] as Row[] };
    for (const values of rows.filter((each) => !(isCounter(columns) && isCounted(each, table, setup)))) {
      const row = rowFrom(values, columns, table, setup);
      if (!row) return undefined;
      if (Object.values(row).includes(null)) continue;
      lookup.rows.push(row);
      found.add(values);
    }
    if (lookup.rows.length > 0) lookups.push(lookup);
  }
  if (found.size < rows.length) return undefined;
  return async (_, session) => {
    const [only, more] = lookups;
    if (only && !more && table.identity.every((column) => only.columns.includes(column))) return only.rows;
    return rowsMatching(table, lookups, session);
  };
}

/**
 * Undefined if there is no sure way.
 * @param overwritten The columns that an upsert sets to something other than what it would have inserted.
 */
export function insertedRowsFinder(
  write: Write,
  rows: readonly Values[],
  overwritten: readonly string[],
  table: WatchedTable,
  setup: Setup,
): Finder | undefined {
  const { identity, facts } = table;
  if (write.assignments) return byConflictKeys(write, rows, overwritten, table, setup);
  const counted = rows.filter(
    (values) => identity.some((name) => name === facts.counter) && isCounted(values, table, setup),
  );
  if (counted.length > 0)
    return counted.length === rows.length && identity.length === 1
      ? byCounter(identity.join(), rows.length, write, setup)
      : undefined;
  const given = rows.map((values) => rowFrom(values, identity, table, setup));
  return given.every((row) => row !== undefined) ? async () => given : undefined;
}
