import type { MikroORM } from '@mikro-orm/postgresql';
import { PrismaPg } from '@prisma/adapter-pg';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable } from 'drizzle-orm/pg-core';
import type { RuleSet } from 'ocl-check';
import * as forDrizzle from 'ocl-check/drizzle';
import * as forMikroOrm from 'ocl-check/mikro-orm';
import type { FormReport } from 'ocl-check/orm';
import * as forPrisma from 'ocl-check/prisma';
import * as forSequelize from 'ocl-check/sequelize';
import * as forTypeOrm from 'ocl-check/typeorm';
import type { Sequelize } from 'sequelize';
import type { DataSource } from 'typeorm';

class Item {
  price = 0;
}

export async function withTypeOrm(source: DataSource): Promise<FormReport> {
  // @ts-expect-error It takes a data source.
  await forTypeOrm.guard(source.manager, '');
  return (await forTypeOrm.guard(source, '')).validate(Item, new Item(), source.manager);
}

export async function withSequelize(sequelize: Sequelize): Promise<FormReport> {
  // @ts-expect-error It takes an instance of Sequelize.
  await forSequelize.guard({}, '');
  return (await forSequelize.guard(sequelize, '')).validate(sequelize.model('Item'), {}, await sequelize.transaction());
}

export async function withMikroOrm(orm: MikroORM): Promise<FormReport> {
  // @ts-expect-error It takes the ORM.
  await forMikroOrm.guard(orm.em, '');
  return (await forMikroOrm.guard(orm, '')).validate(Item, new Item(), orm.em.fork());
}

export async function withPrisma(): Promise<[RuleSet, Pick<PrismaPg, 'provider' | 'adapterName' | 'connect'>]> {
  // @ts-expect-error The schema is needed.
  await forPrisma.guard(new PrismaPg({}), '', {});
  const { rules, adapter } = await forPrisma.guard(new PrismaPg({}), '', { schema: 'schema.prisma' });
  return [rules, adapter];
}

export async function withDrizzle(): Promise<FormReport> {
  const items = pgTable('item', { id: integer().primaryKey() });
  const db = drizzle('postgres://127.0.0.1/shop', { schema: { items } });
  const guard = await forDrizzle.guard(db, '');
  // @ts-expect-error It takes a table.
  await guard.validate('Item', {});
  return db.transaction((transaction) => guard.validate(items, {}, transaction));
}
