// Reads and locks the rows that a statement is about to change, or has changed.
import { identifier, list, Sql, sql } from '../../code/sql.js';
import { tableSql } from '../../sql/compile/tables.js';
import { type Row, RowWriter, rowOf } from '../schema/rows.js';
import type { WatchedTable } from '../schema/watchlist.js';
import { type GuardSession, named } from '../session.js';
import { flattened, type Tokens } from '../statements/tokens.js';
import type { Selection, Write } from '../statements/write.js';

/** A statement as the application sent it. */
export interface Sent {
  readonly text: string;
  readonly values: readonly unknown[];
}

export const textsOf = (
  { stored }: WatchedTable,
  columns: readonly string[],
  { dialect }: GuardSession,
  alias?: string,
): Sql[] => columns.map((column) => new RowWriter(stored, dialect).text(identifier(alias, column), column));

/** Unlocked, a row could be moved by another writer before this one gets to it. */
function lockFor(operation: Write['operation'], { dialect }: GuardSession, alias: string): Sql {
  if (dialect !== 'postgres') return dialect === 'mysql' ? sql` FOR UPDATE` : sql``;
  return sql` FOR ${operation === 'delete' ? sql`UPDATE` : sql`NO KEY UPDATE`} OF ${identifier(alias)}`;
}

/** Some of a statement's tokens, whose values are added to `taken`. */
function excerptOf(tokens: Tokens, { text, values }: Sent, taken: unknown[]): Sql {
  let [code, from] = ['', tokens[0]?.start ?? 0];
  for (const token of flattened(tokens)) {
    if (token.kind !== 'placeholder') continue;
    const count = taken.push(values[token.index]);
    code += text.slice(from, token.start) + (text.charAt(token.start) === '?' ? '?' : `$${count}`);
    from = token.end;
  }
  return Sql.excerpt(code + text.slice(from, tokens.at(-1)?.end ?? 0));
}

export async function rowsSelectedBy(
  write: Write,
  selection: Selection,
  sent: Sent,
  table: WatchedTable,
  session: GuardSession,
): Promise<Row[]> {
  const values: unknown[] = [];
  const sources = [write.target, selection.joined].filter(({ length }) => length > 0);
  const from = sql`${list(sources.map((tokens) => excerptOf(tokens, sent, values)))} ${excerptOf(selection.clauses, sent, values)}`;
  const columns = named(textsOf(table, table.remembered, session, write.alias));
  const query = sql`SELECT ${list(columns)} FROM ${from}${lockFor(write.operation, session, write.alias)}`;
  return (await session.read(query, values)).map((cells) => rowOf(table.remembered, cells));
}

export interface Lookup {
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
}

/** The rows that any of the lookups finds. `operation` is what is going to be done to them. */
export async function rowsMatching(
  table: WatchedTable,
  lookups: readonly Lookup[],
  session: GuardSession,
  operation: Write['operation'] = 'update',
): Promise<Row[]> {
  const { stored, remembered } = table;
  const writer = new RowWriter(stored, session.dialect);
  const conditions = lookups.map(({ columns, rows }) =>
    writer.among(
      columns.map((name) => identifier('written', name)),
      rows,
      columns,
    ),
  );
  const query = sql`SELECT ${list(named(textsOf(table, remembered, session)))} FROM ${tableSql(table.name)} AS written WHERE ${Sql.join(conditions, sql` OR `)}${lockFor(operation, session, 'written')}`;
  return (await session.read(query)).map((cells) => rowOf(remembered, cells));
}
