import { expect, test } from 'vitest';
import { metamodelOf } from '../../src/model/define.js';
import type { ClassDefinition } from '../../src/model/definition.js';
import { classOf, propertyOf } from './helpers.js';

const id = 'Integer';
const through = { table: 'sales.order_tag', from: 'order_id', to: 'tag_id', position: 'place' };

const shop = metamodelOf({
  classes: {
    Order: {
      table: 'sales.orders',
      properties: {
        id,
        placedAt: 'DateTime',
        lines: { type: 'Sequence(OrderLine)', opposite: 'order', position: 'number' },
        tags: { type: 'Sequence(Tag)', opposite: 'orders', through },
        related: 'Set(Order)',
      },
    },
    OrderLine: { id: ['order', 'number'], properties: { order: 'Order', number: id } },
    Tag: { schema: 'a', table: 'b.c', properties: { id, code: { type: 'String', column: 'TAG CD' } } },
    OrderTag: { table: 'order_tag', schema: 'sales', properties: { order: 'Order', tag: 'Tag' } },
    Refund: { properties: { line: 'OrderLine', reason: { type: 'Tag', references: 'TAG CD' } } },
  },
});

test('tables', () => {
  expect(['Order', 'OrderLine', 'Tag'].map((name) => classOf(shop, name).storage.table)).toEqual([
    { schema: 'sales', name: 'orders' },
    { name: 'order_line' },
    { schema: 'a', name: 'b.c' },
  ]);
  expect(classOf(shop, 'OrderLine').storage.idColumns).toEqual(['order_id', 'number']);
});

const table = { schema: 'sales', name: 'order_tag' };
const [toOrder, toTag] = ['order_id', 'tag_id'].map((column) => ({ columns: [column], references: ['id'] }));

test.each([
  ['Order.placedAt', { kind: 'column', column: 'placed_at' }],
  ['Tag.code', { kind: 'column', column: 'TAG CD' }],
  ['OrderLine.order', { kind: 'foreignKey', ...toOrder }],
  ['Order.lines', { kind: 'oppositeKey', ...toOrder, position: 'number' }],
  [
    'Refund.line',
    { kind: 'foreignKey', columns: ['line_order_id', 'line_number'], references: ['order_id', 'number'] },
  ],
  ['Refund.reason', { kind: 'foreignKey', columns: ['reason_id'], references: ['TAG CD'] }],
  ['Order.tags', { kind: 'linkTable', table, from: toOrder, to: toTag, position: 'place' }],
  ['Tag.orders', { kind: 'linkTable', table, from: toTag, to: toOrder }],
  ['Order.related', { kind: 'unmapped' }],
])('%s', (name, storage) => {
  expect(propertyOf(shop, name).storage).toEqual(storage);
});

test('a class on the link table gives the links, seen from each end', () => {
  const links = ['Order.tags', 'Tag.orders'].map((name) => propertyOf(shop, name).link);
  expect(links.map((link) => [link?.class.name, link?.from.name, link?.to.name])).toEqual([
    ['OrderTag', 'order', 'tag'],
    ['OrderTag', 'tag', 'order'],
  ]);
});

test.each([
  [{ opposite: 'user' }, {}, ['foreignKey', 'oppositeKey']],
  [{ opposite: 'user' }, { column: 'owner' }, ['oppositeKey', 'foreignKey']],
  [{ opposite: 'user' }, { opposite: 'profile' }, ['oppositeKey', 'foreignKey']],
])('the key of a one-to-one, given %j and %j', (profile, user, kinds) => {
  const model = metamodelOf({
    classes: {
      User: { properties: { id, profile: { type: 'Profile?', ...profile } } },
      Profile: { properties: { id, user: { type: 'User', ...user } } },
    },
  });
  expect(['User.profile', 'Profile.user'].map((name) => propertyOf(model, name).storage.kind)).toEqual(kinds);
});

test.each<[ClassDefinition, string, (string | undefined)[], unknown]>([
  [{}, 'concrete', [undefined, 'video'], undefined],
  [{ inheritance: 'joined' }, 'joined', ['item', 'video'], undefined],
  [{ discriminator: 'kind' }, 'single', ['item', 'item'], { column: 'kind', value: 'Video' }],
])('inheritance from %j', (root, inheritance, tables, discriminator) => {
  const model = metamodelOf({ classes: { Item: { abstract: true, ...root }, Video: { extends: 'Item' } } });
  expect([...model.classes.values()].map(({ storage }) => storage.table?.name)).toEqual(tables);
  const { storage } = classOf(model, 'Video');
  expect([storage.inheritance, storage.root.name, storage.discriminator]).toEqual([inheritance, 'Item', discriminator]);
});
