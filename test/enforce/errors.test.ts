import Sqlite from 'better-sqlite3';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { describe, expect, onTestFinished, test } from 'vitest';
import { compile, defineModel, ValidationError } from '../../src/index.js';
import { enforce, retryTransaction, toValidationError } from '../../src/sql.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { ALL, BREAKING, openShop, rulesOf } from './shop.js';

/** The shapes in which ORMs hand on a driver's error. */
const WRAPPERS = [
  (error) => error,
  (cause) => new Error('Failed query: insert\nparams: Shelf::Few is violated', { cause }),
  (original) => Object.assign(new Error('Validation error'), { original, parent: original }),
  (driverError) => Object.assign(new Error('failed'), { driverError }),
  ({ message }) => ({ code: 'P2003', meta: { driverAdapterError: { cause: { originalMessage: message } } } }),
  ({ message }) => new Error(`Raw query failed. Code: \`1\`. Message: \`${message}\``),
];

const openSqlite = (url: string, timeout = 5000) => {
  const connection = new Sqlite(url.slice('sqlite:'.length), { timeout });
  onTestFinished(() => void connection.close());
  return connection;
};

describe.each(DIALECTS_AT_HAND)('an error from %s', (dialect) => {
  test('becomes a ValidationError, however it is wrapped', async () => {
    const shop = await openShop(dialect);
    await enforce(ALL, shop.url);
    const expected = {
      Priced: { rule: 'Item::Priced', class: 'Item', message: "it's free; give it a price", paths: ['price'] },
      Slot: { rule: 'Item::Slot', id: null, message: 'another Item has the same shelf, slot' },
      Code: { rule: 'Item::Code', id: dialect === 'sqlite' ? null : 9, paths: ['shelf.room', 'code'] },
      ...(dialect === 'sqlite' ? {} : { Few: { rule: 'Shelf::Few', class: 'Shelf', id: 1, severity: 'error' } }),
    };
    for (const [name, violation] of Object.entries(expected)) {
      const error = await shop.execute(BREAKING[name]).catch((thrown) => thrown);
      for (const wrapped of WRAPPERS.map((wrap) => wrap(error))) {
        const translated = toValidationError(ALL, wrapped);
        expect(translated, `${name}: ${error}`).toBeInstanceOf(ValidationError);
        expect(translated?.violations).toMatchObject([violation]);
        expect(translated?.cause).toBe(wrapped);
      }
    }
  });

  test("gives nothing for the user's own constraints", async () => {
    const shop = await openShop(dialect);
    await enforce(ALL, shop.url);
    for (const write of ["INSERT INTO shelf VALUES (1, 'Hall')", 'DELETE FROM shelf', 'nonsense']) {
      const error = await shop.execute(write).catch((thrown) => thrown);
      for (const wrap of WRAPPERS) expect(toValidationError(ALL, wrap(error))).toBeUndefined();
    }
  });

  test('names a rule that spells out uniqueness, or has a key that is worked out', async () => {
    const shop = await openShop(dialect);
    const rules = rulesOf('context Item unique Sum: price + slot inv Price: Item.allInstances()->isUnique(price)');
    await enforce(rules, shop.url);
    const nameOf = async (write: string) =>
      toValidationError(rules, await shop.execute(write).catch((thrown) => thrown))?.violations[0]?.rule;
    expect(await nameOf('UPDATE item SET price = 4 WHERE id = 2')).toBe('Item::Sum');
    if (dialect !== 'sqlite') expect(await nameOf('UPDATE item SET price = 5 WHERE id = 2')).toBe('Item::Price');
  });

  test.skipIf(dialect === 'sqlite')('carries a composite id, and a message about the object', async () => {
    const shop = await openShop(dialect);
    await shop.execute(
      'CREATE TABLE tag (name varchar(9), n integer, shelf_id integer NOT NULL, PRIMARY KEY (name, n))',
    );
    const classes = {
      Shelf: { properties: { id: 'Integer', room: 'String' } },
      Tag: { id: ['name', 'n'], properties: { name: 'String', n: 'Integer', shelf: 'Shelf' } },
    };
    const rules = compile(
      defineModel({ classes }),
      "context Tag inv Low('not in: ' + shelf.room): shelf.room = 'Hall'",
    );
    await enforce(rules, shop.url);
    const error = await shop.execute("INSERT INTO tag VALUES ('a: 7', 2, 3)").catch((thrown) => thrown);
    expect(toValidationError(rules, error)?.violations).toMatchObject([{ id: ['a: 7', 2], message: 'not in: Attic' }]);
  });
});

test('what is no error gives nothing', () => {
  const looped: { cause?: unknown } = {};
  looped.cause = looped;
  for (const thrown of [undefined, null, 7, 'text', looped]) expect(toValidationError(ALL, thrown)).toBeUndefined();
});

test('a commit that SQLite refuses is explained by its connection', async () => {
  const shop = await openShop('sqlite');
  await enforce(ALL, shop.url);
  const connection = openSqlite(shop.url);
  const error = await (async () => connection.exec(`BEGIN; ${BREAKING.Few}; COMMIT`))().catch((thrown) => thrown);
  expect(toValidationError(ALL, error)).toBeUndefined();
  expect(toValidationError(ALL, error, connection)?.violations).toMatchObject([{ rule: 'Shelf::Few', id: 1 }]);
});

describe('retryTransaction', () => {
  test.each(DIALECTS_AT_HAND.filter((dialect) => dialect !== 'sqlite'))(
    'outlasts a deadlock on %s',
    async (dialect) => {
      const shop = await openShop(dialect);
      let [attempts, arrived, letGo] = [0, 0, () => {}];
      const bothHoldOne = new Promise<void>((resolve) => {
        letGo = resolve;
      });
      const write = async (first: number, second: number) => {
        const client = dialect === 'mysql' ? await mysql.createConnection(shop.url) : new pg.Client(shop.url);
        if (client instanceof pg.Client) await client.connect();
        await retryTransaction(async () => {
          attempts++;
          await client.query('ROLLBACK');
          await client.query('BEGIN');
          await client.query(`UPDATE item SET price = price + 1 WHERE id = ${first}`);
          if (++arrived === 2) letGo();
          await bothHoldOne;
          await client.query(`UPDATE item SET price = price + 1 WHERE id = ${second}`);
          await client.query('COMMIT');
        }).finally(() => client.end());
      };
      await Promise.all([write(1, 2), write(2, 1)]);
      expect(attempts).toBeGreaterThan(2);
      expect(await shop.query('SELECT sum(price) FROM item')).toEqual([['25']]);
    },
  );

  test('gives up on a busy SQLite in the end, and at once on any other error', async () => {
    const shop = await openShop('sqlite');
    const connection = openSqlite(shop.url, 0);
    await shop.execute('BEGIN IMMEDIATE');
    const tried: number[] = [];
    const trying = (text: string) =>
      retryTransaction((attempt) => tried.push(attempt) && connection.exec(text), { attempts: 3 });
    await expect(trying('DELETE FROM item')).rejects.toMatchObject({ code: 'SQLITE_BUSY' });
    await expect(trying('nonsense')).rejects.toThrow('syntax');
    expect(tried).toEqual([1, 2, 3, 1]);
  });
});
