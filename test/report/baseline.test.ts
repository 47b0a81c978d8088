import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'better-sqlite3';
import { describe, expect, test } from 'vitest';
import { compareWithBaseline } from '../../src/report/baseline/compare.js';
import { parseBaseline } from '../../src/report/baseline/file.js';
import { folderWith } from '../cli/run-cli.js';
import { runIn } from './run-in.js';
import { rule, runOf, violation } from './runs.js';

/** Never edit this file: teams have committed ones like it. */
const VERSION_1 = readFileSync(new URL('baseline-v1.json', import.meta.url), 'utf8');

const classes = {
  Item: { properties: { id: 'Integer', code: 'String', price: 'Integer' } },
  Slot: { id: ['aisle', 'number'], properties: { aisle: 'String', number: 'Integer', width: 'Integer' } },
  Note: { properties: { title: 'String?', words: 'Integer' } },
};

const RULES = `context Item
  check Priced: price > 0
  unique Code: code
  inv Few: Item.allInstances()->size() < 2
context Slot @warning inv Wide: width > 0
context Note inv Short: words < 100`;

const item = (id: number, code: string, price: number | null) => ({ id, code, price });
const note = (title: string | null, words: number) => ({ title, words });

const OLD = {
  Item: [item(10, 'A', 5), item(2, 'A', 0), item(3, 'B', null)],
  Slot: [{ aisle: 'A', number: 1, width: 0 }],
  Note: [note('Memo', 200), note(null, 300), note('Memo', 400)],
};

function databaseOf(path: string, objects: typeof OLD) {
  const database = new Database(path);
  database.exec(`CREATE TABLE item (id INTEGER PRIMARY KEY, code TEXT NOT NULL, price INTEGER);
    CREATE TABLE slot (aisle TEXT NOT NULL, number INTEGER NOT NULL, width INTEGER NOT NULL, PRIMARY KEY (aisle, number));
    CREATE TABLE note (title TEXT, words INTEGER NOT NULL)`);
  for (const [table, rows] of Object.entries(objects)) {
    for (const values of rows.map(Object.values)) {
      database.prepare(`INSERT INTO ${table} VALUES (${values.map(() => '?')})`).run(values);
    }
  }
  database.close();
}

function project(backEnd: string, changes = {}, files = {}) {
  const objects = { ...OLD, ...changes };
  const folder = folderWith({ 'shop.json': { classes, objects }, 'r.ocl': RULES, 'known.json': VERSION_1, ...files });
  if (backEnd === 'a database') databaseOf(join(folder, 'shop.db'), objects);
  const source = backEnd === 'a database' ? ['--db', 'sqlite:shop.db'] : [];
  return {
    folder,
    check: (...args: string[]) => runIn(folder, ['shop.json', 'r.ocl', ...source, '--baseline', 'known.json', ...args]),
    saved: () => readFileSync(join(folder, 'known.json'), 'utf8'),
  };
}

const without = (text: RegExp) => VERSION_1.replace(new RegExp(`^.*${text.source}.*\n`, 'gm'), '');

describe.each(['files', 'a database'])('on %s', (backEnd) => {
  test('an update writes version 1, byte for byte, and passes', () => {
    const { check, saved } = project(backEnd, {}, { 'known.json': '' });
    const { status, stderr } = check('--update-baseline');
    expect(saved()).toBe(VERSION_1);
    expect(stderr).toContain('Updated the baseline known.json: 9 violations added, 0 removed.');
    expect(stderr).toContain('warning: Note has no id');
    expect(status).toBe(0);
  });

  test('old violations pass, though values and positions have changed, and fixed ones are counted', () => {
    const Note = [note('First', 1), note(null, 999), note('Memo', 200)];
    const { check, saved } = project(backEnd, { Item: OLD.Item.with(1, item(2, 'A', -7)).reverse(), Note });
    const { status, stdout, stderr } = check();
    expect(stdout).toMatch(/✓ Item::Code +nothing new, 2 in the baseline\n/);
    expect(stdout).toContain(
      'The baseline known.json accepts 8 violations. 1 more in it is gone: tighten it with --update-baseline.\nPassed: nothing new in 5 rules.\n',
    );
    expect({ status, stderr, saved: saved() }).toEqual({ status: 0, stderr: '', saved: VERSION_1 });
  });

  test('a new member of an old group fails alone, and a new violation has its reason however many are old', () => {
    const { check } = project(backEnd, { Item: [...OLD.Item, item(11, 'A', -1)] });
    const { status, stdout } = check('--max-shown', '1');
    expect(stdout).toMatch(/- Item#11\b.*: price is -1, which is not more than 0\n/);
    expect(stdout).toMatch(/- Item#11\b.*: shares code = 'A' with Item#(2 and Item#10|10 and Item#2)\n/);
    expect(stdout).toContain('✗ Item::Priced  1 of 4 objects, besides 1 in the baseline');
    expect(stdout).toContain('with 2 violations;');
    expect(status).toBe(1);
  });

  test('an update with --rule changes only the entries of that rule', () => {
    const { check, saved } = project(backEnd, { Item: [item(2, 'A', 1), item(3, 'B', null)], Note: [] });
    expect(check('--rule', 'Code', '--update-baseline').stderr).toContain('0 violations added, 2 removed');
    expect(saved()).toBe(without(/Item::Code/));
  });
});

test('without an id, one violation too many shows all that look the same', () => {
  const { check } = project('files', { Note: [...OLD.Note, note('Memo', 500), note('New', 500)] });
  const { status, stdout, stderr } = check('--format', 'json');
  const { ok, baseline, rules, violations } = JSON.parse(stdout);
  expect(violations.map(({ label }) => label)).toEqual(['Memo', 'Memo', 'Memo', 'New']);
  expect(rules.at(-1)).toEqual({ name: 'Note::Short', checked: 5, violations: 4, accepted: 1 });
  expect({ status, ok, baseline }).toEqual({
    status: 1,
    ok: false,
    baseline: { file: 'known.json', accepted: 7, fixed: 0 },
  });
  expect(stderr).toContain('Note::Short has more violations than the baseline accepts');
});

test('an update drops the entries of a deleted rule, and warns of a rule without a name', () => {
  const { check, saved } = project('files', {}, { 'r.ocl': RULES.replace('check Priced', 'check') });
  expect(check('--update-baseline').stderr).toMatch(/r\.ocl:2:3: warning: .*Item::check1, a name that shifts/);
  expect(saved()).toContain('Item::check1');
  expect(saved()).not.toContain('Item::Priced');
});

test.each([
  ['nothing was checked', { Item: [], Slot: [], Note: [] }, {}],
  ['prise', {}, { 'r.ocl': 'context Item inv Priced: prise > 0' }],
  ['has version 2', {}, { 'known.json': VERSION_1.replace('"version": 1', '"version": 2') }],
  ['is not a baseline', {}, { 'known.json': '{ "name": "my-package" }' }],
])('an update leaves the file alone when it has to say "%s"', (message, changes, files) => {
  const { check, saved } = project('files', changes, files);
  const before = saved();
  expect(check('--update-baseline')).toEqual({ status: 2, stdout: '', stderr: expect.stringContaining(message) });
  expect(saved()).toBe(before);
});

test('a missing baseline is an error, until an update makes it', () => {
  const { check, folder } = project('files');
  const { status, stderr } = check('--baseline', 'ci/new.json');
  expect({ status, stderr }).toEqual({ status: 2, stderr: expect.stringContaining('add --update-baseline') });
  expect(existsSync(join(folder, 'ci'))).toBe(false);
  check('--baseline', 'ci/new.json', '--update-baseline');
  expect(readFileSync(join(folder, 'ci/new.json'), 'utf8')).toBe(VERSION_1);
});

test('a baseline that Windows has saved is read', () => {
  const { check, folder } = project('files');
  writeFileSync(join(folder, 'known.json'), `\ufeff${VERSION_1.replaceAll('\n', '\r\n')}`);
  expect(check().status).toBe(0);
});

const parse = (text: string) => parseBaseline({ file: 'known.json', text });

test.each([
  [VERSION_1.slice(0, 200), 'is damaged: it is not JSON'],
  [VERSION_1.replace('    {', '<<<<<<< HEAD\n    {'), 'known.json:5:1: error: the baseline has an unresolved merge'],
  ['null', 'is not a baseline'],
  [without(/"version"/), 'its "version" is not 1'],
  [VERSION_1.replace('"violations"', '"entries"'), 'no list of "violations"'],
  [VERSION_1.replace('"id": 3', '"Id":3'), "entry 1 has the unknown key 'Id'"],
  [VERSION_1.replace('"id": 3', '"id":{}'), 'entry 1 has a bad id'],
  [VERSION_1.replace('"count": 2', '"count":-1'), 'entry 7 has a count'],
  [VERSION_1.replace('"class": "Item",', ''), 'entry 1 needs a rule and a class'],
])('damaged baseline %# is refused', (text, message) => {
  expect(() => parse(text)).toThrow(message);
});

test('an id matches as a number or as text, and a line that a merge has doubled counts once', () => {
  const baseline = parse(VERSION_1.replace(/^.*Item::Priced.*\n/m, '$&$&'));
  const newOnes = (...ids: (number | string)[]) => {
    const run = runOf(
      [rule('Priced')],
      ids.map((id) => violation('Priced', id)),
    );
    return compareWithBaseline(run, baseline, 'known.json', () => true).run.report.violations.map(({ id }) => id);
  };
  expect(newOnes('2', '02')).toEqual(['02']);
  expect(newOnes(2, 2)).toEqual([2, 2]);
});
