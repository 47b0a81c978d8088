import { AsyncLocalStorage } from 'node:async_hooks';
import { Sequelize, UniqueConstraintError } from 'sequelize';
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from 'vitest';
import { guard } from '../../../src/orm/sequelize/index.js';
import { audit } from '../../../src/sql.js';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { RULES, Store } from '../contract/schema.js';
import { itHasTheTableOf, tryWritePath, type WritePath } from '../contract/write-paths.js';
import { defineModels, sequelizeAt } from './fixture.js';

const duplicate = { projectId: 2, code: 'B', price: 1 };
const DUPLICATE = "UPDATE item SET code = 'A' WHERE id = 2";

type Orm = ReturnType<typeof defineModels> & { sequelize: Sequelize };

const PATHS: WritePath<Orm>[] = [
  {
    name: '`create`, `save`, `update`, `increment`, `decrement` and `destroy`, on a model or an instance',
    checked: 'Yes',
    writes: [
      ({ Item }) => Item.build(duplicate).save(),
      ({ Item }) => Item.unscoped().update({ slot: 7 }, { where: { projectId: 1 }, individualHooks: true }),
      async ({ Item }) => (await Item.findByPk(1)).increment('price', { by: 41 }),
      ({ Project }) => Project.decrement({ budget: 41 }, { where: { id: 1 } }),
      ({ Item }) => Item.destroy({ where: {}, individualHooks: true }),
      ({ Item }) => Item.destroy({ where: { projectId: 3 }, limit: 1 }),
    ],
  },
  {
    name: '`bulkCreate`, `upsert`, `findOrCreate`, `findCreateFind`',
    checked: 'Yes',
    writes: [
      ({ Item }) => Item.bulkCreate([{ ...duplicate, code: 'C' }, duplicate], { individualHooks: true }),
      ({ Item }) => Item.bulkCreate([{ ...duplicate, id: 1 }], { updateOnDuplicate: ['code'] }),
      ({ Item }) => Item.bulkCreate([duplicate], { ignoreDuplicates: true, returning: false }),
      ({ Item }) => Item.upsert(duplicate),
      ({ Item }) => Item.findOrCreate({ where: duplicate }),
      ({ Item }) => Item.findOrCreate({ where: { ...duplicate, code: 'C', price: 0 } }),
      ({ Item }) => Item.findCreateFind({ where: duplicate }),
    ],
  },
  {
    name: 'A create with `include`, and the `set…`, `add…`, `remove…` and `create…` of an association',
    checked: 'Yes',
    writes: [
      ({ Project }) =>
        Project.bulkCreate([{ client: 'Acme', budget: 9, items: [{ code: 'B', price: 1 }] }], { include: 'items' }),
      ({ Item }) => Item.create({ ...duplicate, code: 'C', price: 0, tags: [{ label: 'a' }] }, { include: 'tags' }),
      ({ Item }) =>
        Item.create({ ...duplicate, code: 'C', tags: [{ label: 'a' }, { label: 'a' }] }, { include: 'tags' }),
      async ({ Item }) => (await Item.findByPk(1)).setTags([1, 2]),
      async ({ Item }) => (await Item.findByPk(1)).createTag({ label: 'wood' }),
      async ({ Item }) => (await Item.findByPk(3)).createProject({ client: 'Dune', budget: 99 }),
      async ({ Project }) => (await Project.findByPk(2)).addItem(3),
      async ({ Tag }) => (await Tag.findByPk(1)).removeItems([1, 2]),
    ],
  },
  {
    name: 'Any of these with `hooks: false` or `validate: false`',
    checked: 'Yes',
    writes: [({ Item }) => Item.create(duplicate, { hooks: false, validate: false })],
  },
  {
    name: '`sequelize.query` and the query interface',
    checked: 'Yes',
    writes: [
      ({ sequelize }) => sequelize.query('UPDATE item SET code = $code WHERE id = 2', { bind: { code: 'A' } }),
      ({ sequelize }) => sequelize.query('UPDATE item SET code = ? WHERE id = 2', { replacements: ['A'] }),
      ({ sequelize }) => sequelize.getQueryInterface().bulkInsert('item', [{ project_id: 2, code: 'B', price: 1 }]),
    ],
  },
  {
    name: "The driver's own connection, or another instance of Sequelize",
    checked: 'No',
    writes: [
      async ({ sequelize: { connectionManager } }) => {
        const connection = await connectionManager.getConnection({ type: 'write' });
        await (connection.promise?.() ?? connection).query(DUPLICATE);
        connectionManager.releaseConnection(connection);
      },
    ],
  },
];

describe("Sequelize's write paths", () => itHasTheTableOf('docs/orm/sequelize.md', PATHS));

/** The part of cls-hooked that Sequelize uses. */
function namespace() {
  const storage = new AsyncLocalStorage<Map<string, unknown>>();
  return {
    run: (work) => storage.run(new Map(storage.getStore()), work),
    bind: (work) => work,
    get: (key) => storage.getStore()?.get(key),
    set: (key, value) => storage.getStore()?.set(key, value),
  };
}

const SET_UPS = [
  ['postgres', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
];

describe.each(SET_UPS.filter(([, dialect]) => DIALECTS_AT_HAND.includes(dialect)))(
  "Sequelize's dialect %s",
  (name, dialect) => {
    let [store, sequelize, guarded, Project, Item, Tag] = [];
    const broken = async (write) => brokenRules(await failureOf(write));
    const labels = () => store.rows('SELECT label FROM tag WHERE id > 3 ORDER BY label');
    beforeAll(async () => {
      store = await Store.create(dialect);
      sequelize = sequelizeAt(store.database.url.replace(/^\w+/, name));
      ({ Project, Item, Tag } = defineModels(sequelize));
      guarded = await guard(sequelize, RULES, { onWarning() {} });
    });
    beforeEach(() => store.reset());
    afterEach(() => {
      for (const hook of ['afterCreate', 'beforeCreate'])
        for (const model of [Project, Tag]) model.removeHook(hook, 'test');
      Sequelize._cls = undefined;
      vi.restoreAllMocks();
    });
    afterAll(async () => {
      await sequelize.close();
      await store.database.drop();
    });

    for (const path of PATHS)
      it(`${path.name}: ${path.checked}`, () =>
        tryWritePath(
          path,
          { sequelize, Project, Item, Tag },
          store,
          async () => (await audit(guarded.rules, store.database.url)).ok,
        ));

    it('keeps the connection after a refused commit, and runs no afterCommit hook', async () => {
      const [warn, destroy, after] = [
        vi.spyOn(console, 'warn'),
        vi.spyOn(sequelize.connectionManager, 'destroyConnection'),
        vi.fn(),
      ];
      const attempt = async (price: number) => {
        const transaction = await sequelize.transaction();
        transaction.afterCommit(after);
        await Item.update({ price }, { where: { id: 1 }, transaction });
        await transaction.commit();
      };
      expect(await broken(attempt(71))).toEqual(['Project::WithinBudget']);
      for (const spy of [warn, destroy, after]) expect(spy).not.toHaveBeenCalled();
      await attempt(70);
      expect(after).toHaveBeenCalledOnce();
    });

    it('lets the usual catch block roll back after a refused commit', async () => {
      const transaction = await sequelize.transaction();
      await Item.update({ price: 71 }, { where: { id: 1 }, transaction });
      expect(await broken(transaction.commit())).toEqual(['Project::WithinBudget']);
      await transaction.rollback();
      expect(sequelize.connectionManager.pool.using).toBe(0);
    });

    it('saves an instance in full once it is mended', async () => {
      const [fresh, stored] = [Item.build(duplicate), (await Item.findByPk(1)).set({ code: 'B', slot: 9 })];
      for (const [index, item] of [fresh, stored].entries()) {
        expect(await broken(item.save())).toEqual(['Item::CodePerClient']);
        await item.set({ code: `N${index}` }).save();
      }
      expect(await store.rows("SELECT code, slot FROM item WHERE code LIKE 'N%' ORDER BY code")).toEqual([
        'N0 null',
        'N1 9',
      ]);
    });

    it("takes what a hook writes into the save's transaction, though it passes none", async () => {
      Project.addHook('afterCreate', 'test', async ({ id, client }) => {
        await Tag.findOrCreate({ where: { label: client } });
        await sequelize.transaction((transaction) =>
          Item.create({ projectId: id, code: 'B', price: 1 }, { transaction }),
        );
      });
      expect(await broken(Project.create({ client: 'Acme', status: 'ACTIVE', budget: 5 }))).toEqual([
        'Item::CodePerClient',
      ]);
      await Project.create({ client: 'Dune', status: 'ACTIVE', budget: 5 });
      expect(await labels()).toEqual(['Dune']);
    });

    it('stores no sibling of a nested create that fails', async () => {
      const tags = [{ label: null }, { label: 'a' }, { label: 'b' }];
      await expect(Item.create({ ...duplicate, code: 'C', tags }, { include: 'tags' })).rejects.toThrow(
        'cannot be null',
      );
      expect(sequelize.connectionManager.pool.using).toBe(0);
      expect(await labels()).toEqual([]);
    });

    it('joins the transaction of CLS', async () => {
      Sequelize.useCLS(namespace());
      const work = (tagId: number) =>
        sequelize.transaction(async () => {
          await Tag.create({ label: `for ${tagId}` });
          const item = await Item.findByPk(2);
          await item.setTags([]);
          expect(await broken(guarded.check())).toEqual(['Item::Tagged']);
          if (tagId) await item.addTag(tagId);
        });
      expect(await broken(work(0))).toEqual(['Item::Tagged']);
      await work(3);
      expect(await labels()).toEqual(['for 3']);
    });

    it('lets findOrCreate outlive a duplicate key', async () => {
      const other = () => store.execute("INSERT INTO tag (id, label) VALUES (9, 'theirs')");
      Tag.addHook('beforeCreate', 'test', other);
      const [tag, isNew] = await Tag.findOrCreate({ where: { id: 9 }, defaults: { label: 'ours' } });
      expect([tag.label, isNew]).toEqual(['theirs', false]);
    });

    it("leaves other errors as Sequelize's own", async () => {
      await expect(Tag.create({ id: 1, label: 'x' })).rejects.toBeInstanceOf(UniqueConstraintError);
    });

    it('refuses a second guard, and a check outside a transaction', async () => {
      await expect(guard(sequelize, RULES)).rejects.toThrow('guarded already');
      await expect(guarded.check()).rejects.toThrow('check needs an open transaction');
    });
  },
);
