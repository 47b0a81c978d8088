import { describe, expect, test } from 'vitest';
import {
  acyclic,
  checkConstraint,
  compile,
  findDuplicates,
  noDuplicates,
  noOverlap,
  uniqueTogether,
} from '../../src/index.js';
import { idsIn, model, numbered, refusalOf } from './support.js';

const spec = { id: 1, project: 'Bridge' };
const objects = {
  Item: numbered(
    { code: 'a', price: 0, spec, notes: ['x', 'x'], parent: 2 },
    { code: 'a', price: 1, spec, tags: numbered({ label: 'x' }, { label: 'X' }), parent: 1 },
    { price: 1, parent: 1 },
    { price: 1, parent: 4 },
  ),
  Booking: numbered(...['a', 'a', 'b'].map((room) => ({ room, starts: 1, ends: 3, cancelled: false }))),
};

test.each([
  [uniqueTogether('Item', ['spec.project', 'code']), 'Item unique: spec.project, code', [1, 2]],
  [
    uniqueTogether('Item', 'code', { where: 'price > 0', nullsEqual: true, deferred: true }),
    'Item unique: code where price > 0 nulls equal deferred',
    [3, 4],
  ],
  [checkConstraint('Item', 'price > 0 -- a comment', { severity: 'warning' }), 'Item @warning check: price > 0', [1]],
  [noDuplicates('Item', 'notes'), 'Item distinct: notes', [1]],
  [noDuplicates('Item', 'tags', { by: 'label.toLowerCase()' }), 'Item distinct: tags by label.toLowerCase()', [2]],
  [noOverlap('Booking', 'starts', 'ends'), 'Booking disjoint: starts .. ends', [1, 2, 3]],
  [
    noOverlap('Booking', 'starts', 'ends', { per: ['room'], where: 'not cancelled' }),
    'Booking disjoint: starts .. ends per room where not cancelled',
    [1, 2],
  ],
  [acyclic('Item', 'parent'), 'Item inv: parent->closure(parent)->excludes(self)', [1, 2, 4]],
])('builder %# mirrors its clause', (built, clause, ids) => {
  const report = compile(model, built).check(objects);
  expect(report).toEqual(compile(model, `context ${clause}`).check(objects));
  expect(idsIn(report)).toEqual(ids);
});

test('several classes each get a rule, with {class} filled in', () => {
  const built = checkConstraint(['Item', 'Booking'], 'id < 3', {
    name: 'Few {class}s',
    message: "a {class}'s id is $& \\ \n",
  });
  const { violations } = compile(model, built).check(objects);
  expect(violations[0]).toMatchObject({ rule: 'Item::Few Items', message: "a Item's id is $& \\ \n" });
  expect(violations.at(-1)).toMatchObject({ rule: 'Booking::Few Bookings', class: 'Booking' });
});

test('acyclic follows collections, and paths with optional steps', () => {
  const graph = {
    classes: {
      Node: { properties: { id: 'Integer', next: 'Set(Node)', link: 'Link?', links: 'Set(Link)' } },
      Link: { properties: { to: 'Node?' } },
    },
  };
  const Node = numbered({ next: [2, 3], link: { to: 2 } }, { next: [1], link: {} }, { link: { to: 3 } }, {});
  expect(idsIn(compile(graph, acyclic('Node', 'next')).check({ Node }))).toEqual([1, 2]);
  expect(idsIn(compile(graph, acyclic('Node', 'self.link.to')).check({ Node }))).toEqual([3]);
  const linked = numbered({ links: [{}, { to: 2 }] }, { links: [{ to: 2 }, {}] }, {});
  expect(idsIn(compile(graph, acyclic('Node', 'links.to')).check({ Node: linked }))).toEqual([2]);
  expect(compile(graph, acyclic('Node', 'link.to')).warnings).toEqual([]);
});

test.each([
  ['no key', () => uniqueTogether('Item', []), 'needs at least one key'],
  ['no class', () => uniqueTogether([], 'code'), 'needs at least one class'],
  ['a class that is no string', () => uniqueTogether(Date as never, 'code'), 'takes the name of a class'],
  [
    'a misspelt option',
    () => uniqueTogether('Item', 'code', { nullEqual: true } as never),
    "did you mean 'nullsEqual'?",
  ],
  ['a misspelt severity', () => uniqueTogether('Item', 'code', { severity: 'warn' } as never), "'error' or 'warning'"],
  ['a function', () => checkConstraint('Item', (() => true) as never), 'as strings'],
  ['a function as a key', () => uniqueTogether('Item', (() => true) as never), 'as strings'],
  ['a second clause', () => checkConstraint('Item', 'true inv: false'), "unexpected 'inv'"],
  ['a computed step', () => acyclic('Item', 'tags->any(true)'), 'takes a reference'],
  ['an unknown key', () => compile(model, uniqueTogether('Item', 'cod')), "did you mean 'code'?"],
])('%s is refused', (_, build, words) => {
  expect(refusalOf(build)).toContain(words);
});

describe('findDuplicates', () => {
  test('gives each group with its key and its objects', () => {
    const groups = findDuplicates(model, 'Item', ['spec.project', 'code'], objects);
    expect(groups).toMatchObject([
      {
        key: ['Bridge', 'a'],
        description: "spec.project = 'Bridge', code = 'a'",
        members: [
          { class: 'Item', id: 1 },
          { class: 'Item', id: 2 },
        ],
      },
    ]);
    expect(groups[0].members[0].object).toBe(objects.Item[0]);
  });

  test('takes the options of unique', () => {
    expect(findDuplicates(model, 'Item', 'code', objects, { where: 'price > 0' })).toEqual([]);
    expect(findDuplicates(model, 'Item', 'code', objects, { nullsEqual: true }).map(({ key }) => key)).toEqual([
      ['a'],
      [null],
    ]);
  });
});
