import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { type DialectName, TRANSACTIONAL_DIALECTS } from '../../src/code/dialects.js';

const SERVERS = { postgres: process.env.OCL_TEST_POSTGRES_URL ?? '', mysql: process.env.OCL_TEST_MYSQL_URL ?? '' };

/** Those that can enforce rules. */
export const DIALECTS_AT_HAND = TRANSACTIONAL_DIALECTS.filter(
  (dialect) => dialect === 'sqlite' || SERVERS[dialect] !== '',
);

/** Those that can be audited. */
export const AUDITED_DIALECTS = [...DIALECTS_AT_HAND, 'duckdb'] as const;

/** An empty database, with one connection that stays open until it is dropped. Its time zone is UTC. */
export interface ScratchDatabase {
  readonly url: string;
  /** Runs one statement or several. */
  execute(text: string): Promise<void>;
  /** Each value as the database prints it. */
  query(text: string): Promise<(string | null)[][]>;
  drop(): Promise<void>;
}

/** Of PostgreSQL only. */
export interface ScratchOptions {
  /** The default is the server's. Under `C`, `lower()` changes only ASCII letters. */
  readonly locale?: 'C';
  readonly encoding?: 'UTF8' | 'LATIN1';
}

const urlOf = (server: string, name: string) => Object.assign(new URL(server), { pathname: name }).href;

function scratchSqlite(): ScratchDatabase {
  const folder = mkdtempSync(join(tmpdir(), 'ocl-check-sqlite-'));
  const file = join(folder, 'data.sqlite');
  const database = new Sqlite(file).defaultSafeIntegers();
  database.pragma('synchronous = OFF');
  return {
    url: `sqlite:${file}`,
    execute: async (text) => void database.exec(text),
    async query(text) {
      const rows = database.prepare(text).raw().all();
      return rows.map((row) => row.map((value) => (value === null ? null : String(value))));
    },
    async drop() {
      database.close();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

/** A writer locks all readers out of the file, so this one has it open only for a statement. */
async function scratchDuckdb(): Promise<ScratchDatabase> {
  const folder = mkdtempSync(join(tmpdir(), 'ocl-check-duckdb-'));
  const file = join(folder, 'data.duckdb');
  async function query(text: string) {
    const instance = await DuckDBInstance.create(file, { autoinstall_known_extensions: 'false' });
    const connection = await instance.connect();
    try {
      const rows = (await connection.runAndReadAll(`SET TimeZone = 'UTC'; ${text}`)).getRows();
      return rows.map((row) => row.map((value) => (value === null ? null : String(value))));
    } finally {
      connection.closeSync();
      instance.closeSync();
    }
  }
  await query('SELECT 1');
  return {
    url: `duckdb:${file}`,
    execute: async (text) => void (await query(text)),
    query,
    drop: async () => rmSync(folder, { recursive: true, force: true }),
  };
}

async function onPostgresServer(text: string) {
  const client = new pg.Client(SERVERS.postgres);
  await client.connect();
  await client.query(text).finally(() => client.end());
}

async function scratchPostgres(name: string, { locale, encoding = 'UTF8' }: ScratchOptions): Promise<ScratchDatabase> {
  const localeClause = locale ? `LOCALE '${locale}'` : '';
  await onPostgresServer(`CREATE DATABASE ${name} TEMPLATE template0 ENCODING '${encoding}' ${localeClause}`);
  const url = urlOf(SERVERS.postgres, name);
  const client = new pg.Client({ connectionString: url, types: { getTypeParser: () => String } });
  await client.connect();
  await client.query("SET TIME ZONE 'UTC'; SET synchronous_commit = off");
  return {
    url,
    execute: async (text) => void (await client.query(text)),
    query: async (text) => (await client.query({ text, rowMode: 'array' })).rows,
    async drop() {
      await client.end();
      await onPostgresServer(`DROP DATABASE ${name} WITH (FORCE)`);
    },
  };
}

async function scratchMysql(name: string): Promise<ScratchDatabase> {
  const connection = await mysql.createConnection({ uri: SERVERS.mysql, multipleStatements: true });
  await connection.query(`CREATE DATABASE ${name} CHARACTER SET utf8mb4; USE ${name}; SET time_zone = '+00:00'`);
  return {
    url: urlOf(SERVERS.mysql, name),
    execute: async (text) => void (await connection.query(text)),
    async query(text) {
      const [rows] = await connection.query({
        sql: text,
        rowsAsArray: true,
        typeCast: (field) => field.string('utf8'),
      });
      return rows as (string | null)[][];
    },
    async drop() {
      await connection.query(`DROP DATABASE ${name}`).finally(() => connection.end());
    },
  };
}

export async function scratchDatabase(dialect: DialectName, options: ScratchOptions = {}): Promise<ScratchDatabase> {
  if (dialect === 'sqlite') return scratchSqlite();
  if (dialect === 'duckdb') return scratchDuckdb();
  if (!SERVERS[dialect]) throw new Error(`there is no ${dialect} server to test on: go by DIALECTS_AT_HAND`);
  const name = `ocl_test_${randomBytes(6).toString('hex')}`;
  return dialect === 'postgres' ? scratchPostgres(name, options) : scratchMysql(name);
}
