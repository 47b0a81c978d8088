import { afterAll, beforeAll, beforeEach, describe, expect, it, onTestFinished } from 'vitest';
import type { DialectName } from '../../../src/code/dialects.js';
import { guard } from '../../../src/orm/prisma/index.js';
import { audit, retryTransaction } from '../../../src/sql.js';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { RULES, Store } from '../contract/schema.js';
import { itHasTheTableOf, tryWritePath, type WritePath } from '../contract/write-paths.js';
import { adapterFor, openPrisma } from './fixture.js';

type Orm = Awaited<ReturnType<typeof openPrisma>> & { bare; twin; isMysql: boolean };

const DUPLICATE = { projectId: 2, code: 'B', price: 1 };
const RENAMING = "UPDATE item SET code = 'A' WHERE id = 2";

const rename = (client, code = 'A') => client.item.update({ where: { id: 2 }, data: { code } });
const changeItems = (client, id, items) => client.project.update({ where: { id }, data: { items } });

const PATHS: WritePath<Orm>[] = [
  {
    name: '`create`, `update`, `upsert`, `delete`',
    checked: 'Yes',
    writes: [
      ({ prisma }) => prisma.item.create({ data: DUPLICATE, include: { project: true } }),
      ({ prisma }) => prisma.item.update({ where: { id: 1, code: 'A' }, data: { price: { multiply: 3 } } }),
      ({ prisma }) => prisma.item.upsert({ where: { id: 2 }, create: DUPLICATE, update: { code: 'A' } }),
      ({ prisma }) => prisma.item.delete({ where: { id: 3 }, select: { tags: true } }),
    ],
  },
  {
    name: '`createMany`, `updateMany`, `deleteMany`, and their `AndReturn` forms',
    checked: 'Yes',
    writes: [
      ({ prisma, isMysql }) => prisma.item[isMysql ? 'createMany' : 'createManyAndReturn']({ data: [DUPLICATE] }),
      ({ prisma, isMysql }) => prisma.item[isMysql ? 'updateMany' : 'updateManyAndReturn']({ data: { slot: 1 } }),
      ({ prisma }) =>
        prisma.item.updateMany({ where: { price: { gt: 29.5 }, slot: 2 }, data: { code: 'A' }, limit: 1 }),
      ({ prisma }) => prisma.item.deleteMany({ where: { project: { status: 'ACTIVE' } } }),
    ],
  },
  {
    name: 'Nested writes, at any depth',
    checked: 'Yes',
    writes: [
      ({ prisma }) => changeItems(prisma, 2, { createMany: { data: [{ code: 'B', price: 1 }] } }),
      ({ prisma }) => changeItems(prisma, 4, { connect: { id: 3 } }),
      ({ prisma }) => changeItems(prisma, 3, { deleteMany: {} }),
      ({ prisma }) =>
        changeItems(prisma, 1, { update: { where: { id: 2 }, data: { tags: { create: { label: 'steel' } } } } }),
      ({ prisma }) => prisma.item.update({ where: { id: 1 }, data: { project: { update: { budget: 1 } } } }),
    ],
  },
  {
    name: '`$transaction`, as a batch, interactive or nested',
    checked: 'Yes',
    writes: [
      ({ prisma }) => prisma.$transaction([rename(prisma, 'X'), rename(prisma)]),
      ({ prisma }) => prisma.$transaction((tx) => tx.$transaction((inner) => rename(inner))),
    ],
  },
  {
    name: '`$executeRaw`, `$queryRaw` and their `Unsafe` forms',
    checked: 'Yes',
    writes: [
      ({ prisma }) => prisma.$executeRaw`UPDATE item SET code = ${'A'} WHERE slot = ${2}`,
      ({ prisma }) => prisma.$queryRaw`DELETE FROM item WHERE id = ${3} RETURNING code`,
      ({ prisma }) => prisma.$executeRawUnsafe(RENAMING),
      ({ prisma }) => prisma.$queryRawUnsafe(RENAMING),
    ],
  },
  {
    name: 'A client made by `$extends`, or another with the same `adapter`',
    checked: 'Yes',
    writes: [
      ({ prisma }) => rename(prisma.$extends({ query: { $allOperations: ({ args, query }) => query(args) } })),
      ({ twin }) => rename(twin),
    ],
  },
  {
    name: 'A client with the bare driver adapter, or any other connection',
    checked: 'No',
    writes: [({ bare }) => rename(bare)],
  },
];

function describeOn(dialect: DialectName): void {
  let store: Store;
  let orm: Orm;
  beforeAll(async () => {
    store = await Store.create(dialect);
    const { url } = store.database;
    const opened = await openPrisma({ dialect, url, rules: RULES, options: { onWarning() {} } });
    const [bare, twin] = [adapterFor(url), opened.guarded.adapter].map(
      (adapter) => new opened.PrismaClient({ adapter }),
    );
    orm = { ...opened, bare, twin, isMysql: dialect === 'mysql' };
  });
  beforeEach(() => store.reset());
  afterAll(async () => {
    for (const client of [orm?.prisma, orm?.bare, orm?.twin]) await client?.$disconnect();
    await store.database.drop();
  });

  it.each(PATHS)('$name: $checked', (path) =>
    tryWritePath(path, orm, store, async () => (await audit(orm.guarded.rules, store.database.url)).ok),
  );

  it('gives the results and errors that Prisma gives without the guard', async () => {
    const resultsOf = async (client) => {
      await store.reset();
      return [
        await client.item.create({ data: { ...DUPLICATE, id: 9, code: 'X' } }),
        await client.item.updateMany({ where: { projectId: 1 }, data: { price: 20 } }),
        await client.$executeRaw`UPDATE item SET code = 'Y' WHERE id = 9`,
        await client.$queryRaw`UPDATE item SET code = 'Z' WHERE id = 9`,
        await client.item.delete({ where: { id: 9 } }),
        (await failureOf(client.item.create({ data: { ...DUPLICATE, id: 1, code: 'X' } }))).code,
        (await failureOf(client.item.delete({ where: { id: 9 } }))).code,
      ];
    };
    expect(await resultsOf(orm.prisma)).toEqual(await resultsOf(orm.bare));
  });

  it('does not undo, with a refused save, those beside it', async () => {
    const { prisma } = orm;
    const saves = [
      rename(prisma),
      prisma.tag.create({ data: { label: 'oak' } }),
      retryTransaction(() => changeItems(prisma, 3, { deleteMany: {} })),
      prisma.tag.create({ data: { label: 'tin' } }),
    ];
    const outcomes = await Promise.all(saves.map(failureOf));
    expect(outcomes.map(brokenRules)).toEqual([['Item::CodePerClient'], [], ['Project::Started'], []]);
    expect(await store.rows('SELECT label FROM tag WHERE id > 3 ORDER BY 1')).toEqual(['oak', 'tin']);
  });

  it('is still guarded after a $disconnect', async () => {
    for (const client of [orm.prisma, orm.twin]) await client.$disconnect();
    expect((await orm.guarded.validate('Item', DUPLICATE)).ok).toBe(false);
    expect(brokenRules(await failureOf(rename(orm.prisma)))).toEqual(['Item::CodePerClient']);
  });

  it("validates Prisma's own forms of data", async () => {
    const broken = async (data) => (await orm.guarded.validate('Item', data)).violations.map(({ rule }) => rule);
    const item = { code: 'X', price: new orm.Prisma.Decimal('1.50'), project: { connect: { id: 2 } } };
    expect(await broken(item)).toEqual([]);
    expect(await broken({ ...item, tags: { connect: { id: 1 }, create: { label: 'steel' } } })).toEqual([
      'Item::Labels',
    ]);
    expect(await broken({ id: 1, price: { set: 5 } })).toEqual(['Item::Priced']);
    expect(await broken({ id: 2, tags: { set: [] } })).toEqual(['Item::Tagged']);
    expect(await broken(await orm.prisma.item.findFirst({ include: { project: true, tags: true } }))).toEqual([]);
    const { unchecked } = await orm.guarded.validate('Item', { id: 1, price: { increment: 5 } });
    expect(unchecked).toContain('Item::Priced');
    await expect(broken({ ...item, tags: { create: { id: 9, label: 'oak' } } })).rejects.toThrow('leave out the id');
    await expect(broken({ id: 1, tags: { connect: { id: 2 } } })).rejects.toThrow('give the whole list');
  });

  it('says what is wrong with a call', async () => {
    const { guarded, schema, prisma, bare } = orm;
    await expect(guard(guarded.adapter, RULES, { schema })).rejects.toThrow('guarded already');
    await expect(guard(prisma, RULES, { schema })).rejects.toThrow('not a driver adapter');
    await expect(guard(adapterFor(store.database.url), RULES)).rejects.toThrow('schema is needed');
    await expect(guarded.check(prisma)).rejects.toThrow('needs a transaction');
    await expect(bare.$transaction((tx) => guarded.check(tx))).rejects.toThrow("does not use the guard's adapter");
    await expect(guarded.validate('item', {})).rejects.toThrow("did you mean 'Item'");
  });

  it('refuses a driver adapter that it does not know, with a pointer to enforce', async () => {
    const other = Object.assign(adapterFor(store.database.url), { adapterName: '@prisma/adapter-d1' });
    await expect(guard(other, RULES, { schema: orm.schema })).rejects.toThrow(/cannot be guarded.*enforce/s);
  });

  it.runIf(dialect === 'sqlite')('refuses a raw BEGIN, which every caller would join', async () => {
    await expect(orm.prisma.$executeRaw`BEGIN`).rejects.toThrow('use $transaction');
    await rename(orm.prisma, 'X');
    expect(await store.rows('SELECT code FROM item WHERE id = 2')).toEqual(['X']);
  });

  it.runIf(dialect === 'postgres')('runs every transaction as serializable if told that all are', async () => {
    const options = { isolation: 'serializable', onWarning() {} } as const;
    const { prisma } = await openPrisma({ dialect, url: store.database.url, rules: RULES, options });
    onTestFinished(() => prisma.$disconnect());
    expect(brokenRules(await failureOf(rename(prisma)))).toEqual(['Item::CodePerClient']);
    expect(brokenRules(await failureOf(changeItems(prisma, 3, { deleteMany: {} })))).toEqual(['Project::Started']);
  });
}

export function describeWrites(dialects: readonly DialectName[]): void {
  describe('the write paths', () => itHasTheTableOf('docs/orm/prisma.md', PATHS));
  for (const dialect of dialects)
    describe.runIf(DIALECTS_AT_HAND.includes(dialect))(`a client on ${dialect}`, () => describeOn(dialect));
}
