import { MikroORM as Sqlite } from '@mikro-orm/better-sqlite';
import { DecimalType, EntitySchema, raw } from '@mikro-orm/core';
import { MikroORM as MariaDb } from '@mikro-orm/mariadb';
import { MikroORM as Postgres } from '@mikro-orm/postgresql';
import { guard } from '../../../src/orm/mikro-orm/index.js';
import type { Fixture, Writes } from '../contract/fixture.js';

export const id = { type: 'number', primary: true };
const money = { type: new DecimalType('number'), precision: 10, scale: 2 };

const ENTITIES = () => [
  new EntitySchema({
    name: 'Project',
    properties: {
      id,
      client: { type: 'string' },
      status: { enum: true, items: ['DRAFT', 'ACTIVE'], nativeEnumName: 'Status', default: 'DRAFT' },
      budget: money,
      items: { kind: '1:m', entity: 'Item', mappedBy: 'project' },
    },
  }),
  new EntitySchema({
    name: 'Item',
    properties: {
      id,
      project: { kind: 'm:1', entity: 'Project', inversedBy: 'items' },
      code: { type: 'string' },
      slot: { type: 'number', nullable: true },
      price: money,
      discount: { ...money, default: 0 },
      featured: { type: 'boolean', default: false },
      tags: {
        kind: 'm:n',
        entity: 'Tag',
        inversedBy: 'items',
        pivotTable: '_ItemToTag',
        joinColumn: 'A',
        inverseJoinColumn: 'B',
      },
    },
  }),
  new EntitySchema({
    name: 'Tag',
    properties: { id, label: { type: 'string' }, items: { kind: 'm:n', entity: 'Item', mappedBy: 'tags' } },
  }),
];

export function ormAt(dialect, url, options: object = { entities: ENTITIES() }) {
  const common = { allowGlobalContext: true, ...options };
  if (dialect === 'sqlite') return Sqlite.init({ dbName: url.slice('sqlite:'.length), ...common });
  if (dialect === 'mysql') return MariaDb.init({ clientUrl: url, ...common });
  return Postgres.init({
    clientUrl: url,
    driverOptions: { connection: { options: '-c synchronous_commit=off' } },
    ...common,
  });
}

const withProject = ({ projectId, ...rest }) => (projectId === undefined ? rest : { ...rest, project: projectId });

/** `manager` gives an entity manager with nothing loaded. */
function writesOf(manager, guarded): Writes {
  async function flushing(change) {
    const em = manager();
    const result = await change(em);
    await em.flush();
    return result;
  }
  const withTags = (id, change) =>
    flushing(async (em) => change((await em.findOneOrFail('Item', id, { populate: ['tags'] })).tags, em));
  return {
    createItem: async (item) => (await flushing((em) => em.create('Item', withProject(item)))).id,
    createItems: (items) => flushing((em) => items.map((item) => em.create('Item', withProject(item)))),
    createProject: (project, items) => flushing((em) => em.create('Project', { ...project, items })),
    updateItem: (id, changes) => flushing((em) => em.assign(em.getReference('Item', id), withProject(changes))),
    updateItems: (changes) =>
      flushing((em) => changes.map(({ id, ...rest }) => em.assign(em.getReference('Item', id), rest))),
    updateProject: (id, changes) => flushing((em) => em.assign(em.getReference('Project', id), changes)),
    updateTag: (id, label) => manager().nativeUpdate('Tag', id, { label }),
    link: (item, tag) => withTags(item, (tags, em) => tags.add(em.getReference('Tag', tag))),
    unlink: (item, tag) => withTags(item, (tags, em) => tags.remove(em.getReference('Tag', tag))),
    setTags: (item, ids) => withTags(item, (tags, em) => tags.set(ids.map((id) => em.getReference('Tag', id)))),
    deleteItem: (id) => flushing((em) => em.remove(em.getReference('Item', id))),
    deleteTag: (id) => manager().nativeDelete('Tag', id),
    setPrices: (project, price) => manager().nativeUpdate('Item', { project }, { price }),
    deleteItems: (project) => manager().nativeDelete('Item', { project }),
    upsertItem: (item) => manager().upsert('Item', withProject(item)),
    raisePrices: (project, amount) =>
      manager()
        .qb('Item')
        .update({ price: raw('price + ?', [amount]) })
        .where({ project })
        .execute(),
    raw: (text) => manager().execute(text),
    validateItem: (item) => guarded.validate('Item', withProject(item), manager()),
    validateProject: (project, items) => guarded.validate('Project', { ...project, items }, manager()),
  };
}

export const fixture: Fixture = async ({ dialect, url, rules, options }) => {
  const orm = await ormAt(dialect, url);
  const guarded = await guard(orm, rules, options).catch(async (error) => {
    await orm.close();
    throw error;
  });
  const inside = (em) => writesOf(() => em.fork({ keepTransactionContext: true }), guarded);
  return {
    ...inside(orm.em),
    guard: guarded,
    transaction: (work) =>
      orm.em.fork().transactional((em) =>
        work({
          ...inside(em),
          check: () => guarded.check(em),
          savepoint: (inner) => em.transactional((nested) => inner(inside(nested))),
        }),
      ),
    close: () => orm.close(),
  };
};
