import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { freePort } from '../databases/global-setup.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { CLASSES, OBJECTS, RULES, SLOW_CONDITION, SLOW_RULES, shopIn, slowQueriesIn } from '../databases/shop.js';
import { CTRL_C, CTRL_D, ENTER, hasScript, onTerminal, TAB } from './on-terminal.js';
import { CLI, folderWith, PROJECT, runCli } from './run-cli.js';

const FILES = { 'shop.json': { classes: CLASSES, objects: OBJECTS }, 'rules.ocl': RULES, 'slow.ocl': SLOW_RULES };

const failure = (message: RegExp) => ({ status: 2, stdout: '', stderr: expect.stringMatching(message) });

/** Without the lines of the objects, which rows do not have. */
function onFile(args: string[]) {
  const result = runCli(args, FILES);
  return { ...result, stdout: result.stdout.replace(/ \(shop\.json:1\)|,"location":\{[^}]*\}/g, '') };
}

describe.each(DIALECTS_AT_HAND)('--db on %s', (dialect) => {
  const shop = shopIn(dialect);
  const onDatabase = (args: string[], files = {}, input = '') =>
    runCli([...args, '--db', shop().url], { ...FILES, ...files }, input);

  test.each([
    [['shop.json', 'rules.ocl']],
    [['shop.json', 'rules.ocl', '--format', 'json']],
    [['shop.json', 'rules.ocl', '--max-shown', '1']],
    [['shop.json', 'rules.ocl', '--rule', 'Named']],
    [['duplicates', 'shop.json', 'Item: code.toLowerCase()']],
    [['duplicates', 'shop.json', 'Item: shelf.name, code', '--format', 'json']],
    [['duplicates', 'shop.json', 'Item: cod']],
    [['eval', 'shop.json', '--self', 'Item#2', '-e', 'shelf.items.price->sum() + n', '-e', 'partOf', '--param', 'n=2']],
    [['lint', 'shop.json', 'rules.ocl']],
  ])('%j prints the same as on a file', (args) => {
    expect(onDatabase(args)).toEqual(onFile(args));
  });

  test('the schema gives the model, which infer prints, and the objects of a model are left out', () => {
    const expected = onFile(['shop.json', 'rules.ocl']);
    expect(onDatabase(['rules.ocl'])).toEqual(expected);
    const model = { ...JSON.parse(onDatabase(['infer']).stdout), objects: { Shelf: [{ id: 9 }] } };
    expect(onDatabase(['model.json', 'rules.ocl'], { 'model.json': model })).toEqual(expected);
  });

  test('an object in the key of duplicates is given by its class and id', () => {
    const { groups } = JSON.parse(onDatabase(['duplicates', 'Item: shelf, code', '--format', 'json']).stdout);
    expect(groups).toMatchObject([{ key: [{ class: 'Shelf', id: 1 }, 'A'] }]);
  });

  test('eval answers each line of a pipe, after a refusal too', () => {
    const lines = 'Item.allInstances()->iterate(i; n : Integer = 0 | n + 1)\n\nItem.allInstances()->size()\n';
    expect(onDatabase(['eval'], {}, lines)).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(/^error: .*\n\n4\n$/),
    });
    expect(onDatabase(['eval', '--self', 'Item#9', '-e', 'name'])).toEqual(failure(/there is no Item#9/));
  });

  test.each([[[]], [['lint']]])('%j names a refused rule, and a column that is not there', (command) => {
    const loop = 'context Shelf inv Loop: items->iterate(i; n : Integer = 0 | n + 1) > 0';
    expect(onDatabase([...command, 'loop.ocl'], { 'loop.ocl': loop })).toEqual(
      failure(/loop\.ocl:1:\d+.*Shelf::Loop.*iterate/),
    );
    const classes = { ...CLASSES, Shelf: { properties: { id: 'Integer', nme: 'String' } } };
    const files = { 'model.json': { classes }, 'name.ocl': "context Shelf inv: nme <> ''" };
    expect(onDatabase([...command, 'model.json', 'name.ocl'], files)).toEqual(
      failure(/no column 'nme'.*did you mean 'name'/s),
    );
  });

  test('--timeout stops the query', async () => {
    expect(onDatabase(['slow.ocl', '--timeout', '1.5'])).toEqual(failure(/timed out after 1\.5 s/));
    if (dialect !== 'sqlite') await expect.poll(() => slowQueriesIn(shop())).toBe(0);
  });

  test.skipIf(dialect === 'sqlite').each(['SIGINT', 'SIGTERM'] as const)('%s cancels the query', async (signal) => {
    const child = spawn(process.execPath, [CLI, 'slow.ocl', '--db', shop().url], { cwd: folderWith(FILES) });
    onTestFinished(() => void child.kill());
    await expect.poll(() => slowQueriesIn(shop()), { timeout: 30_000 }).toBe(1);
    child.kill(signal);
    expect(await once(child, 'exit')).toEqual([null, signal]);
    await expect.poll(() => slowQueriesIn(shop())).toBe(0);
  });

  test.skipIf(!hasScript)('a terminal shows progress until Ctrl-C', async () => {
    const run = onTerminal(`slow.ocl --db '${shop().url}'`, folderWith(FILES));
    await run.shows(/Checking rule 1 of 1: Shelf::Slow/);
    run.type(CTRL_C);
    expect(await run.finished).toEqual({ status: 130, screen: expect.stringContaining('cancelled') });
  });

  test.skipIf(!hasScript)('the console completes names, and outlives a cancelled query', async () => {
    const run = onTerminal(`eval --self 'Item#3' --db '${shop().url}'`, folderWith(FILES));
    await run.shows(/ocl> /);
    run.type(SLOW_CONDITION + ENTER);
    await run.shows(/\n/);
    if (dialect === 'sqlite') await new Promise((done) => setTimeout(done, 1500));
    else await expect.poll(() => slowQueriesIn(shop()), { timeout: 30_000 }).toBe(1);
    run.type(CTRL_C);
    await run.shows(/cancelled.*ocl> /s);
    run.type('self.pri');
    await run.shows(/pri/);
    run.type(TAB);
    await run.shows(/ce/);
    run.type(ENTER);
    await run.shows(/\n12\r\n.*ocl> /s);
    run.type(CTRL_D);
    expect((await run.finished).status).toBe(0);
  });

  test.skipIf(dialect === 'sqlite')('a bad login and a refused connection do not show the password', async () => {
    const changed = (parts: object) => Object.assign(new URL(shop().url), { password: 'hunter2' }, parts).href;
    for (const [url, message] of [
      [changed({ username: 'nobody' }), /cannot connect.*check the user name/s],
      [changed({ host: `127.0.0.1:${await freePort()}` }), /cannot connect.*refused/],
    ] as const) {
      const result = runCli(['rules.ocl', '--db', url], FILES);
      expect(result).toEqual(failure(message));
      expect(result.stderr).not.toContain('hunter2');
    }
  });
});

test('a missing SQLite file is not created', () => {
  const file = join(folderWith({}), 'none.db');
  expect(runCli(['rules.ocl', '--db', `sqlite:${file}`], FILES)).toEqual(failure(/does not exist/));
  expect(existsSync(file)).toBe(false);
});

test('a missing driver gives the command that installs it', () => {
  const cwd = folderWith({ ...FILES, 'package.json': { type: 'module' }, 'empty.db': '' });
  cpSync(join(PROJECT, 'dist'), join(cwd, 'dist'), { recursive: true });
  const args = ['dist/cli.js', 'rules.ocl', '--db', 'sqlite:empty.db'];
  const result = spawnSync(process.execPath, args, { cwd, encoding: 'utf8', env: {} });
  expect(result).toMatchObject(failure(/npm install better-sqlite3/));
});

test.each([
  [['rules.ocl', '--db', 'sqlite:x', '--data', 'shop.json'], /--data cannot be used with --db/],
  [['shop.json', 'rules.ocl', '--timeout', '3'], /--timeout needs --db/],
  [['rules.ocl', '--db', 'sqlite:x', '--timeout', 'soon'], /number of seconds/],
  [['plain.json', 'rules.ocl', '--db', 'sqlite:x'], /declares no classes/],
  [['infer', 'shop.json', '--db', 'sqlite:x'], /either files or --db/],
  [['rules.ocl', '--db', 'shop.db'], /not given as a URL/],
])('%j is refused', (args, message) => {
  expect(runCli(args, { ...FILES, 'plain.json': { items: [{ id: 1 }] } })).toEqual(failure(message));
});

test.each([
  [['rules.ocl', 'postgres://ann:hunter2@127.0.0.1/shop']],
  [['rules.ocl', '--bd=postgres://ann:hunter2@127.0.0.1/shop']],
  [['rules.ocl', '-db=mysql://ann:hun@ter/hunter2@127.0.0.1/shop']],
  [['rules.ocl', '--timeout', 'postgres://127.0.0.1/shop?password=hunter2']],
  [['rules.ocl', '--format=postgres://ann:hunter2@127.0.0.1/shop']],
  [['rules.ocl', '--data', 'postgres://ann:hunter2@127.0.0.1/shop']],
  [['rules.ocl', '--db', 'ann:hunter2@127.0.0.1/shop']],
  [['sql', 'rules.ocl', '--dialect', 'postgres://ann:hunter2@127.0.0.1/shop']],
  [['duplicates', 'postgres://ann:hunter2@127.0.0.1/shop']],
])('%j does not show the password', (args) => {
  const { status, stderr } = runCli(args, FILES);
  expect(status).toBe(2);
  expect(stderr).not.toContain('hunter2');
});

test('a run without a database loads none of the SQL back end', () => {
  const hasDrivers = (bundle: string) => readFileSync(join(PROJECT, 'dist', bundle), 'utf8').includes('better-sqlite3');
  expect([hasDrivers('program.cjs'), hasDrivers('program-with-databases.cjs')]).toEqual([false, true]);
});
