import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import { STRING } from '../../model/types.js';
import { matches } from '../../stdlib/strings.js';
import { lowerCase, upperCase } from '../../values/text.js';
import { allRows, type Connection, type Opened, type Purpose } from './connection.js';
import { sqliteFailure } from './errors.js';
import { unlessAborted } from './limits.js';
import { loadDriver } from './load.js';
import { SqliteProcess } from './sqlite-process.js';
import { readBatches, registerFunctions, type SqliteDatabase, type SqliteDriver } from './sqlite-rows.js';

const withFunctions = new WeakSet<SqliteDatabase>();

export function addFunctions(database: SqliteDatabase): void {
  if (withFunctions.has(database)) return;
  registerFunctions(database, { lower: lowerCase, upper: upperCase, matches: matches.evaluateFor([STRING, STRING]) });
  withFunctions.add(database);
}

/** SQLite on this thread, where a query can be stopped only between two batches. */
function connectionOf(database: SqliteDatabase, isBorrowed: boolean): Connection {
  addFunctions(database);
  let running: ReturnType<typeof readBatches> | undefined;
  const close = () => void (isBorrowed || database.close());
  return {
    isBorrowed,
    async *rows(text) {
      running = readBatches(database, text);
      for (const batch of running) {
        // Lets timers and signals have their turn.
        await setImmediate();
        yield batch;
      }
    },
    execute: async (text) => void database.exec(text),
    interrupt: async () => void running?.return(),
    release: async () => close(),
    destroy: close,
  };
}

function existingFile(url: string): string {
  const file = url.replace(/^sqlite:(?:\/\/)?/i, '');
  if (file === '') fail('the URL names no SQLite file', 'write sqlite:PATH');
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found) fail(`the SQLite file ${file} does not exist`, `it was looked for at ${resolve(file)}`);
  if (found.isDirectory()) fail(`${file} is a folder, not a SQLite database`);
  return file;
}

/** Fails for a file that is no database, which merely opening it does not. */
const FIRST_READ = sql`SELECT count(*) FROM sqlite_master`;

async function connectionOfFile(file: string, { isSnapshot, signal }: Purpose): Promise<Connection> {
  const [path, options] = [resolve(file), { readonly: isSnapshot, fileMustExist: true }];
  let connection: Connection | undefined;
  try {
    if (signal) {
      const child = new SqliteProcess();
      connection = child;
      await unlessAborted(child.open(path, options), signal);
    } else {
      connection = connectionOf(new (loadDriver<SqliteDriver>('sqlite'))(path, options), false);
    }
    await unlessAborted(connection.execute(FIRST_READ.print('sqlite')), signal);
    return connection;
  } catch (error) {
    connection?.destroy();
    throw sqliteFailure(error, file);
  }
}

async function prepare(connection: Connection, joins: boolean, isSnapshot: boolean, undo: Sql[]): Promise<void> {
  const run = (statement: Sql) => allRows(connection.rows(statement.print('sqlite')));
  const [[encoding, isQueryOnly] = []] = await run(sql`SELECT * FROM pragma_encoding, pragma_query_only`);
  if (encoding !== 'UTF-8') {
    const hint = 'text can be ordered exactly only in UTF-8: copy it with sqlite3 OLD .dump | sqlite3 NEW';
    fail(`the database's encoding is ${encoding}, not UTF-8`, hint);
  }
  if (!joins) undo.unshift(sql`ROLLBACK`);
  if (!isSnapshot) return;
  if (isQueryOnly === '0') {
    undo.unshift(sql`PRAGMA query_only = OFF`);
    await run(sql`PRAGMA query_only = ON`);
  }
  // The snapshot dates from the first read.
  if (!joins) await connection.execute(sql`BEGIN; ${FIRST_READ}`.print('sqlite'));
}

export async function openSqlite(target: string | object, purpose: Purpose): Promise<Opened> {
  const given = typeof target === 'string' ? undefined : (target as SqliteDatabase);
  const connection = given ? connectionOf(given, true) : await connectionOfFile(existingFile(String(target)), purpose);
  return {
    connection,
    prepare: (undo) => prepare(connection, given?.inTransaction ?? false, purpose.isSnapshot, undo),
  };
}
