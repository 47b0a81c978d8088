import { type DialectName, transactional } from '../../code/dialects.js';
import type { Sql } from '../../code/sql.js';
import type { Session } from '../session.js';
import type { Connection } from './connection.js';
import { openDuckdb } from './duckdb.js';
import { createInstance, partsOfUrl } from './duckdb-instance.js';
import { connectionFailure, statementFailure } from './errors.js';
import { ignore, type SessionOptions, settlesWithin, unlessAborted, withLimits } from './limits.js';
import { openMysql } from './mysql.js';
import { OpenSession, type WritableSession } from './open-session.js';
import { openPostgres } from './postgres.js';
import { openSqlite } from './sqlite.js';
import { type DatabaseTarget, dialectOf } from './target.js';

export type { SessionOptions } from './limits.js';
export type { WritableSession } from './open-session.js';
export { sessionSetup } from './settings.js';
export { type DatabaseTarget, dialectOf } from './target.js';

const OPENERS = { sqlite: openSqlite, postgres: openPostgres, mysql: openMysql, duckdb: openDuckdb };

/** How many milliseconds a server gets to come to rest before its connection is cut. Cutting a user's costs more. */
const GRACE = { own: 2000, borrowed: 10_000 };

async function restore(connection: Connection, dialect: DialectName, undo: readonly Sql[]): Promise<void> {
  // A step fails only if the transaction or the connection that it would have restored is gone.
  for (const statement of undo) await connection.execute(statement.print(dialect)).catch(ignore);
}

async function leave(connection: Connection, dialect: DialectName, prepared: Promise<void>, undo: readonly Sql[]) {
  let isCut = false;
  const leaving = async () => {
    // Cancelling the preparation could abort the caller's transaction.
    if (connection.isBorrowed) await prepared.catch(ignore);
    await connection.interrupt();
    if (connection.isBorrowed) await restore(connection, dialect, undo);
    if (!isCut) await connection.release().catch(() => connection.destroy());
  };
  isCut = !(await settlesWithin(connection.isBorrowed ? GRACE.borrowed : GRACE.own, leaving()));
  if (isCut) connection.destroy();
}

function withSession<T>(
  target: DatabaseTarget,
  options: SessionOptions,
  isSnapshot: boolean,
  work: (session: WritableSession) => Promise<T>,
): Promise<T> {
  return withLimits(options, async (signal) => {
    const dialect = dialectOf(target);
    const purpose = { isSnapshot, snapshot: options.snapshot, signal };
    const { connection, prepare } = await OPENERS[dialect](target, purpose).catch((error) => {
      throw connectionFailure(error, dialect);
    });
    const undo: Sql[] = [];
    const session = new OpenSession(dialect, connection, undo, signal);
    const prepared = prepare(undo).catch((error) => {
      throw statementFailure(error, dialect);
    });
    try {
      await unlessAborted(prepared, signal);
      return await unlessAborted(work(session), signal);
    } finally {
      session.close();
      await leave(connection, dialect, prepared, undo);
    }
  });
}

/**
 * Runs `work` on one read-only snapshot, or inside the transaction that the user's connection already has open, which
 * stays open. A timeout or an abort cancels the running query, except on the user's own SQLite connection, where it
 * takes effect at the next batch of rows.
 */
export const withSnapshot = <T>(
  target: DatabaseTarget,
  options: SessionOptions,
  work: (session: Session) => Promise<T>,
): Promise<T> => withSession(target, options, true, work);

/** As `withSnapshot`, but writable and with no transaction opened. One that `work` leaves open is rolled back. */
export async function withConnection<T>(
  target: DatabaseTarget,
  options: SessionOptions,
  work: (session: WritableSession) => Promise<T>,
): Promise<T> {
  transactional(dialectOf(target));
  return withSession(target, options, false, work);
}

/**
 * Runs `work` on a new DuckDB in memory, with the settings of `url`. Unless that fails, the database lasts as long as the
 * process, and `work` is given it as a target for later snapshots.
 */
export async function withEmptyDuckdb<T>(
  url: string,
  options: SessionOptions,
  work: (session: Session, target: DatabaseTarget) => Promise<T>,
): Promise<T> {
  const { instance, close } = await createInstance(':memory:', partsOfUrl(url).settings);
  return withSession(instance, options, false, (session) => work(session, instance)).catch((error) => {
    close();
    throw error;
  });
}
