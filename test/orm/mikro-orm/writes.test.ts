import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { guard } from '../../../src/orm/mikro-orm/index.js';
import { audit } from '../../../src/sql.js';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { failureOf } from '../contract/context.js';
import { RULES, Store } from '../contract/schema.js';
import { itHasTheTableOf, tryWritePath } from '../contract/write-paths.js';
import { ormAt } from './fixture.js';

const duplicate = () => ({ project: 2, code: 'B', price: 1 });
const DUPLICATE = "UPDATE item SET code = 'A' WHERE id = 2";

const PATHS = [
  {
    name: '`flush`, with cascades and collections',
    checked: 'Yes',
    writes: [
      (em) => em.persist(em.create('Project', { client: 'Acme', budget: 9, items: [{ code: 'A', price: 1 }] })).flush(),
      (em) => em.remove(em.getReference('Item', 3)).flush(),
    ],
  },
  {
    name: '`insert`, `insertMany`, `nativeUpdate`, `nativeDelete`, `upsert`, `upsertMany`',
    checked: 'Yes',
    writes: [
      (em) => em.insert('Item', { ...duplicate(), code: 'C', tags: [1, 2] }),
      (em) => em.insertMany('Item', [{ ...duplicate(), code: 'C' }, duplicate()]),
      (em) => em.nativeUpdate('Item', 1, { tags: [1, 2] }),
      (em) => em.nativeUpdate('Item', { project: { client: 'Acme' } }, { slot: 1 }),
      (em) => em.nativeDelete('Tag', { label: 'steel' }),
      (em) => em.upsert('Item', { id: 50, ...duplicate() }),
      (em) =>
        em.upsertMany('Item', [
          { id: 50, ...duplicate(), code: 'C' },
          { id: 51, ...duplicate() },
        ]),
    ],
  },
  {
    name: 'The query builder, `execute`, and the Knex instance',
    checked: 'Yes',
    writes: [
      (em) =>
        em
          .qb('Item')
          .delete()
          .where({ price: { $lt: 20 } })
          .execute(),
      (em) => em.execute('UPDATE item SET code = ? WHERE id = ?', ['A', 2]),
      (em) => em.getKnex()('item').where({ id: 2 }).update({ code: 'A' }),
      (em) => em.getKnex().transaction((transaction) => transaction('item').where({ id: 2 }).update({ code: 'A' })),
    ],
  },
  {
    name: '`transactional`, and `begin` with `commit`',
    checked: 'Yes',
    writes: [
      (em) => em.transactional((inside) => inside.execute(DUPLICATE)),
      async (em) => {
        await em.begin();
        await em.execute(DUPLICATE);
        await em.commit();
      },
    ],
  },
  {
    name: "The driver's own connection, or another Knex instance",
    checked: 'No',
    writes: [
      async (em) => {
        const { client } = em.getKnex();
        const connection = await client.acquireConnection();
        await (connection.exec?.(DUPLICATE) ?? new Promise((done) => connection.query(DUPLICATE, done)));
        await client.releaseConnection(connection);
      },
    ],
  },
];

describe("MikroORM's write paths", () => itHasTheTableOf('docs/orm/mikro-orm.md', PATHS));

describe.each(DIALECTS_AT_HAND)('MikroORM on %s', (dialect) => {
  let [store, orm, guarded] = [];
  beforeAll(async () => {
    store = await Store.create(dialect);
    orm = await ormAt(dialect, store.database.url);
    guarded = await guard(orm, RULES, { onWarning() {} });
  });
  afterAll(async () => {
    await orm.close();
    await store.database.drop();
  });

  for (const { writes, ...path } of PATHS)
    it(`${path.name}: ${path.checked}`, () => {
      const onForks = writes.map((write) => Object.assign((em) => write(em.fork()), { toString: () => String(write) }));
      return tryWritePath(
        { ...path, writes: onForks },
        orm.em,
        store,
        async () => (await audit(guarded.rules, store.database.url)).ok,
      );
    });

  it('still guards after reconnecting, and keeps the SQL out of the message', async () => {
    await store.reset();
    await orm.reconnect();
    const error = await failureOf(orm.em.fork().insert('Item', { project: 1, code: 'N', price: 0 }));
    expect(error.message).toBe('Item::Priced: the price must be above the discount');
  });

  it('validates a managed entity without loading or flushing it', async () => {
    await store.reset();
    const em = orm.em.fork();
    const item = await em.findOneOrFail('Item', 2);
    item.code = 'A';
    expect(Object.keys((await guarded.validate('Item', item, em)).fields)).toEqual(['project.client', 'code']);
    expect(item.tags.isInitialized()).toBe(false);
    await item.tags.load();
    item.code = 'B';
    item.tags.removeAll();
    expect((await guarded.validate('Item', item, em)).violations).toMatchObject([{ rule: 'Item::Tagged', id: 2 }]);
  });

  it.each([
    ['a flush', (em, entity) => em.persist(entity).flush()],
    ['a transaction', (em, entity) => em.transactional((inside) => void inside.persist(entity))],
  ])(
    'takes back the ids of entities that %s was refused for, so that saving them again overwrites nothing',
    async (_, save) => {
      await store.reset();
      const em = orm.em.fork();
      const mine = em.create('Project', { client: 'Mine', budget: 1, items: [{ code: 'A', price: 2 }] });
      await expect(save(em, mine)).rejects.toThrow('WithinBudget');
      await orm.em.fork().insert('Project', { client: 'Theirs', budget: 1 });
      await save(em, Object.assign(mine, { budget: 2 }));
      expect(await store.rows('SELECT client FROM project WHERE id > 4 ORDER BY id')).toEqual(['Theirs', 'Mine']);
      expect(await store.rows(`SELECT code FROM item WHERE project_id = ${mine.id}`)).toEqual(['A']);
    },
  );

  it('writes all of a refused flush once that is mended', async () => {
    await store.reset();
    const em = orm.em.fork();
    Object.assign(await em.findOneOrFail('Item', 1), { code: 'Z' });
    const added = em.create('Item', { project: 1, code: 'N', price: 0 });
    await expect(em.flush()).rejects.toThrow('Item::Priced');
    added.price = 1;
    await em.persist(added).flush();
    expect(await store.rows('SELECT code FROM item WHERE project_id = 1 ORDER BY id')).toEqual(['Z', 'B', 'N']);
  });

  it('refuses a second guard, and a check outside a transaction', async () => {
    await expect(guard(orm, RULES)).rejects.toThrow('guarded already');
    await expect(guarded.check(orm.em)).rejects.toThrow('check needs an open transaction');
  });
});
