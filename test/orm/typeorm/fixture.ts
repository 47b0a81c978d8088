import { DataSource, type EntityManager, EntitySchema } from 'typeorm';
import type { DialectName } from '../../../src/code/dialects.js';
import { guard } from '../../../src/orm/typeorm/index.js';
import type { Fixture, Writes } from '../contract/fixture.js';

export const id = { type: Number, primary: true, generated: true } as const;
const money = { type: 'decimal', precision: 10, scale: 2 } as const;

const ENTITIES = () => [
  new EntitySchema({
    name: 'Project',
    columns: {
      id,
      client: { type: String },
      status: { type: 'simple-enum', enum: ['DRAFT', 'ACTIVE'], enumName: 'Status', default: 'DRAFT' },
      budget: money,
    },
    relations: { items: { type: 'one-to-many', target: 'Item', inverseSide: 'project', cascade: true } },
  }),
  new EntitySchema({
    name: 'Item',
    columns: {
      id,
      projectId: { type: Number, name: 'project_id' },
      code: { type: String },
      slot: { type: Number, nullable: true },
      price: money,
      discount: { ...money, default: 0 },
      featured: { type: Boolean, default: false },
    },
    relations: {
      project: {
        type: 'many-to-one',
        target: 'Project',
        inverseSide: 'items',
        joinColumn: { name: 'project_id' },
        nullable: false,
      },
      tags: {
        type: 'many-to-many',
        target: 'Tag',
        inverseSide: 'items',
        joinTable: { name: '_ItemToTag', joinColumn: { name: 'A' }, inverseJoinColumn: { name: 'B' } },
      },
    },
  }),
  new EntitySchema({
    name: 'Tag',
    columns: { id, label: { type: String } },
    relations: { items: { type: 'many-to-many', target: 'Item', inverseSide: 'tags' } },
  }),
];

export function dataSourceAt(
  dialect: DialectName,
  url: string,
  options: object = { entities: ENTITIES() },
): Promise<DataSource> {
  const connection = {
    postgres: { type: 'postgres', url, installExtensions: false, extra: { options: '-c synchronous_commit=off' } },
    mysql: { type: 'mariadb', url },
    sqlite: {
      type: 'better-sqlite3',
      database: url.slice('sqlite:'.length),
      prepareDatabase: (file) => file.pragma('synchronous = OFF'),
    },
  };
  return new DataSource({ ...connection[dialect], ...options }).initialize();
}

const writesOf = (manager: EntityManager, guarded): Writes => ({
  createItem: async (item) => (await manager.save('Item', { ...item })).id,
  createItems: (items) => manager.save('Item', items),
  createProject: (project, items) => manager.save('Project', { ...project, items }),
  updateItem: (id, changes) => manager.save('Item', { id, ...changes }),
  updateItems: (changes) => manager.save('Item', changes),
  updateProject: (id, changes) => manager.update('Project', id, changes),
  updateTag: (id, label) => manager.save('Tag', { id, label }),
  link: (item, tag) => manager.createQueryBuilder().relation('Item', 'tags').of(item).add(tag),
  unlink: (item, tag) => manager.createQueryBuilder().relation('Item', 'tags').of(item).remove(tag),
  setTags: (id, tags) => manager.save('Item', { id, tags: tags.map((id) => ({ id })) }),
  deleteItem: (id) => manager.remove('Item', { id }),
  deleteTag: (id) => manager.delete('Tag', id),
  setPrices: (projectId, price) => manager.update('Item', { projectId }, { price }),
  deleteItems: (projectId) => manager.delete('Item', { projectId }),
  upsertItem: (item) => upsert(manager, item),
  raisePrices: (projectId, amount) =>
    manager
      .createQueryBuilder()
      .update('Item')
      .set({ price: () => 'price + :amount' })
      .where({ projectId })
      .setParameters({ amount })
      .execute(),
  raw: (text) => manager.query(text),
  validateItem: (item) => guarded.validate('Item', item, manager),
  validateProject: (project, items) => guarded.validate('Project', { ...project, items }, manager),
});

/** On PostgreSQL, TypeORM leaves a generated id out of an INSERT unless the columns are listed. */
function upsert(manager: EntityManager, item) {
  const insert = manager.createQueryBuilder().insert().into('Item', Object.keys(item)).values(item);
  return insert.orUpdate(['project_id', 'code', 'price'], ['id']).execute();
}

export const fixture: Fixture = async ({ dialect, url, rules, options }) => {
  const dataSource = await dataSourceAt(dialect, url);
  const guarded = await guard(dataSource, rules, options).catch(async (error) => {
    await dataSource.destroy();
    throw error;
  });
  return {
    ...writesOf(dataSource.manager, guarded),
    guard: guarded,
    transaction: (work) =>
      dataSource.transaction((manager) =>
        work({
          ...writesOf(manager, guarded),
          check: () => guarded.check(manager),
          savepoint: (inner) => manager.transaction((nested) => inner(writesOf(nested, guarded))),
        }),
      ),
    close: () => dataSource.destroy(),
  };
};
