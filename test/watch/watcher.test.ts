import { expect, test } from 'vitest';
import { acyclic, compile } from '../../src/index.js';
import { expectAsFullCheck } from './support.js';

const classes = {
  Spec: { properties: { id: 'Integer', project: 'String' } },
  Item: {
    properties: {
      id: 'Integer',
      name: 'String?',
      code: 'String',
      spec: { type: 'Spec', opposite: 'items' },
      parent: 'Item?',
      starts: 'Integer?',
      ends: 'Integer?',
      due: 'Date?',
      note: 'Note?',
    },
  },
  Note: { properties: { text: 'String' } },
};

const UNIQUE = 'context Item unique Code: spec.project, code';

const briefly = (violations) => violations.map(({ rule, id }) => `${rule} ${id}`);

function watched(text, options = {}, watchOptions = {}) {
  const specs = [
    { id: 1, project: 'Bridge' },
    { id: 2, project: 'Tunnel' },
  ];
  const items = [
    { id: 1, code: 'A', spec: specs[0] },
    { id: 2, code: 'A', spec: 2 },
  ];
  const rules = compile({ classes }, text, options);
  return { specs, items, rules, watcher: rules.watch({ Spec: specs, Item: items }, watchOptions) };
}

test('a change to one object makes and mends violations of others', () => {
  const { specs, items, watcher } = watched(UNIQUE);
  specs[1].project = 'Bridge';
  const { appeared } = watcher.change('Spec', specs[1]);
  expect(appeared.map(({ object }) => object)).toEqual(items);
  expect(appeared[0].message).toBe("shares spec.project = 'Bridge', code = 'A' with Item#2");
  expect([watcher.ok, watcher.violations]).toEqual([false, appeared]);

  const third = watcher.add('Item', { id: 3, code: 'A', spec: 1 });
  expect([third.appeared, third.updated].map(briefly)).toEqual([['Item::Code 3'], ['Item::Code 1', 'Item::Code 2']]);
  expect(watcher.change('Item', { ...items[0], name: 'Bolt' }).updated[1].message).toContain("Item#1 'Bolt'");
  expect(watcher.apply({ removed: { Item: [1, items[1]] } }).disappeared).toHaveLength(3);
  expect(watcher.ok).toBe(true);
});

test('a preview works on frozen objects, and leaves no trace', () => {
  const { items, watcher } = watched(UNIQUE);
  const draft = Object.freeze({ ...Object.freeze(items[1]), spec: 1 });
  expect(briefly(watcher.preview({ changed: { Item: [draft] } }).appeared)).toEqual(['Item::Code 1', 'Item::Code 2']);
  expect(watcher.add('Item', { id: 3, code: 'A', spec: 2 }).appeared[0].object).toBe(items[1]);
});

test('references to a removed object dangle, as ids or as objects, until it is back', () => {
  const { specs, items, watcher } = watched(UNIQUE);
  const { appeared } = watcher.apply({ removed: { Spec: specs } });
  expect(appeared.map(({ message }) => message)).toEqual(
    [1, 2].map((id) => `spec refers to Spec ${id}, which does not exist`),
  );
  expect(watcher.change('Item', items[0]).disappeared).toEqual([]);
  expect(watcher.apply({ added: { Spec: specs } }).disappeared).toEqual(appeared);

  const note = { text: 'fragile' };
  watcher.change('Item', Object.assign(items[0], { note }));
  expect(watcher.remove('Note', note).appeared[0].message).toBe('note refers to a removed Note');
  expect(watcher.add('Note', note).disappeared).toHaveLength(1);
});

test('an object may get its id later', () => {
  const { watcher } = watched(UNIQUE);
  const spec = { project: 'Dam' };
  watcher.apply({ added: { Spec: [spec], Item: [{ id: 3, code: 'B', spec }] } });
  expect(watcher.violations.map(({ rule }) => rule)).toEqual(['Spec.id']);
  watcher.change('Spec', Object.assign(spec, { id: 9 }));
  expect(briefly(watcher.add('Item', { id: 4, code: 'B', spec: 9 }).appeared)).toEqual([
    'Item::Code 3',
    'Item::Code 4',
  ]);
  expect(watcher.violations).toHaveLength(2);
});

test('parameters and the clock can be changed, each by itself', () => {
  const { items, watcher } = watched(
    'context Item inv Low: id <= most and id >= least check Due: due >= Date.today()',
    { parameters: { most: 'Integer', least: 'Integer' } },
    { parameters: { most: 2, least: 1 }, now: new Date('2024-01-01') },
  );
  watcher.change('Item', Object.assign(items[0], { due: new Date('2024-01-02') }));
  expect(briefly(watcher.preview({ parameters: { least: 2 } }).appeared)).toEqual(['Item::Low 1']);
  expect(briefly(watcher.apply({ parameters: { most: 1 } }).appeared)).toEqual(['Item::Low 2']);
  expect(briefly(watcher.apply({ now: new Date('2024-01-03') }).appeared)).toEqual(['Item::Due 1']);
  items[0].due.setUTCFullYear(2025);
  expect(briefly(watcher.change('Item', items[0]).disappeared)).toEqual(['Item::Due 1']);
});

test.each([
  [{ changed: { Item: [{ id: 9 }] } }, 'Item 9 was reported as changed, but is not watched'],
  [{ changed: { Itme: [] } }, "did you mean 'Item'?"],
  [{ remove: {} }, "did you mean 'removed'?"],
  [{ removed: { Item: [true] } }, 'neither an object nor an id of Item'],
  [{ changed: { Item: [7] } }, 'not an object'],
  [{ parameters: { most: 1 } }, "there is no parameter 'most'"],
  [{ changed: { Item: [{ id: 1, code: 'A', spec: 1, ends: 11 }] } }, 'limits.collectionSize'],
])('a change that fails is not taken in: %j', (changes, message) => {
  const { specs, items, rules, watcher } = watched(`${UNIQUE} check Few: Sequence{1..ends}->notEmpty()`, {
    limits: { collectionSize: 10 },
  });
  const item = { id: 3, code: 'A', spec: 1 };
  expect(() => watcher.apply({ added: { Item: [item] }, ...changes })).toThrow(message);
  expect(watcher.violations).toEqual([]);
  watcher.add('Item', item);
  expectAsFullCheck(watcher, rules, { Spec: specs, Item: [...items, item] });
});

test.each([
  UNIQUE,
  'context Spec inv Few: items->size() <= 5',
  'context Item disjoint Apart: starts .. ends',
  'context Item inv Alone: Item.allInstances()->select(other | other.code = self.code)->size() <= 2',
  'context Item inv Pairs: Item.allInstances()->forAll(a, b | a.id <> b.id implies a.code <> b.code)',
  acyclic('Item', 'parent'),
])('the work for one change does not grow with the number of objects: %j', (text) => {
  const rules = compile({ classes }, text, { limits: { steps: 5000 } });
  const watcher = rules.watch({});
  const item = (id) => ({ id, code: `c${id}`, spec: id, starts: id, ends: id + 1, parent: id > 0 ? id >> 3 : null });
  for (let id = 0; id < 2000; id++) watcher.apply({ added: { Spec: [{ id, project: 'p' }], Item: [item(id)] } });
  expect(watcher.ok).toBe(true);
  const moved = Array.from({ length: 6 }, (_, id) => ({ ...item(id), code: 'same', spec: 7, ends: 9, parent: id }));
  expect(watcher.apply({ changed: { Item: moved } }).appeared).not.toEqual([]);
});
