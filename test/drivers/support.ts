import Sqlite from 'better-sqlite3';
import mysqlCallbacks from 'mysql2';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { sql } from '../../src/code/sql.js';
import { OclError } from '../../src/diagnostics/error.js';
import { withSnapshot } from '../../src/sql/drivers/index.js';
import { scratchDatabase } from '../databases/index.js';

/** A database that lasts as long as the test. */
export async function databaseWith(dialect, script = 'SELECT 1', options = {}) {
  const database = await scratchDatabase(dialect, options);
  onTestFinished(() => database.drop());
  await database.execute(script);
  return database;
}

export const ITEMS = 'CREATE TABLE item (id INTEGER PRIMARY KEY); INSERT INTO item VALUES (1), (2)';
export const COUNT = sql`SELECT count(*) FROM item`;

export const rowsOf = (target, statement, options = {}) =>
  withSnapshot(target, options, (session) => session.query(statement));

export async function errorOf(pending) {
  const outcome = await pending.catch((error) => error);
  if (outcome instanceof OclError) return outcome;
  throw new Error(`expected an OclError, not ${outcome}`, { cause: outcome });
}

export const numbersTo = (last) =>
  sql`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${last})`;

/** Keeps a database busy for minutes without giving a row. */
export const ENDLESS = sql`${numbersTo(3000)} SELECT count(*) FROM n a, n b, n c WHERE a.i + b.i + c.i < 0`;

/** Each way for users to bring their own connection. A pool has just one, so `run` reaches the one that was lent. */
export const CLIENTS = {
  sqlite: {
    async Database(url) {
      const target = new Sqlite(url.slice('sqlite:'.length));
      const run = async (text) => {
        const statement = target.prepare(text);
        return statement.reader ? statement.all() : statement.run();
      };
      return { target, run, end: () => target.close() };
    },
  },
  postgres: {
    async Client(url) {
      const target = new pg.Client(url);
      await target.connect();
      return { target, run: async (text) => (await target.query(text)).rows, end: () => target.end() };
    },
    async Pool(url) {
      const target = new pg.Pool({ connectionString: url, max: 1 }).on('error', () => {});
      return { target, run: async (text) => (await target.query(text)).rows, end: () => target.end() };
    },
  },
  mysql: {
    Connection: async (uri) => mysqlClient(await mysql.createConnection({ uri, charset: 'latin1', nestTables: '_' })),
    Pool: async (uri) => mysqlClient(mysql.createPool({ uri, connectionLimit: 1, typeCast: (_, next) => next() })),
    'callback Connection': async (uri) =>
      mysqlClient(mysqlCallbacks.createConnection({ uri, namedPlaceholders: true })),
    'callback Pool': async (uri) => mysqlClient(mysqlCallbacks.createPool({ uri, connectionLimit: 1 })),
  },
};

function mysqlClient(target) {
  const promised = target.promise?.() ?? target;
  return { target, run: async (text) => (await promised.query(text))[0], end: () => promised.end() };
}

export async function clientOf(dialect, kind, url) {
  const client = await CLIENTS[dialect][kind](url);
  onTestFinished(async () => void (await client.end()));
  return client;
}
