import { readFileSync } from 'node:fs';
import { EntitySchema, MikroORM } from '@mikro-orm/better-sqlite';
import { ValidationError } from 'ocl-check';
import { guard } from 'ocl-check/mikro-orm';

const id = { type: 'number', primary: true };

const Book = new EntitySchema({
  name: 'Book',
  properties: { id, title: { type: 'string' }, chapters: { kind: '1:m', entity: 'Chapter', mappedBy: 'book' } },
});

const Chapter = new EntitySchema({
  name: 'Chapter',
  properties: { id, name: { type: 'string' }, book: { kind: 'm:1', entity: 'Book' } },
});

const orm = await MikroORM.init({ dbName: ':memory:', entities: [Book, Chapter] });
await orm.schema.createSchema();
await guard(orm, readFileSync(new URL('rules.ocl', import.meta.url), 'utf8'));

async function save(title, names) {
  const em = orm.em.fork();
  em.create(Book, { title, chapters: names.map((name) => ({ name })) });
  try {
    await em.flush();
    console.log(`Accepted: ${title}, with ${names.join(' and ')}`);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    const [{ rule, message }] = error.violations;
    console.log(`Refused: ${title}, with ${names.join(' and ')}\n  ${rule}: ${message}`);
  }
}

await save('Tides', ['Ebb', 'Flood']);
await save('Winds', ['North', 'NORTH']);
const em = orm.em.fork();
console.log(`Stored: ${await em.count(Book)} book, ${await em.count(Chapter)} chapters`);
await orm.close();
