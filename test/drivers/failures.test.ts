import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join, resolve } from 'node:path';
import { inspect } from 'node:util';
import { build } from 'tsup';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../databases/global-setup.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { COUNT, databaseWith, errorOf, ITEMS, rowsOf } from './support.js';

const SECRET = 'hunter2';

async function messageFor(target, options = {}) {
  const error = await errorOf(rowsOf(target, COUNT, options));
  expect(inspect(error, { depth: 5 })).not.toContain(SECRET);
  return error.message;
}

const changed = (url, parts) => Object.assign(new URL(url), parts).href;

test.each([
  ['shop.db', 'not given as a URL'],
  ['sqlite:', 'names no SQLite file'],
  [`oracle://me:${SECRET}@127.0.0.1:1/shop`, "unknown kind of database 'oracle:'"],
  [`postgres://me:${SECRET}@127.0.0.1:port/shop`, 'malformed'],
  [`postgres://localhost:1/${SECRET}@127.0.0.1/shop`, 'malformed'],
  [`mysql://localhost:1?${SECRET}@127.0.0.1/shop`, 'malformed'],
  [`mariadb://me:x#${SECRET}@127.0.0.1:1/shop`, 'malformed'],
  [{}, 'not a database'],
])('%j is refused', async (target, expected) => {
  expect(await messageFor(target)).toContain(expected);
});

describe.each(['postgresql', 'mariadb'])('%s:', (scheme) => {
  test('a refused connection names the place', async () => {
    const place = `127.0.0.1:${await freePort()}`;
    expect(await messageFor(`${scheme}://me:${SECRET}@${place}/shop`)).toContain(
      `${place}: the connection was refused`,
    );
  });

  test('the timeout covers a server that never answers', async () => {
    const server = createServer((socket) => socket.resume());
    await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
    onTestFinished(() => new Promise((closed) => server.close(closed)));
    const url = `${scheme}://me:${SECRET}@127.0.0.1:${server.address().port}/shop`;
    expect(await messageFor(url, { timeout: 300 })).toContain('timed out');
  });
});

describe.each(DIALECTS_AT_HAND.filter((dialect) => dialect !== 'sqlite'))('%s', (dialect) => {
  test('a wrong login or database says what to check', async () => {
    const { url } = await databaseWith(dialect);
    expect(await messageFor(changed(url, { username: 'ocl_nobody', password: SECRET }))).toContain('the password');
    expect(await messageFor(changed(url, { pathname: 'ocl_nothing' }))).toMatch(/ocl_nothing.*name of the database/s);
  });
});

test('a database that is not in UTF-8 is refused', async () => {
  const postgres = await databaseWith('postgres', ITEMS, { locale: 'C', encoding: 'LATIN1' });
  const sqlite = await databaseWith('sqlite', `PRAGMA encoding = 'UTF-16le'; ${ITEMS}`);
  expect(await messageFor(postgres.url)).toContain('LATIN1, not UTF-8');
  expect(await messageFor(sqlite.url)).toContain('UTF-16le, not UTF-8');
});

const folderOf = ({ url }) => dirname(url.slice('sqlite:'.length));

test.each([{}, { timeout: 60_000 }])('a SQLite file must exist and be a database (%j)', async (options) => {
  const folder = folderOf(await databaseWith('sqlite'));
  const file = join(folder, 'other.db');
  expect(await messageFor(`sqlite:${file}`, options)).toContain(`${file} does not exist`);
  expect(existsSync(file)).toBe(false);
  writeFileSync(file, 'id,name\n'.repeat(100));
  expect(await messageFor(`sqlite:${file}`, options)).toContain(`${file} is not a SQLite database`);
  expect(await messageFor(`sqlite:${folder}`, options)).toContain('is a folder');
});

test('bundled and installed elsewhere, it finds a driver in the current folder or says how to install it', async () => {
  const database = await databaseWith('sqlite', ITEMS);
  const [outDir, project] = ['installed', 'project'].map((name) => join(folderOf(database), name));
  const entry = { drivers: 'src/sql/drivers/index.ts' };
  const bundling = { format: 'cjs', target: 'node20', minify: true, keepNames: true, shims: true, noExternal: [/./] };
  await build({ entry, outDir, ...bundling, config: false, silent: true });
  const program = `require(${JSON.stringify(join(outDir, 'drivers.cjs'))})
    .withSnapshot(process.argv[1], { timeout: 60000 }, (session) => session.query({ print: () => 'SELECT 7' }))
    .then(([[cell]]) => console.log(cell), (error) => console.log(error.message))`;
  const run = (url) =>
    spawnSync(process.execPath, ['-e', program, url], { cwd: project, env: {}, encoding: 'utf8' }).stdout;
  mkdirSync(project);
  expect(run(database.url)).toContain('npm install better-sqlite3');
  expect(run('postgres://127.0.0.1:1/shop')).toContain('npm install pg');
  expect(run('mysql://127.0.0.1:1/shop')).toContain('npm install mysql2');
  symlinkSync(resolve('node_modules'), join(project, 'node_modules'), 'junction');
  expect(run(database.url)).toBe('7\n');
});
