import { DuckDBInstance } from '@duckdb/node-api';
import Sqlite from 'better-sqlite3';
import { afterAll, beforeAll } from 'vitest';
import { withSnapshot } from '../../src/sql/drivers/index.js';
import { readCatalog } from '../../src/sql/introspect/index.js';
import { scratchDatabase } from '../databases/index.js';
import { scriptsFor } from './tables.js';

/** In memory, since opening a file for each statement is slow. */
async function duckdbInMemory() {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const query = async (text) => {
    const connection = await instance.connect();
    const result = await connection.runAndReadAll(text).finally(() => connection.closeSync());
    return result.getRows().map((row) => row.map((value) => (value === null ? null : String(value))));
  };
  return { url: instance, execute: query, query, drop: () => instance.closeSync() };
}

/** One scratch database for a suite. `holding` fills it with objects for the length of some work. */
export function databaseFor(dialect) {
  let scratch;
  let target;
  beforeAll(async () => {
    scratch = await (dialect === 'duckdb' ? duckdbInMemory() : scratchDatabase(dialect, { locale: 'C' }));
    target = dialect === 'sqlite' ? new Sqlite(scratch.url.replace('sqlite:', '')) : scratch.url;
  });
  afterAll(() => {
    target.close?.();
    return scratch.drop();
  });
  const opened = (work) =>
    withSnapshot(target, {}, async (session) => work({ session, catalog: await readCatalog(session) }));
  return {
    opened,
    execute: (text) => scratch.execute(text),
    query: (text) => scratch.query(text),
    url: () => scratch.url,
    async holding(model, objects, options, work) {
      const { create, drop } = scriptsFor(model, objects, dialect, options);
      try {
        await scratch.execute(create);
        return await work();
      } finally {
        await scratch.execute(['sqlite', 'duckdb'].includes(dialect) ? drop : `ROLLBACK; ${drop}`);
      }
    },
  };
}

export const isRefusal = (error) => error.name === 'OclError' && /can't do .* exactly/.test(error.message);

/** The error that a number too large for the database is allowed to be. */
export const isOverflow = (error) => error.name === 'OclError' && /too large/.test(error.message);
