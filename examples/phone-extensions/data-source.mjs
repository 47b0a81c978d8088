// The tables of office.sql for TypeORM, in a database that lives in memory.
import { readFileSync } from 'node:fs';
import { DataSource, EntitySchema } from 'typeorm';

const id = { type: Number, primary: true };
const text = { type: String };
const belongsTo = (target, name) => ({ type: 'many-to-one', target, joinColumn: { name }, nullable: false });

const entities = [
  { name: 'Client', columns: { id, name: text } },
  { name: 'Profile', columns: { id }, relations: { client: belongsTo('Client', 'client_id') } },
  { name: 'User', columns: { id, name: text }, relations: { profile: belongsTo('Profile', 'profile_id') } },
  {
    name: 'Extension',
    columns: { id, number: text, active: { type: Boolean } },
    relations: { user: belongsTo('User', 'user_id') },
  },
];

export const dataSource = await new DataSource({
  type: 'better-sqlite3',
  database: ':memory:',
  entities: entities.map((entity) => new EntitySchema(entity)),
  prepareDatabase: (database) => database.exec(readFileSync(new URL('office.sql', import.meta.url), 'utf8')),
}).initialize();
