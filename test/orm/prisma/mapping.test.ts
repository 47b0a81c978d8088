import { readFileSync } from 'node:fs';
import { PrismaPg } from '@prisma/adapter-pg';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { guard, modelOf } from '../../../src/orm/prisma/index.js';
import { scratchDatabase } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { clientFor } from './generate.js';

const client = clientFor('mapping.prisma');

const TABLES = `
  CREATE SCHEMA people; CREATE SCHEMA press;
  CREATE TYPE people.role AS ENUM ('w', 'e');
  CREATE TABLE people.persons (
    person_no integer PRIMARY KEY, mail text NOT NULL UNIQUE, role people.role NOT NULL DEFAULT 'w', nicknames text[],
    born date, settings jsonb, "bossId" integer REFERENCES people.persons);
  CREATE TABLE people."_Follows" (
    "A" integer REFERENCES people.persons, "B" integer REFERENCES people.persons, PRIMARY KEY ("A", "B"));
  CREATE TABLE people."Badge" (code uuid NOT NULL UNIQUE, email text NOT NULL UNIQUE REFERENCES people.persons (mail));
  CREATE TABLE press."Book" (id bigint PRIMARY KEY);
  CREATE TABLE press."_BookToPerson" (
    "A" bigint REFERENCES press."Book", "B" integer REFERENCES people.persons, PRIMARY KEY ("A", "B"));
  CREATE TABLE press."Edition" (
    book_id bigint REFERENCES press."Book", number integer, price numeric(8,2) NOT NULL, PRIMARY KEY (book_id, number));
  CREATE TABLE press."Copy" (
    id integer PRIMARY KEY, "editionNumber" integer NOT NULL, "bookId" bigint NOT NULL,
    FOREIGN KEY ("bookId", "editionNumber") REFERENCES press."Edition")`;

const RULES = `
  context Person
    inv Boss: boss <> null implies boss.role = Role::EDITOR
    inv Followed: following->forAll(role = Role::EDITOR)
    inv Writes: books->notEmpty() implies role = Role::WRITER
    inv Badged: badge <> null implies born <> null
    check Born: born < '2020-01-01'
    distinct Nicknames: nicknames
  context Copy
    inv Priced: edition.price > 0`;

const [WRITER, EDITOR, BOOK] = [1, 2, 2n ** 60n + 1n];

let database;
let prisma;
beforeAll(async () => {
  const { schema, PrismaClient } = await client();
  database = await scratchDatabase('postgres');
  await database.execute(TABLES);
  const options = { schema: { text: readFileSync(schema, 'utf8') }, onWarning() {} };
  const { adapter } = await guard(new PrismaPg(database.url), RULES, options);
  prisma = new PrismaClient({ adapter, transactionOptions: { maxWait: 60_000, timeout: 60_000 } });
  await prisma.person.create({ data: { id: WRITER, email: 'w' } });
  await prisma.person.create({ data: { id: EDITOR, email: 'e', role: 'EDITOR' } });
  const create = [0, 1].map((number) => ({ number, price: number }));
  await prisma.book.create({ data: { id: BOOK, editions: { create } } });
});
afterAll(async () => {
  await prisma?.$disconnect();
  await database?.drop();
});

const change = (id: number, data) => prisma.person.update({ where: { id }, data });
const connect = (id) => ({ connect: { id } });
const BADGE = { badge: { create: { code: '0b0e8f0e-0000-4000-8000-000000000001' } } };
const copyOf = (editionNumber: number) => prisma.copy.create({ data: { id: 1, bookId: BOOK, editionNumber } });
const born = (day: string) => ({ born: new Date(day) });
const changeBorn = (day: string, data) => prisma.person.updateMany({ where: born(day), data });

test.each([
  ['Person::Boss', () => change(EDITOR, { boss: connect(WRITER) }), () => change(WRITER, { boss: connect(EDITOR) })],
  [
    'Person::Followed',
    () => change(EDITOR, { following: connect(WRITER) }),
    () => change(WRITER, { following: connect(EDITOR) }),
  ],
  ['Person::Writes', () => change(EDITOR, { books: connect(BOOK) }), () => change(WRITER, { books: connect(BOOK) })],
  ['Person::Born', () => change(EDITOR, born('2020-01-01')), () => change(EDITOR, born('2019-12-31T23:59:59Z'))],
  [
    'Person::Badged',
    () => change(WRITER, BADGE),
    async () => {
      await change(WRITER, { ...BADGE, ...born('1990-05-06') });
      expect(brokenRules(await failureOf(changeBorn('1990-05-06', { born: null })))).toEqual(['Person::Badged']);
    },
  ],
  [
    'Person::Nicknames',
    () => change(WRITER, { nicknames: ['a', 'a'] }),
    () => change(WRITER, { nicknames: { push: ['a', 'A'] } }),
  ],
  ['Copy::Priced', () => copyOf(0), () => copyOf(1)],
])('%s reads the columns that Prisma writes', async (rule, refused, accepted) => {
  expect(brokenRules(await failureOf(refused()))).toEqual([rule]);
  await accepted();
});

test("the adapter's schema option says where the tables are, whatever the search path", async () => {
  await database.execute('CREATE TABLE press."Note" (id integer PRIMARY KEY); CREATE TABLE "Note" (other text)');
  const schema = { text: 'datasource db {\nprovider = "postgresql"\n}\nmodel Note {\nid Int @id\n}' };
  const { adapter, model } = await guard(new PrismaPg(database.url, { schema: 'press' }), 'context Note inv: id > 0', {
    schema,
  });
  onTestFinished(async () => (await adapter.connect()).dispose());
  expect([model, modelOf(schema)].map((each) => each.toJSON().classes.Note.schema)).toEqual(['press', undefined]);
});
