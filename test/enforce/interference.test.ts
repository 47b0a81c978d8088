// Installing while something fails, or while others work on the database.
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { stemOf } from '../../src/enforce/names.js';
import { ValidationError } from '../../src/index.js';
import { enforce, enforcementStatus } from '../../src/sql.js';
import { DIALECTS_AT_HAND, type ScratchDatabase } from '../databases/index.js';
import { ALL, BREAKING, objectsIn, openShop, RULES, refusedIn, rulesOf } from './shop.js';

const NAMES = Object.keys(RULES);
const SERVERS = DIALECTS_AT_HAND.filter((dialect) => dialect !== 'sqlite');

const WAITERS = {
  postgres:
    'SELECT 1 FROM pg_locks WHERE NOT granted AND database = (SELECT oid FROM pg_database WHERE datname = current_database())',
  mysql: "SELECT 1 FROM information_schema.processlist WHERE db = database() AND state LIKE 'Waiting for table%'",
};

const untilOneWaits = (shop: ScratchDatabase, dialect: keyof typeof WAITERS) =>
  vi.waitFor(async () => expect(await shop.query(WAITERS[dialect])).not.toEqual([]), { timeout: 30_000 });

describe.each(SERVERS)('installing on %s', (dialect) => {
  test.each(NAMES)('sees a write that breaks %s and commits meanwhile', async (name) => {
    const shop = await openShop(dialect);
    await shop.execute(`BEGIN; ${BREAKING[name]}`);
    const installing = enforce(rulesOf(RULES[name]), shop.url).catch((error) => error);
    await untilOneWaits(shop, dialect);
    await shop.execute('COMMIT');
    expect(await installing).toBeInstanceOf(ValidationError);
    expect((await objectsIn(shop, dialect)).join()).not.toContain('ocl_check');
  });

  test('lets installers take turns', async () => {
    const shop = await openShop(dialect);
    const reports = await Promise.all([1, 2, 3].map(() => enforce(ALL, shop.url)));
    expect(reports.map(({ rules }) => rules[0]?.state).sort()).toEqual(['current', 'current', 'missing']);
  });

  test('is mended by a rerun after an interruption', async () => {
    const shop = await openShop(dialect);
    await shop.execute("BEGIN; UPDATE shelf SET room = 'Loft' WHERE id = 3");
    const controller = new AbortController();
    const installing = enforce(ALL, shop.url, { signal: controller.signal }).catch((error) => error);
    await untilOneWaits(shop, dialect);
    controller.abort();
    expect((await installing).message).toContain('cancelled');
    await shop.execute('COMMIT');
    const states = (await enforcementStatus(ALL, shop.url)).rules.map(({ state }) => state);
    expect(states.includes('damaged')).toBe(dialect === 'mysql');
    await enforce(ALL, shop.url);
    expect(await refusedIn(shop)).toEqual(NAMES);
    expect((await enforcementStatus(ALL, shop.url)).ok).toBe(true);
  });
});

describe.each(DIALECTS_AT_HAND.filter((dialect) => dialect !== 'mysql'))('a transaction on %s', (dialect) => {
  test('leaves all as it was if the last rule fails', async () => {
    const shop = await openShop(dialect);
    await enforce(rulesOf(RULES.Priced), shop.url);
    const suffix = dialect === 'sqlite' ? 'due' : 'guards';
    await shop.execute(`CREATE VIEW ${stemOf('Shelf::Few')}_${suffix} AS SELECT 1 AS one`);
    const before = await objectsIn(shop, dialect);
    const rules = rulesOf(RULES.Priced.replace('> 0', '>= 0'), RULES.Code, RULES.Few);
    await expect(enforce(rules, shop.url)).rejects.toThrow('already exists');
    expect(await objectsIn(shop, dialect)).toEqual(before);
    expect(await refusedIn(shop)).toEqual(['Priced']);
  });

  test("of the caller's is joined, and stays open", async () => {
    const shop = await openShop(dialect);
    const own = dialect === 'sqlite' ? new Sqlite(shop.url.slice('sqlite:'.length)) : new pg.Client(shop.url);
    const run = async (text: string) => (own instanceof pg.Client ? own.query(text) : own.exec(text));
    if (own instanceof pg.Client) await own.connect();
    await run('BEGIN');
    expect((await enforce(ALL, own)).applied).toBe(true);
    await run('ROLLBACK');
    await (own instanceof pg.Client ? own.end() : own.close());
    expect(await refusedIn(shop)).toEqual([]);
  });
});

test.runIf(SERVERS.includes('postgres'))('a disabled trigger or a replaced function is drift', async () => {
  const shop = await openShop('postgres');
  const rules = rulesOf(RULES.Few);
  await enforce(rules, shop.url);
  await shop.execute('ALTER TABLE item DISABLE TRIGGER USER');
  expect((await enforcementStatus(rules, shop.url)).rules[0]?.detail).toContain('is disabled');
  await enforce(rules, shop.url);
  await shop.execute(
    `CREATE OR REPLACE FUNCTION ${stemOf('Shelf::Few')}_due() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END'`,
  );
  expect((await enforcementStatus(rules, shop.url)).rules[0]?.detail).toBe('an object was altered');
});

test.runIf(SERVERS.includes('mysql'))("the caller's MySQL connection keeps its mode and its transaction", async () => {
  const shop = await openShop('mysql');
  const own = await mysql.createConnection(shop.url);
  onTestFinished(() => own.end());
  await own.query("SET sql_mode = 'ANSI_QUOTES', autocommit = 0");
  await own.query('DELETE FROM item');
  await expect(enforce(ALL, own)).rejects.toThrow('DDL would commit it');
  await own.query('ROLLBACK');
  await enforce(ALL, own);
  expect((await own.query('SELECT @@sql_mode AS mode'))[0]).toEqual([{ mode: 'ANSI_QUOTES' }]);
  expect((await enforce(ALL, shop.url, { timeout: 30_000 })).rules.map(({ state }) => state)).not.toContain('damaged');
  expect(await refusedIn(shop)).toEqual(NAMES);
});
