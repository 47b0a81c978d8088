import type { StandardSchemaV1 } from '@standard-schema/spec';
import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { idsIn, model, numbered, refusalOf, rulesIn, violationsOf } from './support.js';

const rules = compile(
  model,
  `context Item
     unique Code: code
     check Priced('price must be positive'): price > 0
     @warning inv Short: notes->size() < 2`,
);
const Item = numbered({ code: 'a' }, { code: 'b' }, { code: 'old', price: 0 }, { code: 'old', status: 'BAD' });
const among = { Item };

describe('validate', () => {
  test.each([
    ['the stored object', Item[0]],
    ['a copy of it', { ...Item[0] }],
    ['a copy whose id is a string', { id: '1', code: 'a' }],
    ['a copy whose id is a bigint', { id: 1n, code: 'a' }],
    ['a new object without an id', { code: 'c' }],
  ])('%s collides with nothing, whatever is wrong with the others', (_, item) => {
    expect(rules.validate('Item', item, { among }).violations).toEqual([]);
  });

  test.each([
    ['a changed copy', { id: 1, code: 'b' }],
    ['a new object', { id: 9, code: 'b' }],
    ['a new object without an id', { code: 'b' }],
  ])('%s collides with another', (_, item) => {
    expect(rules.validate('Item', item, { among }).violations).toMatchObject([
      { rule: 'Item::Code', related: [{ class: 'Item', id: 2 }] },
    ]);
  });

  test('the stored self is replaced in every kind of rule', () => {
    const bookings = compile(
      model,
      `context Booking
         disjoint: starts .. ends
         inv: Booking.allInstances()->isUnique(room)
         inv: Booking.allInstances()->forAll(b | b <> self implies b.room <> room)
         inv: Booking.allInstances()->size() = 1`,
    );
    const stored = { id: 1, room: 'a', starts: 1, ends: 5 };
    expect(bookings.validate('Booking', { ...stored, ends: 6 }, { among: { Booking: [stored] } }).violations).toEqual(
      [],
    );
  });

  test('references to the stored self lead to the new one', () => {
    const totals = compile(model, 'context Item inv: spec.items.price->sum() = 7');
    const spec = { id: 1, project: 'Bridge', items: numbered({ price: 1 }, { price: 2 }) };
    expect(totals.validate('Item', { id: 1, price: 5, spec }, { among: { Spec: [spec] } }).violations).toEqual([]);
  });

  test('an object that moves is no longer where it was', () => {
    const moved = compile(model, 'context Item inv: Spec.allInstances()->select(items->notEmpty()) = Set{spec}');
    const Spec = numbered({ project: 'a', items: numbered({}) }, { project: 'b' });
    expect(moved.validate('Item', { id: 1, spec: 2 }, { among: { Spec } }).violations).toEqual([]);
  });

  test('a change that would close a cycle is seen', () => {
    const tree = compile(model, 'context Item inv: parent->closure(parent)->excludes(self)');
    const root = { id: 1 };
    const child = { id: 2, parent: root };
    expect(idsIn(tree.validate('Item', { id: 1, parent: child }, { among: { Item: [root, child] } }))).toEqual([1]);
  });

  test('every property is looked at, also those that no rule reads', () => {
    expect(rulesIn(rules.validate('Item', { id: 1, status: 'BAD', tags: 3 }))).toEqual(['Item.status', 'Item.tags']);
    expect(rulesIn(rules.validate('Spec', { id: 1 }))).toEqual(['Spec.project']);
  });

  test('an unknown class, or no object, is refused', () => {
    expect(refusalOf(() => rules.validate('Itme', {}))).toBe("the model has no class 'Itme'; did you mean 'Item'?");
    expect(refusalOf(() => rules.validate('Item', null as never))).toBe('Item needs an object, but this is null');
  });
});

describe('assert', () => {
  test('throws the violations, and words its message from the errors', () => {
    const attempt = () => rules.assert('Item', { id: 1, price: 0, notes: ['a', 'b'] });
    expect(violationsOf(attempt).map(({ rule }) => rule)).toEqual(['Item::Priced', 'Item::Short']);
    expect(attempt).toThrow(/^Item::Priced: price must be positive$/);
  });

  test('lets a warning pass', () => {
    expect(() => rules.assert('Item', { id: 1, notes: ['a', 'b'] })).not.toThrow();
  });
});

describe('schema', () => {
  const schema: StandardSchemaV1<{ code?: string }> = rules.schema<{ code?: string }>('Item', { among });
  const { validate, ...identity } = schema['~standard'];

  test('is a Standard Schema that hands back the very object', () => {
    const item = { code: 'c', notes: ['only', 'a warning'] };
    expect(identity).toEqual({ version: 1, vendor: 'ocl-check' });
    expect((validate(item) as StandardSchemaV1.SuccessResult<object>).value).toBe(item);
  });

  test('puts each issue at its field', () => {
    expect(validate({ code: 'a', price: 0, status: 1 })).toMatchObject({
      issues: [
        { path: ['status'] },
        { path: ['code'], message: "shares code = 'a' with Item#1" },
        { path: ['price'], message: 'price must be positive' },
      ],
    });
  });

  test('names the field by its key in the object', () => {
    const keyed = { classes: { Row: { properties: { unitPrice: { type: 'Integer', key: 'unit_price' } } } } };
    const row = compile(keyed, 'context Row inv: unitPrice > 0').schema('Row');
    expect(row['~standard'].validate({ unit_price: 0 })).toMatchObject({ issues: [{ path: ['unit_price'] }] });
  });

  test('keeps seeing stored objects that came as an iterator', () => {
    const { validate } = rules.schema('Item', { among: { Item: Item.values() } })['~standard'];
    const collision = { issues: [{ path: ['code'] }] };
    expect([validate({ code: 'a' }), validate({ code: 'a' })]).toMatchObject([collision, collision]);
  });

  test.each([[null], [undefined], ['text'], [[]]])('%j is an issue, not an exception', (value) => {
    expect(validate(value)).toEqual({ issues: [{ message: 'expected an object' }] });
  });

  test('an unknown class is refused at once', () => {
    expect(refusalOf(() => rules.schema('Itme'))).toContain("no class 'Itme'");
  });
});
