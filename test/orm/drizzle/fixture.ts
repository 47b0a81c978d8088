import { and, eq, sql } from 'drizzle-orm';
import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { drizzle as onPostgres } from 'drizzle-orm/node-postgres';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { guard } from '../../../src/orm/drizzle/index.js';
import type { Fixture, Writes } from '../contract/fixture.js';
import { schemaFor } from './schema.js';

/** Not yet guarded. */
export async function openDrizzle(dialect: string, url: string, { isPool = true } = {}) {
  const schema = schemaFor(dialect);
  if (dialect === 'mysql') {
    const client = isPool ? mysql.createPool(url) : await mysql.createConnection(url);
    return { ...schema, db: onMysql(client, { schema, mode: 'planetscale' }), close: () => client.end() };
  }
  const client = isPool ? new pg.Pool({ connectionString: url }) : new pg.Client(url);
  if (!isPool) await client.connect();
  // A pool ends before its connections have, and dropping the database then breaks them.
  client.on('error', () => {});
  return { ...schema, db: onPostgres(client, { schema }), close: () => client.end() };
}

function writesOn(db, schema, dialect: string, guarded, transaction?): Writes {
  const { projects, items, tags, itemTags } = schema;
  const insertOne = async (on, table, values) => {
    const insert = on.insert(table).values(values);
    return (await (dialect === 'mysql' ? insert.$returningId() : insert.returning({ id: table.id })))[0].id;
  };
  const change = (on, table, id, values) => on.update(table).set(values).where(eq(table.id, id));
  const changeItemsOf = (projectId, values) => db.update(items).set(values).where(eq(items.projectId, projectId));
  const writes = {
    createItem: (item) => insertOne(db, items, item),
    createItems: (rows) => db.insert(items).values(rows),
    createProject: (project, rows) =>
      db.transaction(async (tx) => {
        const projectId = await insertOne(tx, projects, project);
        if (rows.length > 0) await tx.insert(items).values(rows.map((row) => ({ ...row, projectId })));
      }),
    updateItem: (id, values) => change(db, items, id, values),
    updateItems: (changes) =>
      db.transaction(async (tx) => {
        for (const { id, ...values } of changes) await change(tx, items, id, values);
      }),
    updateProject: (id, values) => change(db, projects, id, values),
    updateTag: (id, label) => change(db, tags, id, { label }),
    link: (itemId, tagId) => db.insert(itemTags).values({ itemId, tagId }),
    unlink: (itemId, tagId) => db.delete(itemTags).where(and(eq(itemTags.itemId, itemId), eq(itemTags.tagId, tagId))),
    setTags: (itemId, tagIds) =>
      db.transaction(async (tx) => {
        await tx.delete(itemTags).where(eq(itemTags.itemId, itemId));
        if (tagIds.length > 0) await tx.insert(itemTags).values(tagIds.map((tagId) => ({ itemId, tagId })));
      }),
    deleteItem: (id) => db.delete(items).where(eq(items.id, id)),
    deleteTag: (id) => db.delete(tags).where(eq(tags.id, id)),
    setPrices: (projectId, price) => changeItemsOf(projectId, { price }),
    deleteItems: (projectId) => db.delete(items).where(eq(items.projectId, projectId)),
    upsertItem({ id, ...set }) {
      const insert = db.insert(items).values({ id, ...set });
      return dialect === 'mysql'
        ? insert.onDuplicateKeyUpdate({ set })
        : insert.onConflictDoUpdate({ target: items.id, set });
    },
    raisePrices: (projectId, amount) => changeItemsOf(projectId, { price: sql`${items.price} + ${amount}` }),
    raw: (text) => db.execute(text),
    validateItem: (item) => guarded.validate(items, item, transaction),
    validateProject: (project, rows) => guarded.validate(projects, { ...project, items: rows }, transaction),
  };
  // A builder runs each time that it is awaited.
  return Object.fromEntries(Object.entries(writes).map(([name, write]) => [name, async (...given) => write(...given)]));
}

export const fixture: Fixture = async ({ dialect, url, rules, options }) => {
  const { db, close, ...schema } = await openDrizzle(dialect, url);
  const guarded = await guard(db, rules, options).catch(async (error) => {
    await close();
    throw error;
  });
  const inside = (tx) => writesOn(tx, schema, dialect, guarded, tx);
  return {
    ...writesOn(db, schema, dialect, guarded),
    guard: guarded,
    transaction: (work) =>
      db.transaction((tx) =>
        work({
          ...inside(tx),
          check: () => guarded.check(tx),
          savepoint: (inner) => tx.transaction((nested) => inner(inside(nested))),
        }),
      ),
    close,
  };
};
