import { afterAll, beforeAll } from 'vitest';
import type { DialectName } from '../../src/code/dialects.js';
import { type ScratchDatabase, scratchDatabase } from './index.js';

const TABLES = `
  CREATE TABLE shelf (id integer PRIMARY KEY, name varchar(40) NOT NULL);
  CREATE TABLE item (
    id integer PRIMARY KEY,
    name varchar(40) NOT NULL,
    code varchar(40),
    price decimal(10,2) NOT NULL,
    added date NOT NULL,
    shelf_id integer NOT NULL,
    part_of_id integer,
    FOREIGN KEY (shelf_id) REFERENCES shelf (id),
    FOREIGN KEY (part_of_id) REFERENCES item (id));
  INSERT INTO shelf VALUES (1, 'Top'), (2, 'Low'), (3, 'Spare');
  INSERT INTO item VALUES
    (1, 'Bolt', 'A', 0.5, '2024-01-01', 1, NULL),
    (2, 'Nut', 'A', 0, '2024-02-01', 1, 1),
    (3, 'Gear', NULL, 12, '2024-03-01', 2, 2),
    (4, 'it''s ? 100%', 'a', -1, '2024-04-01', 2, NULL);
  CREATE TABLE digit (id integer PRIMARY KEY);
  INSERT INTO digit VALUES ${Array.from({ length: 300 }, (_, index) => `(${index})`).join()};`;

export const CLASSES = {
  Shelf: { properties: { id: 'Integer', name: 'String' } },
  Item: {
    properties: {
      id: 'Integer',
      name: 'String',
      code: 'String?',
      price: 'Decimal(10,2)',
      added: 'Date',
      shelf: { type: 'Shelf', opposite: 'items' },
      partOf: 'Item?',
    },
  },
  Digit: { properties: { id: 'Integer' } },
};

/** The same as the rows of `shelf` and `item`. */
export const OBJECTS = {
  Shelf: [
    { id: 1, name: 'Top' },
    { id: 2, name: 'Low' },
    { id: 3, name: 'Spare' },
  ],
  Item: [
    { id: 1, name: 'Bolt', code: 'A', price: 0.5, added: '2024-01-01', shelf: 1 },
    { id: 2, name: 'Nut', code: 'A', price: 0, added: '2024-02-01', shelf: 1, partOf: 1 },
    { id: 3, name: 'Gear', price: 12, added: '2024-03-01', shelf: 2, partOf: 2 },
    { id: 4, name: "it's ? 100%", code: 'a', price: -1, added: '2024-04-01', shelf: 2 },
  ],
};

export const RULES = `context Item
  check Priced('give ' + name + ' a price'): price > 0
  unique Code: code
  inv Named: name.size() > 0
context Shelf
  @warning inv Used: items->notEmpty()`;

/** It holds, but takes hours to prove. */
export const SLOW_CONDITION = 'Digit.allInstances()->forAll(a, b, c, d, e | a.id + b.id + c.id + d.id + e.id <> 54321)';
export const SLOW_RULES = `context Shelf inv Slow: ${SLOW_CONDITION}`;

/** A filled database for the tests of the current suite. */
export function shopIn(dialect: DialectName): () => ScratchDatabase {
  let database: ScratchDatabase;
  beforeAll(async () => {
    database = await scratchDatabase(dialect);
    await database.execute(TABLES);
  });
  afterAll(() => database.drop());
  return () => database;
}

/** How many slow queries a server is running on the database. */
export async function slowQueriesIn(database: ScratchDatabase): Promise<number> {
  const running = database.url.startsWith('postgres')
    ? "SELECT query FROM pg_stat_activity WHERE datname = current_database() AND state = 'active'"
    : 'SELECT info FROM information_schema.processlist WHERE db = database()';
  return (await database.query(running)).filter(([text]) => text?.includes('54321')).length;
}
