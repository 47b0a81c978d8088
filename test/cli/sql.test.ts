import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { CLASSES, shopIn } from '../databases/shop.js';
import { runCli } from './run-cli.js';

const SHELLS = { sqlite: 'sqlite3', postgres: 'psql', mysql: 'mariadb' };

const FILES = {
  'model.json': { classes: CLASSES },
  'rules.ocl': String.raw`context Item
    inv _'Odd\nSELECT 99; */ \\q \'': price >= 0 -- it's \q; SELECT 98;
      or name = 'é\\q;\n.quit'
    unique Code: code
    inv Shallow: self->closure(partOf)->size() < 3`,
};

function inShell(dialect: keyof typeof SHELLS, url: string, input: string) {
  const { hostname, port, username, password, pathname } = new URL(url);
  const args = {
    sqlite: ['-bail', pathname],
    postgres: ['-XqAt', '-v', 'ON_ERROR_STOP=1', url],
    mysql: ['--no-defaults', '-N', '-h', hostname, '-P', port || '3306', '-u', username, pathname.slice(1)],
  }[dialect];
  const env = { ...process.env, MYSQL_PWD: decodeURIComponent(password) };
  return spawnSync(SHELLS[dialect], args, { input, env, encoding: 'utf8' });
}

describe.each(DIALECTS_AT_HAND)('sql for %s', (dialect) => {
  const shop = shopIn(dialect);
  const hasShell = !spawnSync(SHELLS[dialect], ['--version']).error;

  test.skipIf(!hasShell).each(['--dialect', '--db'])('with %s, the script runs as it is in the shell', (option) => {
    const source = option === '--db' ? ['--db', shop().url] : ['model.json', '--dialect', dialect];
    const script = runCli(['sql', 'rules.ocl', ...source], FILES);
    expect(script).toMatchObject({ status: 0, stdout: expect.stringContaining('\n-- Item::Code\n') });
    const { stdout, stderr } = inShell(dialect, shop().url, script.stdout);
    expect(stderr).toBe('');
    expect(stdout.match(/^\d+/gm)?.sort()).toEqual(['1', '2', '3', '4']);
  });

  test('--where prints a condition with its values written in', async () => {
    const where = "Shelf: items->exists(price > limit and name <> 'it\\'s')";
    const args = ['sql', 'model.json', '--dialect', dialect, '--where', where, '--param', 'limit=0.5'];
    expect(await shop().query(`SELECT id FROM shelf WHERE ${runCli(args, FILES).stdout}`)).toEqual([['2']]);
    const aliased = runCli([...args, '--alias', 's'], FILES).stdout;
    expect(await shop().query(`SELECT id FROM shelf s WHERE ${aliased}`)).toEqual([['2']]);
  });
});

test.each([
  ['Item: added < Date.today()', /present time/],
  ['Item: self->closure(partOf)->size() > 1', /cuts recursion/],
])('%s gets a warning', (where, warning) => {
  const result = runCli(['sql', 'model.json', '--dialect', 'mysql', '--where', where], FILES);
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
});

test.each([
  [['model.json', 'rules.ocl'], /--dialect sqlite\|postgres\|mysql/],
  [['rules.ocl', '--dialect', 'sqlite'], /no model file/],
  [['rules.ocl', '--dialect', 'sqlite', '--db', 'sqlite:x'], /cannot be used with/],
  [['model.json', '--dialect', 'sqlite', '--where', 'price > 0'], /needs a class and a condition/],
  [['model.json', '--dialect', 'sqlite', '--where', 'Item: price'], /must be Boolean/],
  [['model.json', '--dialect', 'sqlite', '--where', "Item: name.toLowerCase() = 'a'"], /toLowerCase/],
])('sql %j is refused', (args, message) => {
  expect(runCli(['sql', ...args], FILES)).toEqual({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
});
