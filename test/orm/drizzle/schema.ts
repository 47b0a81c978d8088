import { relations } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';

const STATUSES = ['DRAFT', 'ACTIVE'] as const;

const BUILDERS = {
  postgres: {
    ...pg,
    table: pg.pgTable,
    id: () => pg.serial().primaryKey(),
    status: pg.pgEnum('Status', STATUSES),
  },
  mysql: {
    ...mysql,
    table: mysql.mysqlTable,
    integer: mysql.int,
    id: () => mysql.int().autoincrement().primaryKey(),
    status: () => mysql.mysqlEnum(STATUSES),
  },
};

/** The contract's tables. */
export function schemaFor(dialect: string) {
  const { table, id, status, integer, varchar, decimal, boolean, primaryKey } = BUILDERS[dialect];
  const name = () => varchar({ length: 40 }).notNull();
  const money = () => decimal({ precision: 10, scale: 2 }).notNull();
  const keyTo = (target, column) =>
    integer(column)
      .notNull()
      .references(() => target.id, { onDelete: 'cascade' });

  const projects = table('project', {
    id: id(),
    client: name(),
    status: status().notNull().default('DRAFT'),
    budget: money(),
  });
  const items = table('item', {
    id: id(),
    projectId: keyTo(projects, 'project_id'),
    code: name(),
    slot: integer(),
    price: money(),
    discount: money().default('0'),
    featured: boolean().notNull().default(false),
  });
  const tags = table('tag', { id: id(), label: name() });
  const itemTags = table('_ItemToTag', { itemId: keyTo(items, 'A'), tagId: keyTo(tags, 'B') }, (columns) => [
    primaryKey({ columns: [columns.itemId, columns.tagId] }),
  ]);
  const ofProjects = relations(projects, ({ many }) => ({ items: many(items) }));
  const ofItems = relations(items, ({ one }) => ({
    project: one(projects, { fields: [items.projectId], references: [projects.id] }),
  }));
  return { projects, items, tags, itemTags, ofProjects, ofItems };
}
