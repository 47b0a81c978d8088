import { onTestFinished } from 'vitest';
import type { DialectName } from '../../src/code/dialects.js';
import { compile, defineModel } from '../../src/index.js';
import { type ScratchDatabase, scratchDatabase } from '../databases/index.js';

const TABLES = `
  CREATE TABLE shelf (id integer PRIMARY KEY, room varchar(40) NOT NULL);
  CREATE TABLE item (
    id integer PRIMARY KEY,
    code varchar(40),
    slot integer NOT NULL,
    price integer NOT NULL,
    shelf_id integer NOT NULL,
    FOREIGN KEY (shelf_id) REFERENCES shelf (id));
  INSERT INTO shelf VALUES (1, 'Hall'), (2, 'Hall'), (3, 'Attic');
  INSERT INTO item VALUES (1, 'A', 1, 5, 1), (2, 'B', 2, 7, 1), (3, 'A', 1, 9, 3);`;

export const CLASSES = {
  Shelf: { properties: { id: 'Integer', room: 'String' } },
  Item: {
    properties: {
      id: 'Integer',
      code: 'String?',
      slot: 'Integer',
      price: 'Integer',
      shelf: { type: 'Shelf', opposite: 'items' },
    },
  },
};

export const RULES = {
  Priced: "context Item check Priced('it\\'s free; give it a price'): price > 0",
  Slot: 'context Item unique Slot: shelf, slot',
  Code: 'context Item unique Code: shelf.room, code',
  Few: 'context Shelf inv Few: items->size() <= 2',
};

/** For each rule, a write that breaks it alone. */
export const BREAKING = {
  Priced: "INSERT INTO item VALUES (9, 'Z', 9, 0, 2)",
  Slot: "INSERT INTO item VALUES (9, 'Z', 1, 1, 3)",
  Code: "INSERT INTO item VALUES (9, 'B', 9, 1, 2)",
  Few: "INSERT INTO item VALUES (9, 'Z', 9, 1, 1)",
};

export const rulesOf = (...texts: string[]) => compile(defineModel({ classes: CLASSES }), texts.join('\n'));

export const ALL = rulesOf(...Object.values(RULES));

/** It lasts as long as the current test. */
export async function openShop(dialect: DialectName): Promise<ScratchDatabase> {
  const database = await scratchDatabase(dialect);
  onTestFinished(() => database.drop());
  await database.execute(TABLES);
  return database;
}

/** The names of the rules whose breaking write is refused. */
export async function refusedIn(database: ScratchDatabase): Promise<string[]> {
  const refused = [];
  for (const [name, write] of Object.entries(BREAKING)) {
    if (await database.execute(write).catch(() => true)) refused.push(name);
    else await database.execute('DELETE FROM item WHERE id = 9');
  }
  return refused;
}

const LISTINGS = {
  sqlite: 'SELECT type, name FROM sqlite_master',
  postgres: `SELECT 'relation', relname FROM pg_class WHERE relnamespace = 'public'::regnamespace
    UNION SELECT 'function', proname FROM pg_proc WHERE pronamespace = 'public'::regnamespace
    UNION SELECT 'trigger', tgname FROM pg_trigger WHERE NOT tgisinternal
    UNION SELECT 'constraint', conname FROM pg_constraint WHERE connamespace = 'public'::regnamespace`,
  mysql: `SELECT 'table', table_name FROM information_schema.tables WHERE table_schema = database()
    UNION SELECT 'trigger', trigger_name FROM information_schema.triggers WHERE trigger_schema = database()
    UNION SELECT 'index', index_name FROM information_schema.statistics WHERE table_schema = database()
    UNION SELECT 'constraint', constraint_name FROM information_schema.table_constraints WHERE table_schema = database()`,
};

/** Everything in the schema, as `kind name`. */
export const objectsIn = async (database: ScratchDatabase, dialect: DialectName) =>
  (await database.query(LISTINGS[dialect])).map((row) => row.join(' ')).sort();
