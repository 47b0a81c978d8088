import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CTRL_C, CTRL_D, ENTER, hasScript, onTerminal, TAB, UP } from './on-terminal.js';
import { folderWith, runCli, SHOP } from './run-cli.js';

describe.skipIf(!hasScript)('on a terminal', () => {
  const files = { 'shop.json': SHOP, 'rules.ocl': 'context Item inv Priced: price > 0' };

  test('the report has colour, unless NO_COLOR is set', async () => {
    const folder = folderWith(files);
    const coloured = await onTerminal('shop.json rules.ocl', folder).finished;
    expect(coloured.screen).toContain('\u001b[31m✗');
    const plain = await onTerminal('shop.json rules.ocl', folder, { NO_COLOR: '1' }).finished;
    expect(plain.screen).toContain('✗ Item::Priced');
    expect(plain.screen.slice(plain.screen.indexOf('✗'))).not.toContain('\u001b');
    expect(plain.screen).not.toContain('\u001b[31m');
  });

  test('escapes and direction overrides in data, rules and file names are shown, not obeyed', async () => {
    const odd = '\u001b[2J\u202e';
    const folder = folderWith({
      [`shop${odd}.json`]: { items: [{ id: odd, name: odd }] },
      'rules.ocl': `context Item inv Short(name): name = '' -- ${odd}\n or false`,
    });
    const { screen } = await onTerminal('shop*.json rules.ocl', folder, { NO_COLOR: '1' }).finished;
    expect(screen).toContain(String.raw`Item#'\u001b[2J\u202e'`);
    for (const text of ['\u001b[2J', '\u202e']) expect(screen).not.toContain(text);
  });

  test('a slow run shows its step, and erases it before the report', async () => {
    const folder = folderWith(files);
    // Reading a named pipe lasts until the test writes to it.
    spawnSync('mkfifo', [join(folder, 'slow.json')]);
    const run = onTerminal('slow.json rules.ocl', folder, { NO_COLOR: '1' });
    await run.shows(/\d s {2}Reading slow\.json/);
    await writeFile(join(folder, 'slow.json'), JSON.stringify(SHOP));
    const { screen } = await run.finished;
    expect(screen.split('\r\u001b[K').at(-1)).toBe(
      runCli(['shop.json', 'rules.ocl'], files).stdout.replace('shop.json', 'slow.json').replaceAll('\n', '\r\n'),
    );
  });

  test('a slow rule is named while it runs', async () => {
    const rules = `context Item
      inv Slow: let ns = Sequence{1..3000} in ns->forAll(a, b, c, d | a * b + c * d > price - 99)
      inv Quick: true`;
    const largeShop = JSON.stringify(SHOP).padEnd(100_000);
    const run = onTerminal('shop.json rules.ocl', folderWith({ 'shop.json': largeShop, 'rules.ocl': rules }));
    await run.shows(/Checking rule 1 of 2: Item::Slow/);
    run.type(CTRL_C);
    await run.finished;
  });

  test('the console completes names, survives errors, and remembers lines across runs', async () => {
    const folder = folderWith(files);
    const first = onTerminal("eval shop.json --self 'Item#3'", folder);
    await first.shows(/ocl> /);
    first.type(`nope${ENTER}`);
    await first.shows(/error:.*ocl> /s);
    first.type(`dropped${CTRL_C}self.pri`);
    await first.shows(/self\.pri/);
    first.type(TAB);
    await first.shows(/ce/);
    first.type(ENTER);
    await first.shows(/\n12\r\n.*ocl> /s);
    first.type(CTRL_D);
    expect((await first.finished).status).toBe(0);
    expect(readFileSync(join(folder, 'ocl-check', 'history'), 'utf8')).toBe('nope\nself.price\n');

    const second = onTerminal("eval shop.json --self 'Item#1'", folder);
    await second.shows(/ocl> /);
    second.type(UP + ENTER);
    await second.shows(/\n0\.5\r\n.*ocl> /s);
    second.type(CTRL_C);
    expect((await second.finished).status).toBe(0);
  });
});
