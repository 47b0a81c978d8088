import { describe, expect, test } from 'vitest';
import { runCli, SHOP } from './run-cli.js';

describe('eval', () => {
  test('-e needs no model, and false is a value like any other', () => {
    expect(runCli(['eval', '-e', '-1 + 3', '-e', '1 > 2'])).toEqual({ status: 0, stdout: '2\nfalse\n', stderr: '' });
  });

  test('sees self, definitions and parameters', () => {
    const files = { 'shop.json': SHOP, 'defs.ocl': 'context Item def: twice : Decimal = price * 2' };
    const args = ['eval', 'defs.ocl', 'shop.json', '--self', 'Item#3', '--param', 'fee=0.1', '-e', 'twice + fee'];
    expect(runCli(args, files)).toEqual({ status: 0, stdout: '24.1\n', stderr: '' });
  });

  test('on a pipe, each line gets exactly one line', () => {
    const input = ['\ufeff1 + 1\r', '', '  -- note', '/* a */ /* b */', "'a\\nb'", 'nope', '1 +\r2', "'--' -- last"];
    const { status, stdout } = runCli(['eval'], {}, input.join('\n'));
    expect(stdout.split('\n')).toEqual([
      '2',
      '',
      '',
      '',
      "'a\\nb'",
      expect.stringMatching(/^error: .*nope/),
      '3',
      "'--'",
      '',
    ]);
    expect(status).toBe(2);
  });

  test('on a pipe, an error carries its hint and a warning stays off standard output', () => {
    const { stdout, stderr } = runCli(['eval'], {}, "'a'.sise()\nSet{1}->forall(n | n > 0)\n");
    expect(stdout).toMatch(/^error: .*\(hint: did you mean 'size.*\)\ntrue\n$/);
    expect(stderr).toContain('warning:');
  });
});

describe('lint', () => {
  const files = { 'shop.json': SHOP, 'typo.ocl': "import 'gone.ocl'\ncontext Item inv: prise > 0" };

  test('without a model it checks syntax only, and follows no import', () => {
    expect(runCli(['lint', 'typo.ocl'], files)).toEqual({
      status: 0,
      stdout: 'Syntax of 1 file: no errors. Add a model to check names and types too.\n',
      stderr: '',
    });
  });

  test('lists the errors of every file', () => {
    const broken = { 'a.ocl': 'context A inv: x == 1', 'b.ocl': 'context B\ninv: x && y' };
    const { status, stdout, stderr } = runCli(['lint', 'a.ocl', 'b.ocl'], broken);
    expect(stderr.match(/^\S+ error:/gm)).toEqual(['a.ocl:1:18: error:', 'b.ocl:2:8: error:']);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
  });

  test('with a model it checks types, but runs no rule', () => {
    const lint = (rules: string) => runCli(['lint', 'shop.json', 'r.ocl'], { 'shop.json': SHOP, 'r.ocl': rules });
    expect(lint('context Item inv: price > 0')).toMatchObject({
      status: 0,
      stdout: 'Syntax and types of 1 rule: no errors.\n',
    });
    expect(lint('context Item inv: prise > 0')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('r.ocl:1:19'),
    });
  });
});

test('infer prints a model that gives the same verdict as the plain data', () => {
  const files = {
    'data.json': {
      authors: [
        { id: 1, full_name: 'Ada' },
        { id: 2, full_name: 'Bo' },
      ],
      books: [{ id: 1, author_id: 1, price: 9.5 }],
    },
    'rules.ocl': "context Author inv Published: fullName <> '' and books.price->sum() > 0",
  };
  const inferred = runCli(['infer', 'data.json'], files);
  expect(Object.keys(JSON.parse(inferred.stdout).classes)).toEqual(['Author', 'Book']);
  const plain = runCli(['data.json', 'rules.ocl'], files);
  expect(plain.stdout).toContain('1 of 2 objects');
  expect(
    runCli(['model.json', 'rules.ocl', '--data', 'data.json'], { ...files, 'model.json': inferred.stdout }),
  ).toEqual(plain);
});

describe('duplicates', () => {
  const duplicates = (...args: string[]) => runCli(['duplicates', 'shop.json', ...args], { 'shop.json': SHOP });

  test('lists the groups, with exit 1', () => {
    expect(duplicates('Item: code')).toEqual({
      status: 1,
      stdout: "code = 'A' is shared by Item#1 'Bolt', Item#2 'Nut'\n\n1 group of duplicates, with 2 objects.\n",
      stderr: '',
    });
  });

  test('exits with 0 when there are none', () => {
    expect(duplicates('Item: code where price > 0')).toEqual({ status: 0, stdout: 'No duplicates.\n', stderr: '' });
  });

  test('says so when the class has no objects', () => {
    const { status, stdout, stderr } = duplicates('Shelf: width');
    expect([status, stdout]).toEqual([0, 'NOTHING WAS CHECKED: the data has no objects of Shelf.\n']);
    expect(stderr).toContain('warning: nothing was checked');
  });

  test.each([
    ['Item: name, cod', '1:13', '  1 | Item: name, cod\n    |             ^^^\n'],
    [' Itme : code', '1:2', '  1 |  Itme : code\n    |  ^^^^\n'],
    ['Item: name,\n cod', '2:2', '  2 |  cod\n    |  ^^^\n'],
  ])('an error in %j points at what was typed', (typed, place, frame) => {
    const { status, stderr } = duplicates(typed);
    expect(status).toBe(2);
    expect(stderr).toContain(`duplicates:${place}: error`);
    expect(stderr).toContain(frame);
  });

  test('--format json gives keys and members', () => {
    const members = [
      { class: 'Item', id: 1, label: 'Bolt' },
      { class: 'Item', id: 2, label: 'Nut' },
    ];
    expect(JSON.parse(duplicates('Item: code', '--format', 'json').stdout)).toEqual({
      ok: false,
      checked: 3,
      groups: [{ key: ['A'], description: "code = 'A'", members }],
    });
  });
});
