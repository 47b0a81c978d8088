import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, onTestFinished, test } from 'vitest';
import { sql } from '../../src/code/sql.js';
import { compile } from '../../src/index.js';
import {
  audit,
  enforce,
  enforcementMigration,
  enforcementStatus,
  introspect,
  predicate,
  removeEnforcement,
} from '../../src/sql.js';
import { folderWith, PROJECT, runCli } from '../cli/run-cli.js';
import { COUNT, databaseWith, ENDLESS, errorOf, ITEMS, rowsOf } from '../drivers/support.js';

const MODEL = { classes: { Item: { properties: { id: 'Integer' } } } };
const RULES = compile(MODEL, 'context Item inv Small: id < 2');

async function ownConnection(script) {
  const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
  const connection = await instance.connect();
  onTestFinished(() => {
    connection.closeSync();
    instance.closeSync();
  });
  await connection.run(script);
  return connection;
}

test('keys, enums, lists, views and schemas give the model', async () => {
  const connection = await ownConnection(`CREATE TYPE mood AS ENUM ('it''s', 'b'); CREATE SCHEMA old;
    CREATE TABLE shelves (room INTEGER, number INTEGER, PRIMARY KEY (room, number));
    CREATE TABLE items (id UUID PRIMARY KEY, mood mood NOT NULL, sizes DECIMAL(4, 1)[], extra JSON, r INTEGER, n INTEGER,
      FOREIGN KEY (r, n) REFERENCES shelves (room, number));
    CREATE VIEW old.totals AS SELECT count(*) AS size FROM items`);
  expect((await introspect(connection)).toJSON()).toMatchObject({
    enums: { Mood: ["it's", 'b'] },
    classes: {
      Shelf: { id: ['room', 'number'] },
      Item: {
        properties: {
          id: 'String',
          mood: 'Mood',
          sizes: 'Sequence(Decimal(4,1)?)',
          extra: 'Unsupported?',
          shelf: { column: ['r', 'n'] },
        },
      },
      Total: { schema: 'old', properties: { size: 'Integer?' } },
    },
  });
});

test('a file is only read, and gets no extensions', async () => {
  const { url } = await databaseWith('duckdb', ITEMS);
  const settings = sql`SELECT current_setting('autoinstall_known_extensions'), current_setting('autoload_known_extensions'), current_setting('threads')`;
  expect(await rowsOf(`${url}?threads=1`, settings)).toEqual([['0', '0', '1']]);
  expect((await errorOf(rowsOf(url, sql`DELETE FROM item`))).message).toMatch(/read-only/);
  expect((await errorOf(rowsOf(url, ENDLESS, { timeout: 500 }))).message).toMatch(/timed out/);
});

test('what is no DuckDB file is not opened', async () => {
  const folder = folderWith({ 'a.csv': 'id\n1\n' });
  const messageFor = async (url) => (await errorOf(rowsOf(url, COUNT))).message;
  expect(await messageFor(`duckdb:${join(folder, 'a.csv')}`)).toMatch(/is not a DuckDB database.*--data/s);
  expect(await messageFor(`duckdb:${join(folder, 'none')}`)).toMatch(/does not exist/);
  expect(await messageFor('duckdb:')).toMatch(/names no DuckDB file/);
  expect(await messageFor('duckdb:a?access_mode=READ_WRITE')).toMatch(/no setting 'access_mode'/);
});

test('your own connection stays usable after a timeout, and its open transaction is joined', async () => {
  const connection = await ownConnection(ITEMS);
  await errorOf(rowsOf(connection, ENDLESS, { timeout: 300 }));
  await connection.run('BEGIN; INSERT INTO item VALUES (3)');
  expect((await audit(RULES, connection)).violations.map(({ id }) => id)).toEqual([2, 3]);
  await connection.run('ROLLBACK');
  expect(await rowsOf(connection, COUNT)).toEqual([['2']]);
  await connection.run("SET default_collation = 'nocase'");
  await expect(audit(RULES, connection)).rejects.toThrow(/default_collation/);
});

test('a failure late in a query is an error, and not the end of its rows', async () => {
  const late = sql`SELECT CASE WHEN i = 900000 THEN error('late') ELSE i END FROM range(1000000) t(i) WHERE i % 3 = 0`;
  expect((await errorOf(rowsOf(await ownConnection('SELECT 1'), late))).message).toMatch(/late/);
});

test('a predicate takes its values as parameters', async () => {
  const rules = compile(MODEL, [], { parameters: { least: 'Decimal' } });
  const { sql: condition, values } = predicate(rules, 'Item', "id > least and id.toString() <> 'x'", {
    dialect: 'duckdb',
    parameters: { least: 1.5 },
  });
  const result = await (await ownConnection(ITEMS)).runAndReadAll(`SELECT id FROM item WHERE ${condition}`, values);
  expect(result.getRows()).toEqual([[2]]);
});

test('every way to enforce is refused, with the reason', async () => {
  const connection = await ownConnection(ITEMS);
  for (const attempt of [
    () => enforce(RULES, connection),
    () => enforce(RULES, connection, { dryRun: true }),
    () => enforcementStatus(RULES, connection),
    () => removeEnforcement('all', connection),
    async () => enforcementMigration(RULES, { dialect: 'duckdb', skipUnsupported: true }),
  ])
    await expect(attempt()).rejects.toThrow(/cannot enforce rules: it has no triggers/);
});

const CLUB = join(PROJECT, 'examples', 'spreadsheet', 'club');

test.each([
  [['infer', CLUB]],
  [['lint', 'rules.ocl', '--data', CLUB]],
  [['duplicates', 'Member: locker', '--data', CLUB, '--format', 'json']],
  [['eval', '--data', 'twins.csv', '--self', 'Twin#b', '-e', 'size', '-e', 'Twin.allInstances()->sortedBy(id).size']],
])('%j prints the same through DuckDB', (args) => {
  const files = {
    'rules.ocl': readFileSync(join(CLUB, '..', 'rules.ocl'), 'utf8'),
    'twins.csv': 'id,size\nb,7\na,8\na,9\n',
  };
  const outcome = (more) => {
    const { status, stdout, stderr } = runCli([...args, ...more], files);
    return { status, stderr, stdout: stdout.replace(/,\s*"location": ?\{[^}]*\}/g, '') };
  };
  const expected = outcome([]);
  expect(expected.status).toBeLessThan(2);
  expect(outcome(['--db', 'duckdb:'])).toEqual(expected);
});
