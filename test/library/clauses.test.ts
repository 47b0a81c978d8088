import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { idsIn, messagesIn, model, numbered, rulesIn } from './support.js';

const checkItems = (clauses: string, ...rows: object[]) =>
  compile(model, `context Item ${clauses}`).check({ Item: numbered(...rows) });

describe('inv and check', () => {
  const outcomes = (clause: string) =>
    checkItems(clause, { price: 1 }, { price: 0 }, { code: 'null' }, {}).violations.map(({ id, outcome }) => [
      id,
      outcome,
    ]);
  const condition = "if code = 'null' then null else price > 0 endif";

  test('inv is broken by anything but true', () => {
    expect(outcomes(`inv: ${condition}`)).toEqual([
      [2, 'false'],
      [3, 'null'],
      [4, 'invalid'],
    ]);
  });

  test('check is broken by false alone', () => {
    expect(outcomes(`check: ${condition}`)).toEqual([[2, 'false']]);
  });
});

describe('unique', () => {
  const [bridge, otherBridge, tunnel] = numbered({ project: 'Bridge' }, { project: 'Bridge' }, { project: 'Tunnel' });

  test.each([
    [
      'every member of a group is reported',
      'code',
      [{ code: 'a' }, { code: 'b' }, { code: 'a' }, { code: 'a' }],
      [1, 3, 4],
    ],
    [
      'keys lead through references',
      'spec.project, code',
      [bridge, otherBridge, tunnel].map((spec) => ({ code: 'a', spec })),
      [1, 2],
    ],
    ['an object is a key', 'spec', [bridge, otherBridge, bridge].map((spec) => ({ spec })), [1, 3]],
    ['a null part exempts', 'code, price', [{ code: 'a' }, { code: 'a' }], []],
    ['unless nulls are equal', 'code, price nulls equal', [{ code: 'a' }, { code: 'a', price: null }, {}], [1, 2]],
    ['an invalid key counts as null', 'code.toLowerCase(), spec.project', [{}, {}], []],
    ['also when nulls are equal', 'spec.project nulls equal deferred', [{}, {}, { spec: bridge }], [1, 2]],
    ['where must be true', 'code where price > 0', [1, 0, null, 2].map((price) => ({ code: 'a', price })), [1, 4]],
    ['strings are compared exactly', 'code', [{ code: 'a' }, { code: 'A' }, { code: 'a ' }], []],
    ['numbers are compared by value', 'price', [{ price: 1.5 }, { price: '1.50' }], [1, 2]],
    [
      'parts do not run together',
      'code, notes->first()',
      [
        { code: 'a,b', notes: ['c'] },
        { code: 'a', notes: ['b,c'] },
      ],
      [],
    ],
  ])('%s', (_, keys, rows, ids) => {
    expect(idsIn(checkItems(`unique: ${keys}`, ...rows))).toEqual(ids);
  });

  test('related is capped in a huge group', () => {
    const { violations } = checkItems('unique: code', ...Array(5000).fill({ code: 'a' }));
    expect(violations).toHaveLength(5000);
    expect(new Set(violations.map(({ related }) => related.length))).toEqual(new Set([10]));
    expect(violations[0].message).toBe("shares code = 'a' with Item#2, Item#3, Item#4, Item#5 and 4995 more");
  });
});

describe('distinct', () => {
  test('finds equal elements within one object only', () => {
    expect(idsIn(checkItems('distinct: notes', { notes: ['a', 'b'] }, { notes: ['a', 'b', 'a'] }, {}))).toEqual([2]);
  });

  test('compares keys, of which null and invalid ones are exempt', () => {
    const [steel, loudSteel, blank, otherBlank] = numbered({ label: 'steel' }, { label: 'STEEL' }, {}, {});
    const rows = [{ tags: [steel, loudSteel] }, { tags: [steel, blank, otherBlank] }];
    expect(idsIn(checkItems('distinct: tags by label.toLowerCase()', ...rows))).toEqual([1]);
    expect(idsIn(checkItems('distinct: tags by label.toLowerCase(), id', ...rows))).toEqual([]);
  });
});

describe('disjoint', () => {
  const overlapping = (options: string, ...rows: object[]) =>
    idsIn(compile(model, `context Booking disjoint: starts .. ends ${options}`).check({ Booking: numbered(...rows) }));

  test.each([
    ['ranges that share a part', [1, 5], [4, 8], true],
    ['one range inside another', [1, 9], [4, 5], true],
    ['an end that meets a start', [1, 5], [5, 8], false],
    ['an open end', [1, null], [50, 60], true],
    ['an open start', [null, 5], [-9, -8], true],
    ['open ends that face away', [null, 5], [5, null], false],
    ['an empty range', [1, 9], [4, 4], false],
    ['an inverted range', [null, null], [6, 4], false],
  ])('%s', (_, first, second, overlap) => {
    expect(overlapping('', ...[first, second].map(([starts, ends]) => ({ starts, ends })))).toEqual(
      overlap ? [1, 2] : [],
    );
  });

  test('per separates, and a null key or an untrue where exempts', () => {
    const rows = [
      ['a', false],
      ['b', false],
      [null, false],
      [null, false],
      ['b', true],
      ['b', null],
      ['a', false],
    ];
    const bookings = rows.map(([room, cancelled]) => ({ starts: 1, ends: 2, room, cancelled }));
    expect(overlapping('per room where not cancelled', ...bookings)).toEqual([1, 7]);
  });
});

describe('an invariant that never uses self', () => {
  const rows = [{ code: 'a', price: 1 }, { code: 'b', price: 0 }, { code: 'a' }];

  test.each([
    ['Item.allInstances()->forAll(i | i.price > 0)', [2, 3]],
    ['Item.allInstances()->forAll(a, b | a <> b implies a.code <> b.code)', [1, 3]],
    ['Item.allInstances()->isUnique(code)', [1, 3]],
    ['Item.allInstances()->size() < 2', [null]],
    ['Tag.allInstances()->notEmpty()', [null]],
  ])('%s', (body, ids) => {
    expect(idsIn(checkItems(`inv: ${body}`, ...rows))).toEqual(ids);
    expect(checkItems(`inv: ${body}`).ok).toBe(true);
  });
});

describe('names, messages and severity', () => {
  test('unnamed rules are numbered by kind', () => {
    const { rules } = compile(
      model,
      'context Item inv: true inv Named: true unique: code inv: true context Tag inv: true',
    );
    expect(rules.map(({ name }) => name)).toEqual([
      'Item::inv1',
      'Item::Named',
      'Item::unique1',
      'Item::inv2',
      'Tag::inv1',
    ]);
  });

  test('a message is any String expression, and gives way to the reason when it is undefined', () => {
    const report = checkItems("check Priced(code + ' is free'): price > 0", { code: 'a', price: 0 }, { price: 0 });
    expect(messagesIn(report)).toEqual(['a is free', 'price is 0, which is not more than 0']);
  });

  test('a warning is reported, and the report is still ok', () => {
    const report = checkItems('@warning inv Tagged: tags->notEmpty()', {});
    expect(report).toMatchObject({ ok: true, violations: [{ rule: 'Item::Tagged', severity: 'warning' }] });
  });

  test('the words of clauses stay usable as property names', () => {
    const words = ['post', 'body', 'package', 'check', 'unique', 'where', 'per', 'by'];
    const properties = Object.fromEntries(words.map((word) => [word, 'Integer']));
    const rules = compile(
      { classes: { Row: { properties } } },
      'context Row inv Sum: post + body + package + check = 0 unique Key: unique, per where where = by',
    );
    const row = () => Object.fromEntries(words.map((word) => [word, 1]));
    expect(rulesIn(rules.check({ Row: [row(), row()] }))).toEqual(['Row::Sum', 'Row::Sum', 'Row::Key', 'Row::Key']);
  });
});
