import type { DataSource } from 'typeorm';
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { guard } from '../../../src/orm/typeorm/index.js';
import { audit } from '../../../src/sql.js';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { RULES, Store } from '../contract/schema.js';
import { itHasTheTableOf, tryWritePath, type WritePath } from '../contract/write-paths.js';
import { dataSourceAt } from './fixture.js';

const duplicate = () => ({ projectId: 2, code: 'B', price: 1 });
const DUPLICATE = "UPDATE item SET code = 'A' WHERE id = 2";
const relation = (db: DataSource, entity: string, name: string, id: number) =>
  db.createQueryBuilder().relation(entity, name).of(id);

async function withRunner(db: DataSource, use) {
  const runner = db.createQueryRunner();
  try {
    return await use(runner);
  } finally {
    await runner.release();
  }
}

const PATHS: WritePath<DataSource>[] = [
  {
    name: '`save` and `remove`, with cascades, links and `chunk`',
    checked: 'Yes',
    writes: [
      ({ manager }) => manager.save('Item', [{ ...duplicate(), code: 'C' }, duplicate()], { chunk: 1 }),
      ({ manager }) => manager.save('Project', { id: 2, items: [{ code: 'B', price: 1 }] }),
      ({ manager }) => manager.save('Tag', { id: 1, items: [] }),
      ({ manager }) => manager.remove('Item', [{ id: 1 }, { id: 3 }]),
    ],
  },
  {
    name: '`save` with `listeners: false` or `reload: false`',
    checked: 'Yes',
    writes: [
      ({ manager }) => manager.save('Item', { id: 2, code: 'A' }, { listeners: false }),
      ({ manager }) => manager.save('Item', duplicate(), { reload: false }),
    ],
  },
  {
    name: '`insert`, `update`, `updateAll`, `upsert`, `increment`, `decrement`, `delete`, `deleteAll`',
    checked: 'Yes',
    writes: [
      (db) => db.getRepository('Item').insert(duplicate()),
      (db) => db.getRepository('Item').update(2, { code: 'A' }),
      (db) => db.getRepository('Item').updateAll({ slot: 1 }),
      (db) => db.getRepository('Item').upsert({ id: 50, ...duplicate() }, ['id']),
      (db) => db.getRepository('Item').increment({ id: 1 }, 'price', 41),
      (db) => db.getRepository('Project').decrement({ id: 1 }, 'budget', 41),
      (db) => db.getRepository('Item').delete(3),
      (db) => db.getRepository('Tag').deleteAll(),
    ],
  },
  {
    name: 'The query builder, and `set`, `add` and `remove` on a relation',
    checked: 'Yes',
    writes: [
      (db) => db.createQueryBuilder().insert().into('Item').values(duplicate()).orIgnore().execute(),
      (db) =>
        db
          .createQueryBuilder()
          .update('Item')
          .set({ code: 'A' })
          .where('slot > :slot', { slot: 1 })
          .useTransaction(true)
          .execute(),
      (db) => db.createQueryBuilder().delete().from('Item').where('price < 20').execute(),
      (db) => relation(db, 'Item', 'project', 3).set(1),
      (db) => relation(db, 'Project', 'items', 2).add(3),
      (db) => relation(db, 'Tag', 'items', 1).remove(2),
    ],
  },
  {
    name: '`query`, the `sql` tag, and a query runner with a transaction of your own',
    checked: 'Yes',
    writes: [
      (db) => db.query(DUPLICATE),
      (db) => db.sql`UPDATE item SET code = ${'A'} WHERE id = ${2}`,
      (db) =>
        withRunner(db, async (runner) => {
          await runner.startTransaction();
          await runner.query(DUPLICATE);
          await runner.commitTransaction();
        }),
    ],
  },
  {
    name: '`save` with `transaction: false`, and `addAndRemove` on a relation, outside a transaction',
    checked: 'Each statement',
    writes: [
      ({ manager }) =>
        manager.save('Item', [{ ...duplicate(), code: 'C' }, duplicate()], { chunk: 1, transaction: false }),
      (db) => relation(db, 'Item', 'tags', 1).addAndRemove(2, 3),
    ],
  },
  {
    name: "A write through a query runner's `stream`",
    checked: 'Refused',
    writes: [(db) => withRunner(db, (runner) => runner.stream(DUPLICATE))],
  },
  {
    name: "The driver's own connection, or another data source",
    checked: 'No',
    writes: [
      (db) =>
        withRunner(db, async (runner) => {
          const connection = await runner.connect();
          await (connection.exec?.(DUPLICATE) ?? (connection.promise?.() ?? connection).query(DUPLICATE));
        }),
    ],
  },
];

describe("TypeORM's write paths", () => itHasTheTableOf('docs/orm/typeorm.md', PATHS));

describe.each(['postgres', 'sqlite', 'mysql'].filter((name) => DIALECTS_AT_HAND.includes(name)))(
  'TypeORM on %s',
  (dialect) => {
    let [store, db, guarded, earlyRunner] = [];
    beforeAll(async () => {
      store = await Store.create(dialect);
      db = await dataSourceAt(dialect, store.database.url);
      earlyRunner = db.createQueryRunner();
      guarded = await guard(db, RULES, { onWarning() {} });
    });
    beforeEach(() => store.reset());
    afterAll(async () => {
      await db.destroy();
      await store.database.drop();
    });

    for (const path of PATHS)
      it(`${path.name}: ${path.checked}`, () =>
        tryWritePath(path, db, store, async () => (await audit(guarded.rules, store.database.url)).ok));

    it('gives the same results as without the guard', async () => {
      const plain = await dataSourceAt(dialect, store.database.url);
      const results = [];
      for (const { manager } of [plain, db]) {
        await store.reset();
        results.push([
          await manager.update('Item', { projectId: 1 }, { price: 20 }),
          await manager.query("UPDATE item SET code = 'Z' WHERE id = 1"),
          await manager.delete('Item', 1),
          await manager.find('Item', { relations: { tags: true }, order: { id: 'ASC' } }),
          Object.keys(await manager.save('Item', { projectId: 1, code: 'N', price: 1 })),
          (await failureOf(manager.insert('Item', { projectId: 77, code: 'N', price: 1 }))).name,
        ]);
      }
      await plain.destroy();
      // Elsewhere, a raw UPDATE tells of the connection: its last row id, or whether it is in a transaction.
      if (dialect !== 'postgres') for (const result of results) result.splice(1, 1);
      expect(results[1]).toEqual(results[0]);
    });

    it('takes back the ids of refused entities, so that saving them again overwrites nothing', async () => {
      const mine = { client: 'Mine', budget: 1, items: [{ code: 'A', price: 2 }] };
      await expect(db.manager.save('Project', mine)).rejects.toThrow('WithinBudget');
      expect([mine.id, mine.items[0].id, mine.items[0].projectId]).toEqual([undefined, undefined, undefined]);
      await db.manager.save('Project', { client: 'Theirs', budget: 1 });
      await db.transaction(async (manager) => {
        await manager.save('Project', Object.assign(mine, { budget: 2 }));
        await failureOf(manager.transaction(() => Promise.reject(new Error('undone'))));
      });
      expect(await store.rows('SELECT client FROM project WHERE id > 4 ORDER BY id')).toEqual(['Theirs', 'Mine']);
      expect(await store.rows(`SELECT code FROM item WHERE project_id = ${mine.id}`)).toEqual(['A']);
    });

    it('keeps simultaneous callers apart', async () => {
      const outcomes = await Promise.all(
        [
          db.manager.save('Item', { projectId: 4, code: 'X', price: 9001 }),
          db.manager.save('Tag', { id: 3, label: 'oak' }),
          db.transaction((manager) => manager.delete('Item', 3)),
          db.manager.insert('Tag', { label: 'tin' }),
        ].map((write) => failureOf(write)),
      );
      expect(outcomes.map(brokenRules)).toEqual([['Project::WithinBudget'], [], ['Project::Started'], []]);
      expect(await store.rows('SELECT label FROM tag ORDER BY id')).toEqual(['steel', 'steel', 'oak', 'tin']);
    });

    it("does not hang when a transaction's callback uses the data source", async () => {
      await db.transaction(() => db.manager.save('Tag', { id: 3, label: 'oak' }));
      expect(await store.rows('SELECT label FROM tag WHERE id = 3')).toEqual(['oak']);
    });

    it('leaves no way round through a query runner that is older than the guard', async () => {
      const error = await failureOf(earlyRunner.query(DUPLICATE));
      await earlyRunner.release();
      expect(error.message).toMatch(dialect === 'sqlite' ? 'Item::CodePerClient' : 'this query runner is not guarded');
      expect(await store.rows('SELECT code FROM item WHERE id = 2')).toEqual(['B']);
    });

    it('refuses a second guard, and a check outside a transaction', async () => {
      await expect(guard(db, RULES)).rejects.toThrow('guarded already');
      await expect(guarded.check(db.manager)).rejects.toThrow('check needs an open transaction');
    });
  },
);

it('reads the clock anew for each save', async () => {
  const store = await Store.create('sqlite');
  const db = await dataSourceAt('sqlite', store.database.url);
  vi.useFakeTimers({ toFake: ['Date'], now: new Date('2030-06-01') });
  try {
    await guard(db, 'context Project inv Early: items->size() <= 2 or Date.today().year() < 2031');
    await db.manager.insert('Item', duplicate());
    await db.manager.insert('Item', { ...duplicate(), projectId: 1 });
    vi.setSystemTime(new Date('2031-06-01'));
    const late = db.manager.insert('Item', { ...duplicate(), projectId: 1 });
    expect(brokenRules(await failureOf(late))).toEqual(['Project::Early']);
  } finally {
    vi.useRealTimers();
    await db.destroy();
    await store.database.drop();
  }
});
