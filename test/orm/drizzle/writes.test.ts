import { eq, inArray, sql } from 'drizzle-orm';
import { drizzle as onSqlite } from 'drizzle-orm/better-sqlite3';
import { withReplicas as withMysqlReplicas } from 'drizzle-orm/mysql-core';
import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { drizzle as onPostgres } from 'drizzle-orm/node-postgres';
import { withReplicas } from 'drizzle-orm/pg-core';
import { integer, sqliteTable } from 'drizzle-orm/sqlite-core';
import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import { guard } from '../../../src/orm/drizzle/index.js';
import { audit } from '../../../src/sql.js';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { RULES, Store } from '../contract/schema.js';
import { itHasTheTableOf, tryWritePath, type WritePath } from '../contract/write-paths.js';
import { openDrizzle } from './fixture.js';

type Orm = Awaited<ReturnType<typeof openDrizzle>> & { isMysql: boolean; preparedEarly };

const DUPLICATE = { projectId: 2, code: 'B', price: 1 };
const RENAMING = "UPDATE item SET code = 'A' WHERE id = 2";

const renaming = ({ db, items }, name: string) =>
  db
    .update(items)
    .set({ code: sql.placeholder('code') })
    .where(eq(items.id, sql.placeholder('id')))
    .prepare(name);

const another = ({ db, isMysql }: Orm) => (isMysql ? onMysql : onPostgres)(db.$client);

const PATHS: WritePath<Orm>[] = [
  {
    name: '`insert`, `update` and `delete`, also with `returning`, a conflict clause, `select` or `with`',
    checked: 'Yes',
    writes: [
      ({ db, items, isMysql }) => db.insert(items).values(DUPLICATE)[isMysql ? '$returningId' : 'returning'](),
      ({ db, items, isMysql }) =>
        isMysql
          ? db.insert(items).ignore().values(DUPLICATE)
          : db.insert(items).values(DUPLICATE).onConflictDoNothing(),
      ({ db, items }) =>
        db.insert(items).select(sql`SELECT id + 50, 2, code, slot, price, discount, featured FROM item WHERE id = 1`),
      ({ db, items, projects }) => {
        const active = db.select({ id: projects.id }).from(projects).where(eq(projects.status, 'ACTIVE'));
        return db.delete(items).where(inArray(items.projectId, active));
      },
      ({ db, items, projects, isMysql }) => {
        // MariaDB has no WITH before a write.
        if (isMysql) return db.update(items).set({ code: 'B' }).orderBy(items.id).limit(1);
        const acme = db
          .$with('acme')
          .as(db.select({ id: projects.id }).from(projects).where(eq(projects.client, 'Acme')));
        return db.with(acme).update(items).set({ code: 'B' }).from(acme).where(eq(items.projectId, acme.id));
      },
    ],
  },
  {
    name: 'A prepared statement, also one prepared before `guard`',
    checked: 'Yes',
    writes: [
      (orm) => renaming(orm, 'late').execute({ id: 2, code: 'A' }),
      ({ preparedEarly }) => preparedEarly.execute({ id: 2, code: 'A' }),
    ],
  },
  {
    name: '`execute`',
    checked: 'Yes',
    writes: [({ db }) => db.execute(RENAMING), ({ db }) => db.execute(sql`DELETE FROM item WHERE id = ${3}`)],
  },
  {
    name: '`transaction`, nested too',
    checked: 'Yes',
    writes: [
      ({ db }) => db.transaction((tx) => tx.transaction((inner) => inner.execute(RENAMING))),
      ({ db }) => db.transaction((tx) => tx.execute(RENAMING), { isolationLevel: 'read committed' }),
      ({ db, items }) => db.transaction((tx) => renaming({ db: tx, items }, 'inside').execute({ id: 2, code: 'A' })),
    ],
  },
  {
    name: '`withReplicas`, if the primary is guarded',
    checked: 'Yes',
    writes: [
      (orm) =>
        (orm.isMysql ? withMysqlReplicas : withReplicas)(orm.db, [another(orm)])
          .insert(orm.items)
          .values(DUPLICATE),
    ],
  },
  {
    name: '`db.$client`, or another `drizzle()` on the same pool',
    checked: 'No',
    writes: [({ db }) => db.$client.query(RENAMING), (orm) => another(orm).execute(RENAMING)],
  },
];

describe('the write paths', () => itHasTheTableOf('docs/orm/drizzle.md', PATHS));

const CLIENTS = DIALECTS_AT_HAND.filter((dialect) => dialect !== 'sqlite').flatMap((dialect) => [
  { dialect, client: 'pool' },
  { dialect, client: 'connection' },
]);

describe.each(CLIENTS)('a $client of $dialect', ({ dialect, client }) => {
  let store: Store;
  let orm: Orm;
  let guarded;
  beforeAll(async () => {
    store = await Store.create(dialect);
    const opened = await openDrizzle(dialect, store.database.url, { isPool: client === 'pool' });
    orm = { ...opened, isMysql: dialect === 'mysql', preparedEarly: renaming(opened, 'early') };
    guarded = await guard(orm.db, RULES, { onWarning() {} });
  });
  beforeEach(() => store.reset());
  afterAll(async () => {
    await orm?.close();
    await store.database.drop();
  });

  it.each(PATHS)('$name: $checked', (path) =>
    tryWritePath(path, orm, store, async () => (await audit(guarded.rules, store.database.url)).ok),
  );

  it('gives the results that Drizzle gives without the guard', async () => {
    const { items } = orm;
    const resultsOf = async (db) => {
      await store.reset();
      const update = () => db.update(items).set({ code: 'Z' }).where(eq(items.id, 1));
      if (orm.isMysql) return [(await update())[0].affectedRows, await db.select().from(items)];
      const { rows, rowCount, fields } = await update();
      const raw = await db.execute("UPDATE item SET code = 'Y' WHERE id = 1 RETURNING slot");
      return [rows, rowCount, fields, raw.rows, await update().returning(), await db.select().from(items)];
    };
    expect(await resultsOf(orm.db)).toEqual(await resultsOf(another(orm)));
  });

  it('runs a prepared statement again and again', async () => {
    const rename = (code: string) => failureOf(orm.preparedEarly.execute({ id: 2, code })).then(brokenRules);
    expect([await rename('X'), await rename('A'), await rename('Y')]).toEqual([[], ['Item::CodePerClient'], []]);
    expect(await store.rows('SELECT code FROM item WHERE id = 2')).toEqual(['Y']);
  });

  it('keeps simultaneous saves apart', async () => {
    const saves = ['X', 'B', 'Y'].map((code) => failureOf(orm.db.insert(orm.items).values({ ...DUPLICATE, code })));
    expect((await Promise.all(saves)).map(brokenRules)).toEqual([[], ['Item::CodePerClient'], []]);
    expect(await store.rows('SELECT code FROM item WHERE project_id = 2 ORDER BY 1')).toEqual(['X', 'Y']);
  });

  it("leaves the database's own errors as Drizzle wraps them", async () => {
    const error = await failureOf(orm.db.insert(orm.items).values({ ...DUPLICATE, id: 1, code: 'X' }));
    expect([error.message, error.cause.message]).toEqual([
      expect.stringMatching(/^Failed query/),
      expect.stringMatching(/duplicate/i),
    ]);
  });

  it('says what is wrong with a call', async () => {
    await expect(guard(orm.db, RULES)).rejects.toThrow('guarded already');
    await expect(orm.db.transaction((tx) => guard(tx, RULES))).rejects.toThrow(/guarded/);
    await expect(guarded.check(orm.db)).rejects.toThrow('not a transaction');
    await expect(guarded.validate('Item', {})).rejects.toThrow('give the table itself');
  });
});

it('a synchronous driver is refused, with a pointer to enforce', async () => {
  const db = onSqlite(':memory:', { schema: { items: sqliteTable('items', { id: integer().primaryKey() }) } });
  onTestFinished(() => void db.$client.close());
  await expect(guard(db, 'context Item inv: id > 0')).rejects.toThrow(/synchronous.*enforce/s);
});
