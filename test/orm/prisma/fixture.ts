import { PrismaBetterSqlite3 } from '@prisma/adapter-better-sqlite3';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { PrismaPg } from '@prisma/adapter-pg';
import { guard } from '../../../src/orm/prisma/index.js';
import { otherMysqlClients } from '../contract/drivers.js';
import type { Fixture, Setup, Writes } from '../contract/fixture.js';
import { clientFor } from './generate.js';

const CLIENTS = {
  postgres: clientFor('contract.prisma'),
  mysql: clientFor('contract.prisma', (text) => text.replace('postgresql', 'mysql')),
  sqlite: clientFor('contract.prisma', (text) => text.replace('postgresql', 'sqlite').replace(/@db\..*/g, '')),
};

export function adapterFor(url: string) {
  if (url.startsWith('sqlite:')) return new PrismaBetterSqlite3({ url: url.replace('sqlite:', 'file:') });
  return url.startsWith('mysql:') ? new PrismaMariaDb(`${url}?connectionLimit=4`) : new PrismaPg(url);
}

// A busy machine can take longer than Prisma's few seconds.
const transactionOptions = { maxWait: 60_000, timeout: 60_000 };

export async function openPrisma({ dialect, url, rules, options }: Setup) {
  const { schema, PrismaClient, Prisma } = await CLIENTS[dialect]();
  const guarded = await guard(adapterFor(url), rules, { ...options, schema });
  return {
    guarded,
    schema,
    Prisma,
    PrismaClient,
    prisma: new PrismaClient({ adapter: guarded.adapter, transactionOptions }),
  };
}

function writesOn(client, guarded, transaction?): Writes {
  const { item, project, tag } = client;
  const changeItem = (id, data) => item.update({ where: { id }, data });
  return {
    createItem: async (data) => (await item.create({ data })).id,
    createItems: (data) => item.createMany({ data }),
    createProject: (data, create) => project.create({ data: { ...data, items: { create } } }),
    updateItem: changeItem,
    updateItems: (changes) => client.$transaction(changes.map(({ id, ...data }) => changeItem(id, data))),
    updateProject: (id, data) => project.update({ where: { id }, data }),
    updateTag: (id, label) => tag.update({ where: { id }, data: { label } }),
    link: (itemId, id) => changeItem(itemId, { tags: { connect: { id } } }),
    unlink: (itemId, id) => changeItem(itemId, { tags: { disconnect: { id } } }),
    setTags: (itemId, ids) => changeItem(itemId, { tags: { set: ids.map((id) => ({ id })) } }),
    deleteItem: (id) => item.delete({ where: { id } }),
    deleteTag: (id) => tag.delete({ where: { id } }),
    setPrices: (projectId, price) => item.updateMany({ where: { projectId }, data: { price } }),
    deleteItems: (projectId) => item.deleteMany({ where: { projectId } }),
    upsertItem: ({ id, ...data }) => item.upsert({ where: { id }, create: { id, ...data }, update: data }),
    raisePrices: (projectId, increment) => item.updateMany({ where: { projectId }, data: { price: { increment } } }),
    raw: (text) => client.$executeRawUnsafe(text),
    validateItem: (data) => guarded.validate('Item', data, transaction),
    validateProject: (data, create) => guarded.validate('Project', { ...data, items: { create } }, transaction),
  };
}

/** The driver does not export its classes. */
async function listenToMariaDb(url: string) {
  const adapter = await adapterFor(url).connect();
  const pool = adapter.underlyingDriver();
  const connection = await pool.getConnection();
  for (const client of [pool, connection]) otherMysqlClients.add(Object.getPrototypeOf(client));
  await connection.release();
  await adapter.dispose();
}

export const fixture: Fixture = async (setup) => {
  if (setup.dialect === 'mysql' && otherMysqlClients.size === 0) await listenToMariaDb(setup.url);
  const { prisma, guarded } = await openPrisma(setup);
  return {
    ...writesOn(prisma, guarded),
    guard: guarded,
    transaction: (work) =>
      prisma.$transaction((tx) =>
        work({
          ...writesOn(tx, guarded, tx),
          check: () => guarded.check(tx),
          savepoint: (inner) => tx.$transaction((nested) => inner(writesOn(nested, guarded, nested))),
        }),
      ),
    close: () => prisma.$disconnect(),
  };
};
