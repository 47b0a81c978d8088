import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { sql } from '../../src/code/sql.js';
import { sessionSetup, withConnection, withSnapshot } from '../../src/sql/drivers/index.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { COUNT, databaseWith, ENDLESS, errorOf, ITEMS, numbersTo, rowsOf } from './support.js';

// With a limit, SQLite runs in another process.
const WAYS = [...DIALECTS_AT_HAND.map((dialect) => [dialect, {}]), ['sqlite', { timeout: 100_000 }]];

const VALUES = {
  sqlite: ['BOOLEAN', 'BLOB', 'TEXT', "X'00ff'", '2024-03-01T09:30:00.25', '2024-03-01T09:30:00.25'],
  postgres: ['BOOLEAN', 'BYTEA', 'TIMESTAMPTZ', "'\\x00ff'", '2024-03-01 11:30:00.25+02', '2024-03-01T09:30:00.25Z'],
  mysql: ['BIT(1)', 'BLOB', 'DATETIME(2)', "X'00ff'", '2024-03-01 09:30:00.25', '2024-03-01T09:30:00.25'],
};

const OVERFLOW = {
  sqlite: sql`SELECT sum(9223372036854775807) FROM item`,
  postgres: sql`SELECT 9223372036854775807 + id FROM item`,
  mysql: sql`SELECT 9223372036854775807 + id FROM item`,
};

describe.each(WAYS)('%s %j', (dialect, options) => {
  test('cells are text with no digit lost', async () => {
    const [boolean, bytes, instant, someBytes, written, read] = VALUES[dialect];
    const { url } = await databaseWith(
      dialect,
      `CREATE TABLE t (a BIGINT, b DOUBLE PRECISION, c TEXT, d ${boolean}, e ${bytes}, f DATE, g ${instant}, h TEXT, i TEXT);
       INSERT INTO t VALUES (9223372036854775807, 0.30000000000000004, 'é😀?', true, ${someBytes}, '2024-03-01', '${written}', NULL, '')`,
    );
    expect(await rowsOf(url, sql`SELECT * FROM t WHERE c = ${'é😀?'}`, options)).toEqual([
      ['9223372036854775807', '0.30000000000000004', 'é😀?', '1', '00ff', '2024-03-01', read, null, ''],
    ]);
  });

  test('a snapshot sees no later write, and makes none', async () => {
    const database = await databaseWith(dialect, `${dialect === 'sqlite' ? 'PRAGMA journal_mode = WAL;' : ''}${ITEMS}`);
    await withSnapshot(database.url, options, async (session) => {
      await database.execute('INSERT INTO item VALUES (3)');
      expect(await Promise.all([session.query(COUNT), session.query(COUNT)])).toEqual([[['2']], [['2']]]);
      expect((await errorOf(session.query(sql`DELETE FROM item`))).message).toMatch(/read.?only/i);
    });
  });

  test('a writable session keeps its writes, but not a transaction that it leaves open', async () => {
    const database = await databaseWith(dialect, ITEMS);
    await withConnection(database.url, options, async (session) => {
      for (const text of ['INSERT INTO item VALUES (3)', 'BEGIN', 'DELETE FROM item']) await session.execute(text);
      expect(await session.query(COUNT)).toEqual([['0']]);
    });
    expect(await rowsOf(database.url, COUNT)).toEqual([['3']]);
  });

  test('a long result comes in order, in batches that stay small for a slow reader', async () => {
    const { url } = await databaseWith(dialect);
    await withSnapshot(url, options, async (session) => {
      const numbers = [];
      for await (const batch of session.stream(sql`${numbersTo(100_000)} SELECT i FROM n`)) {
        if (numbers.length === 0) await setTimeout(500);
        expect(batch.length).toBeLessThan(15_000);
        for (const [cell] of batch) numbers.push(Number(cell));
      }
      expect(numbers.length).toBe(100_000);
      expect(numbers.every((number, index) => number === index + 1)).toBe(true);
    });
  });

  test('a reader may leave early, then go on or end without waiting for the rest', async () => {
    const { url } = await databaseWith(dialect, ITEMS);
    await withSnapshot(url, options, async (session) => {
      for await (const _ of session.stream(sql`${numbersTo(50_000)} SELECT i FROM n`)) {
        await expect(session.query(COUNT)).rejects.toThrow('had all been taken');
        break;
      }
      expect(await session.query(COUNT)).toEqual([['2']]);
      for await (const _ of session.stream(sql`${numbersTo(3000)} SELECT a.i FROM n a, n b, n c`)) break;
    });
  });

  test("the server's errors are clear", async () => {
    const { url } = await databaseWith(dialect, ITEMS);
    const unknown = await errorOf(rowsOf(url, sql`SELECT nothing_like_it FROM item`, options));
    expect(unknown.message).toMatch(/reported an error: .*nothing_like_it/);
    expect(unknown.cause.code).toBeDefined();
    expect((await errorOf(rowsOf(url, OVERFLOW[dialect], options))).message).toContain('too large for the database');
  });

  test('a session cannot be used after its end', async () => {
    const { url } = await databaseWith(dialect, ITEMS);
    const session = await withSnapshot(url, options, async (session) => session);
    await expect(session.query(COUNT)).rejects.toThrow('has ended');
  });
});

const OTHERS = {
  postgres: "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'WITH RECURSIVE%'",
  mysql: "SELECT id FROM information_schema.processlist WHERE db = DATABASE() AND info LIKE 'WITH RECURSIVE%'",
};

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  async function expectAtRest(database) {
    // The lock can't be had while a query reads.
    if (dialect === 'sqlite') await database.execute('BEGIN EXCLUSIVE; COMMIT');
    else await expect.poll(() => database.query(OTHERS[dialect])).toEqual([]);
  }

  test('a timeout stops the running query', async () => {
    const database = await databaseWith(dialect, ITEMS);
    expect((await errorOf(rowsOf(database.url, ENDLESS, { timeout: 1000 }))).message).toContain('timed out after 1 s');
    await expectAtRest(database);
  });

  test.each([0, 5, 700])('an abort after %i ms stops whatever is under way', async (delay) => {
    const database = await databaseWith(dialect, ITEMS);
    const error = await errorOf(rowsOf(database.url, ENDLESS, { signal: AbortSignal.timeout(delay) }));
    expect(error.message).toContain('cancelled');
    await expectAtRest(database);
  });

  test('the printed settings run', async () => {
    const database = await databaseWith(dialect);
    for (const statement of sessionSetup(dialect)) await database.execute(statement);
    expect(await database.query(sql`${numbersTo(1500)} SELECT max(i) FROM n`.print(dialect))).toEqual([['1500']]);
  });

  test.runIf(dialect !== 'sqlite')('a lost connection is reported', async () => {
    const database = await databaseWith(dialect);
    const failure = errorOf(rowsOf(database.url, ENDLESS));
    await expect.poll(() => database.query(OTHERS[dialect]), { timeout: 20_000 }).toHaveLength(1);
    const [[id]] = await database.query(OTHERS[dialect]);
    await database.execute(dialect === 'mysql' ? `KILL ${id}` : `SELECT pg_terminate_backend(${id})`);
    expect((await failure).message).toMatch(/the connection to \w+ was lost/);
  });
});

test.runIf(DIALECTS_AT_HAND.includes('mysql'))("a subquery for 'a' is not reused for 'A'", async () => {
  const { url } = await databaseWith(
    'mysql',
    "CREATE TABLE t (a VARCHAR(5)); INSERT INTO t VALUES ('a'), ('a'), ('A')",
  );
  const sameOnes = sql`SELECT (SELECT count(*) FROM t other WHERE BINARY other.a = BINARY t.a) FROM t`;
  expect(await rowsOf(url, sameOnes)).toEqual([['2'], ['2'], ['1']]);
});

test.runIf(DIALECTS_AT_HAND.includes('mysql'))('long texts are sorted by all their letters', async () => {
  const values = ['b', 'c', 'a'].map((last) => `(concat(repeat('x', 9000), '${last}'))`);
  const { url } = await databaseWith('mysql', `CREATE TABLE t (a LONGTEXT); INSERT INTO t VALUES ${values}`);
  const sorted = sql`SELECT right(a, 1) FROM t ORDER BY a, concat(a, 1), concat(a, 2), concat(a, 3)`;
  expect(await rowsOf(url, sorted)).toEqual([['a'], ['b'], ['c']]);
});
