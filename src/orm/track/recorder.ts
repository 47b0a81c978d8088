// Sends a write, and notes what it wrote.
import { list, Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import type { QueryResult, Send } from '../api.js';
import type { Checker } from '../check/checker.js';
import { keyOf, type Row, rowOf } from '../schema/rows.js';
import type { WatchedTable } from '../schema/watchlist.js';
import { type GuardSession, named } from '../session.js';
import { notesOnCascades } from './cascades.js';
import type { Note } from './changes.js';
import type { Plan, Trace } from './plan.js';
import { rowsMatching, rowsSelectedBy, type Sent, textsOf } from './read-rows.js';

const ADDED = 'ocl_key';

function withReturnedIdentity({ write, table }: Trace, text: string, session: GuardSession): string {
  const added = list(named(textsOf(table, table.identity, session, write.alias), ADDED));
  const lead = write.hasReturning ? sql`,` : sql` RETURNING`;
  return sql`${Sql.excerpt(text.slice(0, write.end))}${lead} ${added}${Sql.excerpt(text.slice(write.end))}`.print(
    'postgres',
  );
}

/** Leaves the result as it would have been without the added columns. */
function takeReturnedIdentity({ write, table: { identity } }: Trace, result: QueryResult): Row[] {
  const { rows, fields, rowCount } = result as { rows?: unknown[]; fields?: unknown[]; rowCount?: number | null };
  const take = (row: unknown) =>
    Array.isArray(row)
      ? row.splice(-identity.length)
      : identity.map((_, index) => {
          const [record, name] = [row as Record<string, unknown>, `${ADDED}${index + 1}`];
          const cell = record[name];
          delete record[name];
          return cell;
        });
  const cells = rows?.map(take);
  if (!cells || cells.length < (rowCount ?? 0) || cells.flat().includes(undefined))
    fail(
      "the guard's `send` did not give the rows that a write returned",
      'send the text that it is given, and return { rows }',
    );
  fields?.splice(-identity.length);
  if (rows && !write.hasReturning) rows.length = 0;
  return cells.map((each) => rowOf(identity, each));
}

export class Recorder {
  /** Rows that are about to be updated one by one; and once they have been read, how they were. */
  private readonly foreseen = new Map<WatchedTable, { unread: Row[]; read: Map<string, Row> }>();

  constructor(
    private readonly session: GuardSession,
    private readonly checker: Checker,
  ) {}

  foresee(table: WatchedTable, identities: readonly Row[]): void {
    const entry = this.foreseen.get(table) ?? { unread: [] as Row[], read: new Map() };
    for (const identity of identities) entry.unread.push(identity);
    this.foreseen.set(table, entry);
  }

  /** For when the locks on the rows may be gone. */
  forget(): void {
    this.foreseen.clear();
  }

  private async rowsBefore({ write, table, pinned }: Trace, sent: Sent): Promise<readonly Row[]> {
    const { identity } = table;
    const foreseen = write.operation === 'update' ? this.foreseen.get(table) : undefined;
    if (foreseen && pinned) {
      const rows = foreseen.unread.splice(0);
      const found = rows.length > 0 ? await rowsMatching(table, [{ columns: identity, rows }], this.session) : [];
      for (const row of found) foreseen.read.set(keyOf(row, identity), row);
      const known = pinned.map((row) => foreseen.read.get(keyOf(row, identity)));
      if (known.every((row) => row !== undefined)) return known;
    }
    if (pinned) return rowsMatching(table, [{ columns: identity, rows: pinned }], this.session, write.operation);
    return write.selection ? rowsSelectedBy(write, write.selection, sent, table, this.session) : [];
  }

  private async follow<Result extends QueryResult>(trace: Trace, sent: Sent, send: Send<Result>, notes: Note[]) {
    const { session } = this;
    const { table, routes, cascading, pinned, findInserted } = trace;
    const before = trace.looksFirst ? await this.rowsBefore(trace, sent) : undefined;
    const cascades = before && cascading.length > 0 ? await notesOnCascades(table, before, session) : [];
    const returns = session.dialect === 'postgres' && routes.some(({ event }) => event.image === 'new');
    const result = await send(returns ? withReturnedIdentity(trace, sent.text, session) : sent.text, [...sent.values]);
    // Until its rows are known, the write may have done anything.
    const unknown = [...routes, ...cascading].map(({ rule }): Note => ({ rule, excused: new Set() }));
    notes.push(...unknown);
    const after = returns
      ? takeReturnedIdentity(trace, result)
      : ((await findInserted?.(result, session)) ?? before ?? pinned ?? []);
    // Another writer has added a row that matches, since they were read.
    if (before && (result.rowCount ?? 0) > before.length) return result;
    notes.length -= unknown.length;
    const own = routes.map((route) => ({ route, rows: route.event.image === 'old' ? (before ?? []) : after }));
    notes.push(
      ...[...own, ...cascades].filter(
        ({ route, rows }) => rows.length > 0 && !route.leadsAnywhere && route.rule.rule.severity === 'error',
      ),
    );
    return result;
  }

  async record<Result extends QueryResult>(
    { wholly, trace }: Plan,
    sent: Sent,
    send: Send<Result>,
    notes: Note[],
  ): Promise<Result> {
    for (const rule of wholly.filter((each) => !notes.some((note) => 'rule' in note && note.rule === each)))
      notes.push({ rule, excused: await this.checker.oldViolators(rule, notes) });
    return trace ? this.follow(trace, sent, send, notes) : send(sent.text, [...sent.values]);
  }
}
