import type { DialectName } from '../../../src/code/dialects.js';
import { compile } from '../../../src/index.js';
import { installOn, removeEnforcement, requestFor } from '../../../src/rules/enforcement.js';
import { DIALECTS_AT_HAND, type ScratchDatabase, scratchDatabase } from '../../databases/index.js';

/** SQLite has one writer at a time. */
export const SERVERS_AT_HAND = DIALECTS_AT_HAND.filter((dialect) => dialect !== 'sqlite');

const to = (type: string, opposite: string) => ({ type, opposite });

const classes = {
  Project: { properties: { id: 'Integer', name: 'String', active: 'Boolean' } },
  Spec: { properties: { id: 'Integer', project: to('Project', 'specs') } },
  Item: { properties: { id: 'Integer', spec: to('Spec', 'items'), code: 'String' } },
  Customer: { properties: { id: 'Integer', credit: 'Integer' } },
  Purchase: { properties: { id: 'Integer', customer: to('Customer', 'purchases') } },
  Tag: { properties: { id: 'Integer', label: 'String' } },
  Product: {
    properties: {
      id: 'Integer',
      price: 'Integer',
      tags: { ...to('Set(Tag)', 'products'), through: { table: 'product_tag', from: 'product_id', to: 'tag_id' } },
    },
  },
  Line: {
    properties: {
      id: 'Integer',
      purchase: to('Purchase', 'lines'),
      product: to('Product', 'lines'),
      amount: 'Integer',
    },
  },
  Node: { properties: { id: 'Integer', parent: to('Node?', 'children'), active: 'Boolean' } },
  Room: { properties: { id: 'Integer', hall: 'Integer' } },
  Booking: { properties: { id: 'Integer', room: to('Room', 'bookings'), opens: 'Integer', closes: 'Integer' } },
  Ban: { properties: { id: 'Integer', code: 'String', size: 'Real' } },
  Team: { properties: { id: 'String' } },
  Party: { inheritance: 'joined', properties: { id: 'Integer', region: 'Integer', team: to('Team', 'members') } },
  Person: { extends: 'Party', properties: { badge: 'Integer' } },
};

/** Each comes after those that it refers to. A column's name gives its foreign key. */
const TABLES = {
  project: 'name varchar(20) NOT NULL, active boolean NOT NULL',
  spec: 'project_id int NOT NULL',
  item: 'spec_id int NOT NULL, code varchar(20) NOT NULL',
  customer: 'credit int NOT NULL',
  purchase: 'customer_id int NOT NULL',
  tag: 'label varchar(20) NOT NULL',
  product: 'price int NOT NULL',
  product_tag: 'product_id int NOT NULL, tag_id int NOT NULL, PRIMARY KEY (product_id, tag_id)',
  line: 'purchase_id int NOT NULL, product_id int NOT NULL, amount int NOT NULL',
  node: 'parent_id int, active boolean NOT NULL',
  room: 'hall int NOT NULL',
  booking: 'room_id int NOT NULL, opens int NOT NULL, closes int NOT NULL',
  ban: 'code varchar(20) NOT NULL, size double precision NOT NULL',
  team: 'id varchar(20) PRIMARY KEY',
  party: 'region int NOT NULL, team_id varchar(20) NOT NULL',
  person: 'badge int NOT NULL, FOREIGN KEY (id) REFERENCES party (id)',
};

function creationOf([table, columns]: [string, string]): string {
  const keys = [...columns.matchAll(/(\w+)_id (?:int|varchar)/g)].map(([, name]) => name);
  const parts = [
    ...(columns.includes('PRIMARY KEY') ? [] : ['id int PRIMARY KEY']),
    columns,
    ...keys.map((name) => `FOREIGN KEY (${name}_id) REFERENCES ${name === 'parent' ? table : name} (id)`),
  ];
  return [
    `CREATE TABLE ${table} (${parts.join(', ')});`,
    ...keys.map((name) => `CREATE INDEX ${table}_${name} ON ${table} (${name}_id);`),
  ].join('\n');
}

export async function createTables(dialect: DialectName): Promise<ScratchDatabase> {
  const database = await scratchDatabase(dialect);
  await database.execute(`${Object.entries(TABLES).map(creationOf).join('\n')} CREATE TABLE bystander (id int);`);
  return database;
}

/** The values of each table's rows, as in an INSERT. */
export type Rows = Partial<Record<keyof typeof TABLES, string>>;

export async function resetTo(database: ScratchDatabase, rows: Rows): Promise<void> {
  const tables = Object.keys(TABLES);
  const statements = [
    'UPDATE node SET parent_id = NULL',
    ...tables.toReversed().map((table) => `DELETE FROM ${table}`),
    ...tables.flatMap((table) => (rows[table] ? [`INSERT INTO ${table} VALUES ${rows[table]}`] : [])),
  ];
  try {
    await database.execute(`BEGIN; ${statements.join('; ')}; COMMIT`);
  } catch (error) {
    // Its locks would hold up every later test.
    await database.execute('ROLLBACK');
    throw error;
  }
}

export async function enforceAlso(database: ScratchDatabase, rule: string, withoutLocking = false) {
  const rules = compile({ classes }, rule);
  const { applied } = await installOn(database.url, { ...requestFor(rules, {}), withoutLocking });
  if (!applied) throw new Error(`not installed: ${rule}`);
  return rules;
}

/** Leaves the tables empty, and this as the only rule. */
export async function enforceOnly(database: ScratchDatabase, rule: string, withoutLocking = false) {
  await removeEnforcement('all', database.url);
  await resetTo(database, {});
  return enforceAlso(database, rule, withoutLocking);
}
