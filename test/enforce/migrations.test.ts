import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import type { DialectName } from '../../src/code/dialects.js';
import { enforce, enforcementMigration, enforcementStatus } from '../../src/sql.js';
import { runCli } from '../cli/run-cli.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { ALL, CLASSES, objectsIn, openShop, RULES, refusedIn, rulesOf } from './shop.js';

const NAMES = Object.keys(RULES);
const FILES = { 'model.json': { classes: CLASSES }, 'rules.ocl': Object.values(RULES).join('\n') };
const CLIENTS = { sqlite: 'sqlite3', postgres: 'psql', mysql: 'mariadb' };

function throughClient(dialect: DialectName, url: string, input: string) {
  const { hostname, port, username, password, pathname } = new URL(url);
  const args = {
    sqlite: ['-bail', url.slice('sqlite:'.length)],
    postgres: ['-X', '-q', '-v', 'ON_ERROR_STOP=1', url],
    mysql: ['--no-defaults', '--protocol=tcp', '-h', hostname, '-P', port || '3306', '-u', username, pathname.slice(1)],
  }[dialect];
  const env = { ...process.env, MYSQL_PWD: decodeURIComponent(password) };
  return spawnSync(CLIENTS[dialect], args, { input, env, encoding: 'utf8' });
}

describe.each(DIALECTS_AT_HAND)('a migration for %s', (dialect) => {
  const hasClient = spawnSync(CLIENTS[dialect], ['--version']).status === 0;
  const isLeftOver = (object: string) => (dialect === 'sqlite' ? /ocl_check_(?!rules)/ : /ocl_check/).test(object);

  test.runIf(hasClient || process.env.OCL_TEST_REQUIRE_ALL)("runs in the database's own client", async () => {
    const shop = await openShop(dialect);
    const print = (...more: string[]) =>
      runCli(['sql', 'model.json', 'rules.ocl', '--dialect', dialect, '--enforce', ...more], FILES).stdout;
    const up = print();
    expect(print()).toBe(up);
    expect(throughClient(dialect, shop.url, up)).toMatchObject({ status: 0, stderr: '' });
    expect(await refusedIn(shop)).toEqual(NAMES);
    expect((await enforcementStatus(ALL, shop.url)).rules.map(({ state }) => state)).toEqual(
      NAMES.map(() => 'current'),
    );
    expect(throughClient(dialect, shop.url, up).status).not.toBe(0);
    expect(throughClient(dialect, shop.url, print('--down'))).toMatchObject({ status: 0, stderr: '' });
    expect((await objectsIn(shop, dialect)).filter(isLeftOver)).toEqual([]);
  });

  test('runs a statement at a time, and its way down spares other rules', async () => {
    const shop = await openShop(dialect);
    await enforce(rulesOf(RULES.Priced), shop.url);
    const { up, down } = enforcementMigration(ALL, { dialect, only: (name) => name !== 'Item::Priced' });
    for (const statement of up) await shop.execute(statement);
    expect(await refusedIn(shop)).toEqual(NAMES);
    for (const statement of down) await shop.execute(statement);
    expect(await refusedIn(shop)).toEqual(['Priced']);
    expect((await enforcementStatus(rulesOf(RULES.Priced), shop.url)).ok).toBe(true);
  });
});

test.runIf(DIALECTS_AT_HAND.includes('mysql'))("MySQL's triggers don't take the mode of the session", async () => {
  const shop = await openShop('mysql');
  await shop.execute("SET sql_mode = 'EMPTY_STRING_IS_NULL'");
  for (const statement of enforcementMigration(ALL, { dialect: 'mysql' }).up) await shop.execute(statement);
  const modes = 'SELECT DISTINCT sql_mode FROM information_schema.triggers WHERE trigger_schema = database()';
  expect(await shop.query(modes)).toEqual([['NO_ENGINE_SUBSTITUTION']]);
  expect(await shop.query('SELECT @@sql_mode')).toEqual([['EMPTY_STRING_IS_NULL']]);
});
