import pg from 'pg';
import { describe, expect, test } from 'vitest';
import { sql } from '../../src/code/sql.js';
import { withConnection, withSnapshot } from '../../src/sql/drivers/index.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { CLIENTS, COUNT, clientOf, databaseWith, ENDLESS, errorOf, ITEMS, numbersTo, rowsOf } from './support.js';

const ODD_SETTINGS = {
  sqlite: 'PRAGMA cache_size = 77',
  postgres: "SET TIME ZONE 'Asia/Tokyo'; SET datestyle = 'German'; SET extra_float_digits = -3",
  mysql: "SET time_zone = '+09:00', sql_mode = 'ANSI,NO_BACKSLASH_ESCAPES', sql_select_limit = 1",
};

const SETTINGS = {
  sqlite: 'SELECT * FROM pragma_query_only, pragma_cache_size',
  postgres: 'SHOW ALL',
  mysql: `SELECT @@time_zone, @@sql_mode, @@sql_select_limit, @@collation_connection, @@character_set_results,
    @@character_set_client, @@optimizer_switch, @@max_sort_length, @@sort_buffer_size, @@join_buffer_size`,
};

const INSTANT = {
  sqlite: sql`SELECT datetime(0, 'unixepoch')`,
  postgres: sql`SELECT to_timestamp(0)`,
  mysql: sql`SELECT from_unixtime(0)`,
};

const KINDS = DIALECTS_AT_HAND.flatMap((dialect) => Object.keys(CLIENTS[dialect]).map((kind) => [dialect, kind]));

describe.each(KINDS)('a %s %s', (dialect, kind) => {
  async function setUp() {
    const database = await databaseWith(dialect, ITEMS);
    return { database, ...(await clientOf(dialect, kind, database.url)) };
  }

  test.each([withSnapshot, withConnection])('is left as it was found, also after a failure (%#)', async (open) => {
    const { database, target, run } = await setUp();
    await run(ODD_SETTINGS[dialect]);
    const before = await run(SETTINGS[dialect]);
    await open(target, {}, async (session) => {
      expect((await session.query(INSTANT[dialect]))[0][0]).toMatch(/^1970-01-01.00:00:00/);
      expect(await session.query(sql`SELECT ${'😀 :a ?'} FROM item`)).toEqual([['😀 :a ?'], ['😀 :a ?']]);
    });
    await errorOf(open(target, {}, (session) => session.query(sql`SELECT nothing_like_it`)));
    expect(await run(SETTINGS[dialect])).toEqual(before);
    await run('INSERT INTO item VALUES (3)');
    expect(await database.query(COUNT.print(dialect))).toEqual([['3']]);
  });

  test.skipIf(kind.endsWith('Pool'))('is joined in its transaction, which goes on', async () => {
    const { database, target, run } = await setUp();
    await run('BEGIN');
    await run('INSERT INTO item VALUES (3)');
    const before = await run(SETTINGS[dialect]);
    expect(await rowsOf(target, COUNT)).toEqual([['3']]);
    expect(await withConnection(target, {}, (session) => session.query(COUNT))).toEqual([['3']]);
    await errorOf(rowsOf(target, sql`SELECT nothing_like_it`));
    if (dialect !== 'sqlite') await errorOf(rowsOf(target, ENDLESS, { timeout: 300 }));
    expect(await run(SETTINGS[dialect])).toEqual(before);
    await run('INSERT INTO item VALUES (4)');
    expect(await database.query(COUNT.print(dialect))).toEqual([['2']]);
    await run('COMMIT');
    expect(await database.query(COUNT.print(dialect))).toEqual([['4']]);
  });

  test('still works after a timeout in the middle of a result', async () => {
    const { target } = await setUp();
    const reading = withSnapshot(target, { timeout: 300 }, async (session) => {
      for await (const _ of session.stream(sql`${numbersTo(3000)} SELECT a.i FROM n a, n b, n c`));
    });
    expect((await errorOf(reading)).message).toContain('timed out');
    expect(await rowsOf(target, COUNT)).toEqual([['2']]);
  });

  test.runIf(kind.endsWith('Pool'))('loses no connection to a timeout while waiting for one', async () => {
    const { target } = await setUp();
    await withSnapshot(target, {}, () => errorOf(rowsOf(target, COUNT, { timeout: 50 })));
    expect(await rowsOf(target, COUNT)).toEqual([['2']]);
  });
});

test('a pg client that is not connected is refused rather than waited for', async () => {
  const { url } = await databaseWith('postgres');
  expect((await errorOf(rowsOf(new pg.Client(url), COUNT))).message).toContain('not connected');
});
