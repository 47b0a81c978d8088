import { expect, test } from 'vitest';
import type { CheckRun } from '../../src/report/run.js';
import { NO_COLOURS } from '../../src/report/style.js';
import { textReport } from '../../src/report/text.js';
import { rule, runOf, violation } from './runs.js';

const linesOf = (run: CheckRun, maxShown = 10) => [...textReport(run, { palette: NO_COLOURS, maxShown })];

test('a broken rule shows its counts, place and source, then each object with message and reason', () => {
  const violations = [
    violation('Priced', 7, { label: "Miller's bolt", message: 'give it a price' }),
    violation('Priced', ['A', 2]),
  ];
  expect(linesOf(runOf([rule('Priced'), rule('Named')], violations))).toEqual([
    '✗ Item::Priced  2 of 1,200 objects',
    '  rules.ocl:2',
    '  | inv Priced: price > 0',
    "  - Item#7 'Miller\\'s bolt': give it a price",
    '    price is 0',
    '  - Item#(A, 2): price is 0',
    '',
    '✓ Item::Named  holds for 1,200 objects',
    '',
    'Failed: 1 of 2 rules broken, with 2 violations; 1 rule holds.',
  ]);
});

test('a clause of several lines keeps its shape', () => {
  const source = 'inv Priced:\r\n        price > 0\r\n          and true';
  expect(linesOf(runOf([rule('Priced', { source })], [violation('Priced', 1)])).slice(2, 5)).toEqual([
    '  | inv Priced:',
    '  |   price > 0',
    '  |     and true',
  ]);
});

test('objects that share a key take one line a group, without a label that repeats the key', () => {
  const member = (id: number, index: number, key: string, label: string) =>
    violation('Code', id, { label, group: { index, size: 2, key } });
  const lines = linesOf(
    runOf(
      [rule('Code')],
      [
        member(1, 0, "code = 'A'", 'Bolt'),
        member(2, 1, "code = 'B'", 'B'),
        member(3, 0, "code = 'A'", 'Nut'),
        member(4, 1, "code = 'B'", 'B'),
      ],
    ),
  );
  expect(lines[0]).toBe('✗ Item::Code  4 of 1,200 objects, in 2 groups');
  expect(lines.slice(3, 6)).toEqual([
    "  - code = 'A' is shared by Item#1 'Bolt', Item#3 'Nut'",
    "  - code = 'B' is shared by Item#2, Item#4",
    '',
  ]);
});

test('long lists and large groups are cut, with a count and the way to see all', () => {
  const ids = [1, 2, 3, 4, 5];
  const group = { index: 0, size: 5, key: 'code = 1' };
  const violations = ids.flatMap((id) => [violation('Priced', id), violation('Code', id, { group, message: 'taken' })]);
  const run = runOf([rule('Priced'), rule('Code')], violations);
  expect(linesOf(run, 2).filter((line) => /^ {2}[-… ]/.test(line))).toEqual([
    '  - Item#1: price is 0',
    '  - Item#2: price is 0',
    '  … and 3 more objects',
    '  - code = 1 is shared by Item#1, Item#2 and 3 more',
    '    taken',
  ]);
  expect(linesOf(run, 2).at(-2)).toContain('--max-shown all');
  expect(linesOf(run, Infinity).join('\n')).not.toMatch(/more|max-shown/);
});

test('faults of structure come first and warnings last', () => {
  const violations = [
    violation('Cheap', 1, { severity: 'warning' }),
    violation('Priced', null),
    violation('', 1, { rule: 'Item.price', outcome: 'structure' }),
  ];
  const lines = linesOf(runOf([rule('Cheap', { severity: 'warning' }), rule('Priced')], violations));
  expect(lines.filter((line) => /^\S/.test(line))).toEqual([
    '✗ Item.price  1 of 1,200 objects',
    '✗ Item::Priced  does not hold',
    '! Item::Cheap  1 of 1,200 objects (warning)',
    'Failed: 1 fault of structure; 1 of 2 rules broken, with 1 violation; 1 warning from 1 rule.',
  ]);
});

test('a long report ends with a table of its rules', () => {
  const names = ['A', 'B', 'C', 'Longer'];
  const rules = [...names, 'Fine', 'AlsoFine'].map((name) => rule(name));
  const lines = linesOf(
    runOf(
      rules,
      names.map((name) => violation(name, 1)),
    ),
    1,
  );
  expect(lines.slice(lines.indexOf('Summary') + 1, -3)).toEqual([
    '✗ Item::A       1 of 1,200 objects',
    '✗ Item::B       1 of 1,200 objects',
    '✗ Item::C       1 of 1,200 objects',
    '✗ Item::Longer  1 of 1,200 objects',
    '✓ Item::Fine    holds for 1,200 objects',
    '✓ … and 1 more rule',
  ]);
});

test('a clean run passes, and marks a rule that met no object', () => {
  expect(linesOf(runOf([rule('A'), rule('B')], [])).at(-1)).toBe('Passed: all 2 rules hold.');
  expect(linesOf(runOf([rule('A'), rule('B')], [], { 'Item::B': 0 }))).toEqual([
    '? Item::B  met no object',
    '✓ Item::A  holds for 1,200 objects',
    '',
    'Passed: 1 rule holds; 1 rule met no object.',
  ]);
});

test('a run that met nothing is no pass', () => {
  expect(linesOf(runOf([], []))).toEqual(['NOTHING WAS CHECKED: there are no rules.']);
  expect(linesOf(runOf([rule('A')], [], { 'Item::A': 0 }))).toEqual([
    '? Item::A  met no object',
    '',
    'NOTHING WAS CHECKED: no rule met any object.',
  ]);
});

test("no control character of the user's reaches the terminal", () => {
  const bad = 'x\u001b[2J\n\u202e';
  const violations = [
    violation(bad, bad, { class: bad, label: bad, message: bad, reason: `${bad}!` }),
    violation(bad, 2, { message: bad, group: { index: 0, size: 1, key: bad } }),
  ];
  const text = linesOf(runOf([rule(bad, { file: bad }), rule(`${bad}2`)], violations)).join(' ');
  expect(text).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(text).toContain('x\\u001b[2J\\u000a\\u202e');
});
