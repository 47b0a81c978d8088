import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, linkSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { writeLines } from '../../src/cli/reporting/output-file.js';
import { formatOfFile, REPORT_FORMATS } from '../../src/report/formats.js';
import { NO_COLOURS } from '../../src/report/style.js';
import { CLI, folderWith, SHOP } from '../cli/run-cli.js';
import { runIn } from './run-in.js';
import { awkwardRun } from './runs.js';

const FORMATS = Object.keys(REPORT_FORMATS);

const FILES = {
  'shop.json': SHOP,
  'rules.ocl': "import 'defs.ocl' context Item inv Priced: price > 0",
  'defs.ocl': '',
};

test('--output gets the report in the format of its ending, and the terminal a summary', () => {
  const folder = folderWith(FILES);
  expect(runIn(folder, ['shop.json', 'rules.ocl', '--output', 'out/ci/rules.xml'])).toEqual({
    status: 1,
    stdout: 'Failed: 1 rule broken, with 1 violation.\nThe report is in out/ci/rules.xml.\n',
    stderr: '',
  });
  expect(readdirSync(join(folder, 'out/ci'))).toEqual(['rules.xml']);
  const printed = runIn(folder, ['shop.json', 'rules.ocl', '--format', 'junit', '--output', '-']).stdout;
  expect(readFileSync(join(folder, 'out/ci/rules.xml'), 'utf8')).toBe(printed);
  const names = ['a.sarif', 'a.sarif.json', 'a.json', 'A.HTML', 'a.log'];
  expect(names.map(formatOfFile)).toEqual(['sarif', 'sarif', 'json', 'html', 'text']);
});

test.each([
  ['--output ./data/../shop.json', 'is an input'],
  ['--output hard-link', 'is an input'],
  ['--output defs.ocl', 'is an input'],
  ['--output shop.db --db sqlite:shop.db', 'is an input'],
  ['--output shop.db --db duckdb:shop.db?threads=1', 'is an input'],
  ['--output new.json --baseline new.json --update-baseline', 'is an input'],
  ['--baseline shop.json --update-baseline', 'is an input'],
  ['--output data/report.json --data data', "is read as data from the folder 'data'"],
  ['--output --update-baseline', 'Give the name of a file'],
  ['--baseline - --update-baseline', 'Give the name of a file'],
  ['--output data', 'names a folder'],
  ['--output shop.json/report.txt', 'is not a folder'],
  ['--update-baseline', 'needs --baseline FILE'],
  ['--output shop.db --rule Nothing', 'matches no rule'],
])('%s is refused, and no file changes', (options, message) => {
  const folder = folderWith({ ...FILES, 'data/items.json': [], 'shop.db': 'rows' });
  linkSync(join(folder, 'shop.json'), join(folder, 'hard-link'));
  const contents = () =>
    readdirSync(folder, { recursive: true }).map((name) => name === 'data' || readFileSync(join(folder, name), 'utf8'));
  const before = contents();
  const result = runIn(folder, ['shop.json', 'rules.ocl', ...options.split(' ')]);
  expect(result).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(contents()).toEqual(before);
});

test('a write that fails half-way leaves the old file, and nothing else', () => {
  const folder = folderWith({ 'report.txt': 'old' });
  function* lines() {
    yield 'x'.repeat(100_000);
    throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  }
  expect(() => writeLines(join(folder, 'report.txt'), lines())).toThrow('the disk is full');
  expect(readdirSync(folder)).toEqual(['report.txt']);
  expect(readFileSync(join(folder, 'report.txt'), 'utf8')).toBe('old');
});

test('a file that is replaced keeps its permissions, and a link to it stays a link', () => {
  const folder = folderWith({ 'report.txt': 'old' });
  const [file, link] = [join(folder, 'report.txt'), join(folder, 'latest')];
  chmodSync(file, 0o600);
  symlinkSync(file, link);
  writeLines(link, ['new']);
  expect(readFileSync(file, 'utf8')).toBe('new\n');
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
});

test.each(FORMATS)('%s names the place of an object, and prints nothing that drives a terminal', (format) => {
  const run = { ...awkwardRun(), baseline: { file: '\u001b[2J', accepted: new Map(), fixed: 0 } };
  const lines = [...REPORT_FORMATS[format](run, { palette: NO_COLOURS, maxShown: 10 })].join('\n');
  expect(lines).toContain('\\u001b[2J');
  expect(lines.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/u);
  // SARIF names only files that exist, and has a test of its own.
  if (format !== 'sarif') expect(lines).toMatch(/🙂(:|","line":)3/);
});

test.each(FORMATS)('%s ends quietly, with its verdict, when the reader leaves', async (format) => {
  const items = Array.from({ length: 4000 }, (_, id) => ({ id, price: 0 }));
  const cwd = folderWith({ 'shop.json': { items }, 'r.ocl': `context Item inv P('${'free '.repeat(99)}'): price > 0` });
  const child = spawn(process.execPath, [CLI, 'shop.json', 'r.ocl', '--format', format, '--max-shown', 'all'], { cwd });
  let stderr = '';
  child.stderr.on('data', (text) => {
    stderr += text;
  });
  child.stdout.once('data', () => child.stdout.destroy());
  const [status] = await once(child, 'close');
  expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
});
