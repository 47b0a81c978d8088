import { randomUUID } from 'node:crypto';
import { eq, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { customType, integer, jsonb, pgSchema, text, timestamp, uuid } from 'drizzle-orm/pg-core';
import pg from 'pg';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { guard } from '../../../src/orm/drizzle/index.js';
import { scratchDatabase } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';

const cents = customType({ dataType: () => 'integer', toDriver: (euros: number) => Math.round(euros * 100) });

const offers = pgSchema('shop').table('offers', {
  id: uuid().primaryKey().defaultRandom(),
  askingPrice: cents().notNull(),
  channel: text()
    .notNull()
    .$defaultFn(() => 'web'),
  revision: integer()
    .notNull()
    .$onUpdate(() => 7),
  madeAt: timestamp({ withTimezone: true }).notNull().defaultNow(),
  endsAt: timestamp({ mode: 'string' }),
  extras: jsonb(),
});

const RULES = `
  context Offer
    check Least: askingPrice >= 100
    check Web: channel = 'web' implies askingPrice < 1000
    check Revised: revision = 7 implies askingPrice <> 500
    check Ends: madeAt < endsAt`;

const STORED = randomUUID();

let database;
let client;
let db;
let guarded;
beforeAll(async () => {
  database = await scratchDatabase('postgres');
  await database.execute(`CREATE SCHEMA shop; CREATE TABLE shop.offers (
      id uuid PRIMARY KEY DEFAULT gen_random_uuid(), asking_price integer NOT NULL, channel text NOT NULL,
      revision integer NOT NULL, made_at timestamptz NOT NULL DEFAULT now(), ends_at timestamp, extras jsonb);
    INSERT INTO shop.offers VALUES ('${STORED}', 200, 'shop', 1, '2020-01-01Z', NULL, NULL)`);
  client = new pg.Client(database.url);
  await client.connect();
  db = drizzle(client, { schema: { offers }, casing: 'snake_case' });
  guarded = await guard(db, RULES);
});
afterAll(async () => {
  await client?.end();
  await database?.drop();
});

test.each([
  [{ askingPrice: 2, extras: { a: 1 } }, []],
  [{ askingPrice: 0.5 }, ['Offer::Least']],
  [{ askingPrice: 20 }, ['Offer::Web']],
  [{ askingPrice: 5 }, ['Offer::Revised']],
  [{ askingPrice: 2, endsAt: '2001-01-01 10:00:00', madeAt: new Date('2001-01-01T10:00:00Z') }, ['Offer::Ends']],
  [{ askingPrice: 2, endsAt: '2001-01-01 10:00:00', madeAt: new Date('2001-01-01T09:59:59Z') }, []],
  [{ id: STORED, askingPrice: 5 }, ['Offer::Revised']],
  [{ id: STORED, askingPrice: 20 }, []],
])('validate foretells the save of %j', async (values, rules) => {
  const { violations } = await guarded.validate(offers, values);
  expect(violations.map(({ rule }) => rule)).toEqual(rules);
  const save = values.id
    ? db.update(offers).set(values).where(eq(offers.id, values.id))
    : db.insert(offers).values(values);
  expect(brokenRules(await failureOf(save))).toEqual(rules);
});

test('validate names the rules that depend on a value that the database computes', async () => {
  const { unchecked } = await guarded.validate(offers, { askingPrice: 2, channel: sql`lower('WEB')` });
  expect(unchecked).toEqual(['Offer::Web', 'Offer::Ends']);
});
