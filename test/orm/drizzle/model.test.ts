import { relations } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import { drizzle as onMysql } from 'drizzle-orm/mysql2';
import { drizzle } from 'drizzle-orm/node-postgres';
import * as pg from 'drizzle-orm/pg-core';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { drizzle as onSqlite } from 'drizzle-orm/sqlite-proxy';
import { describe, expect, test } from 'vitest';
import { modelOf } from '../../../src/orm/drizzle/index.js';

const { integer, pgTable, primaryKey, text } = pg;

const definitionOf = (schema, options = {}) => modelOf(drizzle.mock({ schema, ...options })).toJSON();
const classesOf = (schema, options = {}) => definitionOf(schema, options).classes;
const id = () => integer().primaryKey();

test('classes are named after the exports, and columns follow the casing option', () => {
  const orderLinesTable = pg.pgSchema('shop').table('lines', { id: id(), unitCost: integer(), sku: text('SKU') });
  expect(classesOf({ orderLinesTable })).toEqual({
    OrderLine: {
      table: 'lines',
      schema: 'shop',
      properties: {
        id: 'Integer',
        unitCost: { type: 'Integer?', column: 'unitCost' },
        sku: { type: 'String?', column: 'SKU' },
      },
    },
  });
  expect(classesOf({ orderLinesTable }, { casing: 'snake_case' }).OrderLine.properties.unitCost).toBe('Integer?');
});

describe('types', () => {
  function expectTypes(table, open, cases) {
    const columns = Object.fromEntries(cases.map(([column], index) => ['x'.repeat(index + 1), column.notNull()]));
    const { properties } = modelOf(open({ rows: table('rows', columns) })).toJSON().classes.Row;
    expect(Object.values(properties)).toEqual(cases.map(([, type]) => type));
  }

  test('of PostgreSQL', () =>
    expectTypes(pgTable, (schema) => drizzle.mock({ schema }), [
      [pg.bigserial({ mode: 'bigint' }), 'Integer'],
      [pg.numeric({ precision: 8, scale: 2 }), 'Decimal(8,2)'],
      [pg.numeric(), 'Decimal'],
      [pg.doublePrecision(), 'Real'],
      [pg.uuid(), 'String'],
      [pg.date(), 'Date'],
      [pg.timestamp({ withTimezone: true, precision: 3 }), 'DateTime'],
      [pg.customType({ dataType: () => 'citext' })(), 'String'],
      [pg.pgEnum('mood', ['up', 'down'])().array(), 'Sequence(Mood?)'],
      [text().array(), 'Sequence(String?)'],
      [integer().array().array(), 'Unsupported'],
      [pg.interval(), 'Unsupported'],
      [pg.time(), 'Unsupported'],
      [pg.jsonb(), 'Unsupported'],
    ]));

  test('of MySQL', () =>
    expectTypes(mysql.mysqlTable, (schema) => onMysql.mock({ schema, mode: 'default' }), [
      [mysql.mysqlEnum(['a', 'b']), 'RowX'],
      [mysql.int({ unsigned: true }), 'Integer'],
      [mysql.boolean(), 'Boolean'],
      [mysql.decimal({ precision: 5 }), 'Decimal(5,0)'],
      [mysql.datetime(), 'DateTime'],
      [mysql.varbinary({ length: 4 }), 'Unsupported'],
    ]));

  test('of SQLite', () =>
    expectTypes(sqlite.sqliteTable, (schema) => onSqlite(async () => ({ rows: [] }), { schema }), [
      [sqlite.integer({ mode: 'boolean' }), 'Boolean'],
      [sqlite.integer({ mode: 'timestamp' }), 'Unsupported'],
      [sqlite.text({ mode: 'json' }), 'Unsupported'],
      [sqlite.text({ length: 9 }), 'String'],
    ]));

  test('an enum is shared by its columns, and yields its name to a class', () => {
    const role = pg.pgEnum('role', ['a', 'b']);
    const roles = pgTable('roles', { first: role(), second: role(), size: text({ enum: ['s', 'm'] }) });
    expect(definitionOf({ roles }).enums).toEqual({ RoleEnum: ['a', 'b'], RoleSize: ['s', 'm'] });
  });
});

describe('references', () => {
  const users = pgTable('users', { id: id(), mail: text().unique(), reportsTo: integer().references(() => users.id) });
  const posts = pgTable('posts', {
    id: id(),
    authorId: integer()
      .notNull()
      .references(() => users.id),
    editorMail: text(),
  });
  const profiles = pgTable('profiles', { userId: integer().notNull().unique() });

  test('are named after foreign keys that have no relation', () => {
    const { User, Post } = classesOf({ users, posts });
    expect(Post.properties.author).toEqual({ type: 'User', column: 'authorId', opposite: 'posts' });
    expect(User.properties.reportsToRef).toEqual({ type: 'User?', column: 'reportsTo', opposite: 'users' });
  });

  test('take the names of relations, with or without a foreign key', () => {
    const ofPosts = relations(posts, ({ one }) => ({
      writer: one(users, { fields: [posts.authorId], references: [users.id], relationName: 'wrote' }),
      editor: one(users, { fields: [posts.editorMail], references: [users.mail], relationName: 'edited' }),
    }));
    const ofUsers = relations(users, ({ many }) => ({
      edits: many(posts, { relationName: 'edited' }),
      works: many(posts, { relationName: 'wrote' }),
    }));
    const { properties } = classesOf({ users, posts, ofPosts, ofUsers }).Post;
    expect(properties.writer).toEqual({ type: 'User', column: 'authorId', opposite: 'works' });
    expect(properties.editor).toEqual({ type: 'User?', column: 'editorMail', references: 'mail', opposite: 'edits' });
    expect(properties).not.toHaveProperty('author');
  });

  test.each([
    ['no fields', undefined],
    ['the fields turned round', { fields: [users.id], references: [profiles.userId] }],
  ])('are one to one if the other end is one() with %s', (_, config) => {
    const ofUsers = relations(users, ({ one }) => ({ profile: one(profiles, config) }));
    const ofProfiles = relations(profiles, ({ one }) => ({
      user: one(users, { fields: [profiles.userId], references: [users.id] }),
    }));
    const { User, Profile } = classesOf({ users, profiles, ofUsers, ofProfiles });
    expect(User.properties.profile).toBe('Profile?');
    expect(Profile).toMatchObject({ id: 'userId', properties: { user: { type: 'User', opposite: 'profile' } } });
  });

  test('are left out if they may lead to several rows', () => {
    const ofUsers = relations(users, ({ one }) => ({
      anyPost: one(posts, { fields: [users.mail], references: [posts.editorMail] }),
    }));
    expect(classesOf({ users, posts, ofUsers }).User.properties).not.toHaveProperty('anyPost');
  });

  test('have a composite key in the order of the id', () => {
    const seats = pgTable('seats', { row: integer(), place: integer() }, (t) => [
      primaryKey({ columns: [t.row, t.place] }),
    ]);
    const tickets = pgTable('tickets', { p: integer(), r: integer() }, (t) => [
      pg.foreignKey({ columns: [t.p, t.r], foreignColumns: [seats.place, seats.row] }),
    ]);
    expect(classesOf({ seats, tickets }).Ticket.properties.seat).toMatchObject({ column: ['r', 'p'] });
  });

  test('of a junction table also make a many-to-many', () => {
    const tags = pgTable('tags', { id: id() });
    const postTags = pgTable(
      'post_tags',
      { postId: integer().references(() => posts.id), tagId: integer().references(() => tags.id) },
      (t) => [primaryKey({ columns: [t.postId, t.tagId] })],
    );
    const { Post, Tag, PostTag } = classesOf({ posts, tags, postTags });
    expect(PostTag.id).toEqual(['postId', 'tagId']);
    expect(Post.properties).toMatchObject({
      postTags: 'Set(PostTag)',
      tags: { type: 'Set(Tag)', opposite: 'posts', through: { table: 'post_tags', from: 'postId', to: 'tagId' } },
    });
    expect(Tag.properties.posts).toBe('Set(Post)');
  });
});

test('a database without a schema is an error', () => {
  expect(() => modelOf(drizzle.mock())).toThrow('drizzle(client, { schema })');
});
