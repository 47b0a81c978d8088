// Keeps installers apart, and makes their work atomic where DDL can be.
import { type TransactionalDialect, transactional } from '../../code/dialects.js';
import { list, type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import type { TableName } from '../../model/storage.js';
import type { WritableSession } from '../../sql/drivers/index.js';
import { ignore } from '../../sql/drivers/limits.js';
import { errorsWithin } from '../errors/wrapped.js';
import { SET_MYSQL_MODE, tableIdentifier } from './statements.js';

type Guard = <Result>(session: WritableSession, work: () => Promise<Result>) => Promise<Result>;

export async function run(session: WritableSession, ...statements: readonly Sql[]): Promise<void> {
  for (const statement of statements) await session.execute(statement.print(session.dialect));
}

async function ending<Result>(session: WritableSession, work: () => Promise<Result>, keep: Sql, undo: Sql) {
  try {
    const result = await work();
    await run(session, keep);
    return result;
  } catch (error) {
    await run(session, undo).catch(ignore);
    throw error;
  }
}

const untilCommit: Guard = (session, work) => ending(session, work, sql`COMMIT`, sql`ROLLBACK`);

export const inSavepoint: Guard = async (session, work) => {
  await run(session, sql`SAVEPOINT ocl_check_install`);
  const release = sql`RELEASE SAVEPOINT ocl_check_install`;
  return ending(session, work, release, sql`ROLLBACK TO SAVEPOINT ocl_check_install; ${release}`);
};

export const inMysqlSnapshot: Guard = async (session, work) => {
  await run(
    session,
    sql`COMMIT`,
    sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`,
    sql`START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY`,
  );
  return untilCommit(session, work);
};

const sqlite: Guard = async (session, work) => {
  try {
    await run(session, sql`BEGIN IMMEDIATE`);
  } catch (error) {
    // In the caller's transaction, the first write fails if anyone has written since the first read.
    if (String(error).includes('within a transaction')) return inSavepoint(session, work);
    throw error;
  }
  return untilCommit(session, work);
};

/** `ocl_chec` in ASCII. */
const ADVISORY_KEY = 0x6f636c5f63686563n;

const postgres: Guard = async (session, work) => {
  const locked = async () => {
    await session.query(sql`SELECT pg_advisory_xact_lock(${ADVISORY_KEY})`);
    return work();
  };
  const [[isInTransaction, isolation] = []] = await session.query(
    sql`SELECT now() <> statement_timestamp(), current_setting('transaction_isolation')`,
  );
  if (isInTransaction !== '1') {
    await run(session, sql`BEGIN ISOLATION LEVEL READ COMMITTED`);
    return untilCommit(session, locked);
  }
  if (!isolation?.startsWith('read ')) {
    const hint = 'its snapshot could hide rows from the audit; use READ COMMITTED, or no transaction';
    fail(`rules cannot be installed or removed in a ${isolation?.toUpperCase()} transaction`, hint);
  }
  return inSavepoint(session, locked);
};

const TRANSACTION_IN_PROGRESS = 1568;
const A_YEAR = 365 * 24 * 3600;

/** A lock's name is server-wide, and has at most 64 characters. */
const MYSQL_LOCK = sql`CONCAT('ocl_check_', LEFT(SHA2(COALESCE(DATABASE(), ''), 256), 32))`;

const mysql: Guard = async (session, work) => {
  // Of the statements that both servers have, this one tells by failing.
  await run(session, sql`SET TRANSACTION READ WRITE`).catch((error) => {
    if (!errorsWithin(error).some(({ errno }) => errno === TRANSACTION_IN_PROGRESS)) throw error;
    fail('on MySQL, rules cannot be installed or removed in a transaction', 'DDL would commit it: end it first');
  });
  const [[isLocked] = []] = await session.query(sql`SELECT GET_LOCK(${MYSQL_LOCK}, ${A_YEAR})`);
  if (isLocked !== '1') fail('another ocl-check is changing the rules of this database');
  session.beforeLeaving(sql`DO RELEASE_LOCK(${MYSQL_LOCK})`);
  await run(session, SET_MYSQL_MODE);
  // The caller's connection may have autocommit off.
  return untilCommit(session, work);
};

const GUARDS: Record<TransactionalDialect, Guard> = { sqlite, postgres, mysql };

/** Runs `work` as the only installer, and in one transaction except on MySQL. Read the catalog inside it. */
export const exclusively: Guard = (session, work) => GUARDS[transactional(session.dialect)](session, work);

/** Of PostgreSQL: waits for the open writers of these tables, and holds off new ones until the transaction ends. */
export async function holdOffWriters(session: WritableSession, tables: readonly TableName[]): Promise<void> {
  const byName = new Map(tables.map(tableIdentifier).map((table) => [table.print('postgres'), table]));
  const sorted = [...byName].sort(([left], [right]) => (left < right ? -1 : 1)).map(([, table]) => table);
  if (sorted.length > 0) await run(session, sql`LOCK TABLE ${list(sorted)} IN SHARE ROW EXCLUSIVE MODE`);
}
