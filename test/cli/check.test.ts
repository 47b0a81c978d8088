import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import type { Report } from '../../src/memory/report.js';
import { CLASSES, CLI, type Files, folderWith, runCli, SHOP } from './run-cli.js';

const RULES = `context Item
  inv Priced: price > 0
  unique Code: code
  inv Named: name <> ''`;

const check = (rules: string, args: string[] = [], files: Files = {}) =>
  runCli(['shop.json', 'rules.ocl', ...args], { 'shop.json': SHOP, 'rules.ocl': rules, ...files });

const reportOf = (rules: string, args: string[] = [], files: Files = {}): Report =>
  JSON.parse(check(rules, [...args, '--format', 'json'], files).stdout);

const culprits = ({ violations }: Report) => violations.map(({ rule, id }) => `${rule} ${id}`);

test('violations are explained on standard output, with exit 1', () => {
  const { status, stdout, stderr } = check(RULES);
  expect(stdout).toContain(
    "✗ Item::Priced  1 of 3 objects\n  rules.ocl:2\n  | inv Priced: price > 0\n  - Item#2 'Nut' (shop.json:1): ",
  );
  expect(stdout).toContain("code = 'A' is shared by Item#1 'Bolt' (shop.json:1), Item#2 'Nut' (shop.json:1)\n");
  expect(stdout).toMatch(/\nFailed: 2 of 3 rules broken, with 3 violations; 1 rule holds\.\n$/);
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
});

test('a broken @warning rule leaves the exit status alone', () => {
  const { status, stdout } = check('context Item @warning inv Priced: price > 0');
  expect(stdout).toContain('Passed: 1 warning from 1 rule.');
  expect(status).toBe(0);
});

test('--format json lists every violation', () => {
  const report = reportOf(RULES, ['--max-shown', '1']);
  expect(report.ok).toBe(false);
  expect(culprits(report)).toEqual(['Item::Priced 2', 'Item::Code 1', 'Item::Code 2']);
});

test('structure is checked even where no rule reads', () => {
  const shop = { classes: CLASSES, objects: { ...SHOP.objects, Shelf: [{ id: 1, width: 'wide' }] } };
  expect(culprits(reportOf("context Item inv Named: name <> ''", [], { 'shop.json': shop }))).toEqual([
    'Shelf.width 1',
  ]);
});

test.each([
  [['--rule', 'Priced'], ['Item::Priced']],
  [
    ['--rule', 'Item::*ed'],
    ['Item::Priced', 'Item::Named'],
  ],
  [
    ['--rule', 'Named', '--rule', 'C*'],
    ['Item::Code', 'Item::Named'],
  ],
])('%j picks rules', (args, names) => {
  expect(reportOf(RULES, args).rules.map(({ name }) => name)).toEqual(names);
});

test('--param keeps every digit, and reads each type', () => {
  const rules = `context Item inv Given: price >= 0 and big - 9007199254740992 = 1 and tiny * 10 = 1.00000000000000000001
    and flag and day.month() = 3 and instant = DateTime('2024-03-01T08:00:00Z') and text = '12'`;
  const values = [
    'big=9007199254740993',
    'tiny=0.100000000000000000001',
    'flag=true',
    'day=2024-03-01',
    'instant=2024-03-01T10:00:00+02:00',
    "text='12'",
  ];
  const { status, stdout } = check(
    rules,
    values.flatMap((value) => ['--param', value]),
  );
  expect(stdout).toContain('Passed: the rule holds.');
  expect(status).toBe(0);
});

test('--data adds objects, and can stand in for the model', () => {
  const items = { 'items.json': [{ id: 9, name: 'Pin', price: -1 }] };
  const rules = 'context Item inv Priced: price > 0';
  const added = reportOf(rules, ['--data', 'items.json'], items);
  expect(culprits(added)).toEqual(['Item::Priced 2', 'Item::Priced 9']);
  const alone = runCli(['rules.ocl', '--data', 'items.json', '--format', 'json'], { ...items, 'rules.ocl': rules });
  expect(culprits(JSON.parse(alone.stdout))).toEqual(['Item::Priced 9']);
});

test('an import is relative to its importer, and a file counts once however it is named', () => {
  const files = {
    'lib/priced.ocl': "import 'defs.ocl'\nimport '../rules.ocl'\ncontext Item inv Priced: not free",
    'lib/defs.ocl': 'context Item def: free : Boolean = price = 0',
  };
  const report = reportOf("import 'lib/priced.ocl'", ['./lib/../lib/priced.ocl', './rules.ocl'], files);
  expect(report.rules).toEqual([{ name: 'Item::Priced', checked: 3, violations: 1 }]);
});

test('a further file is rules whatever its ending', () => {
  const report = reportOf('', ['more.txt'], { 'more.txt': 'context Item inv Priced: price > 0' });
  expect(culprits(report)).toEqual(['Item::Priced 2']);
});

test.each([
  ['context Shelf inv Wide: width > 0', 'no rule met any object'],
  ['-- none yet', 'there are no rules'],
])('%j checks nothing, and says so on both streams', (rules, why) => {
  const { status, stdout, stderr } = check(rules);
  expect(stdout).toContain(`NOTHING WAS CHECKED: ${why}`);
  expect(stdout).not.toContain('Passed');
  expect(stderr).toContain(`warning: nothing was checked: ${why}`);
  expect(status).toBe(0);
});

describe('a large report', () => {
  const count = 20_000;
  const files = {
    'shop.json': { items: Array.from({ length: count }, (_, id) => ({ id, price: 0 })) },
    'rules.ocl': 'context Item inv Priced: price > 0',
  };
  const args = ['shop.json', 'rules.ocl', '--format', 'json'];

  test('arrives whole through a pipe', () => {
    expect(JSON.parse(runCli(args, files).stdout).violations).toHaveLength(count);
  });

  test('ends quietly, with its verdict, when the reader leaves', async () => {
    const child = spawn(process.execPath, [CLI, ...args], { cwd: folderWith(files) });
    let stderr = '';
    child.stderr.on('data', (text) => {
      stderr += text;
    });
    child.stdout.once('data', () => child.stdout.destroy());
    const [status] = await once(child, 'close');
    expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
  });
});
