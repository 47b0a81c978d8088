import { describe, expect, test } from 'vitest';
import { runCli } from '../cli/run-cli.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { BREAKING, openShop, RULES, refusedIn } from './shop.js';

const FILES = {
  'rules.ocl': Object.values(RULES).join('\n'),
  'fewer.ocl': RULES.Priced,
  'odd.ocl': 'context Item inv: price < most inv Recent: price < Date.today().year()',
};

const enforcing =
  (url: string) =>
  (...args: string[]) =>
    runCli(['enforce', ...args, '--db', url], FILES);

const saying = (status: number, text: string) => ({ status, stdout: expect.stringContaining(text) });

describe.each(DIALECTS_AT_HAND)('ocl-check enforce on %s', (dialect) => {
  test('goes from violations through installing to removing', async () => {
    const shop = await openShop(dialect);
    const run = enforcing(shop.url);
    await shop.execute(BREAKING.Priced);
    expect(run('rules.ocl')).toMatchObject(saying(1, "Item#9: it's free"));
    await shop.execute('DELETE FROM item WHERE id = 9');
    expect(run('rules.ocl', '--dry-run')).toMatchObject(saying(0, '4 rules would be installed'));
    expect(run('rules.ocl', '--status')).toMatchObject(saying(1, 'Item::Slot  not installed'));
    expect(run('rules.ocl')).toMatchObject(saying(0, 'Item::Slot  installed  (unique index, at once)'));
    expect(run('rules.ocl', '--status')).toMatchObject(saying(0, 'up to date'));
    expect(run('fewer.ocl')).toMatchObject(saying(0, 'Shelf::Few  still installed'));
    expect(run('--remove', '--rule', 'Few')).toMatchObject(saying(0, '1 rule removed'));
    expect(JSON.parse(run('fewer.ocl', '--prune', '--format', 'json').stdout)).toMatchObject({
      ok: true,
      rules: [{ action: 'none' }, { name: 'Item::Code', action: 'remove' }, { action: 'remove' }],
    });
    expect(run('--remove', '--dry-run')).toMatchObject(saying(0, '1 rule would be removed'));
    expect(await refusedIn(shop)).toEqual(['Priced']);
    expect(run('--remove').status).toBe(0);
    expect(await refusedIn(shop)).toEqual([]);
  });
});

test('an unsupported rule stops the command, and an unnamed one is warned about', async () => {
  const run = enforcing((await openShop('sqlite')).url);
  const refusal = expect.stringMatching(/Item::Recent.*--skip-unsupported/s);
  expect(run('odd.ocl', '--param', 'most=10')).toMatchObject({ status: 2, stdout: '', stderr: refusal });
  expect(run('odd.ocl', '--param', 'most=10', '--skip-unsupported')).toMatchObject({
    ...saying(0, 'Item::Recent  skipped as unsupported'),
    stderr: expect.stringContaining('Item::inv1 has no name of its own'),
  });
});

test.each([
  [['enforce', 'rules.ocl'], 'enforce needs --db URL'],
  [['enforce', '--db', 'sqlite:x'], 'no rules file given'],
  [['enforce', 'rules.txt', '--remove', '--db', 'sqlite:x'], 'no rules file given'],
  [['enforce', 'rules.ocl', '--status', '--remove', '--db', 'sqlite:x'], 'cannot be used with'],
  [['sql', 'rules.ocl', '--down', '--dialect', 'sqlite'], '--down needs --enforce'],
])('%j is a mistake', (args, message) => {
  expect(runCli(args, FILES)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});
