import Big from 'big.js';
import { describe, expect, test } from 'vitest';
import { compile, invalid } from '../../src/index.js';
import { idsIn, model, numbered, refusalOf, rulesIn } from './support.js';

describe('values as programs hold them', () => {
  const read = (type: string, value: unknown, expression = 'value') =>
    compile({ classes: { Row: { properties: { value: type } } } }, '').evaluate(expression, {
      class: 'Row',
      self: { value },
    });

  test.each([
    ['Integer', 7n, 7],
    ['Integer', '7', 7],
    ['Integer', '9007199254740993', 9007199254740993n],
    ['Integer', 7.5, invalid],
    ['Integer', true, invalid],
    ['Decimal', '12.50', 12.5],
    ['Decimal', new Big('0.1000000000000000000001'), '0.1000000000000000000001'],
    ['Decimal', new Big('1e-7'), 1e-7],
    ['Decimal', {}, invalid],
    ['Real', '1e3', 1000],
    ['Real', Infinity, invalid],
    ['Date', new Date('2024-03-01T00:00:00Z'), '2024-03-01'],
    ['Date', new Date(2024, 2, 1), '2024-03-01'],
    ['Date', '2024-02-30', invalid],
    ['DateTime', new Date(5), new Date(5)],
    ['DateTime', '2024-03-01T09:30:00', new Date('2024-03-01T09:30:00Z')],
    ['DateTime', new Date(Number.NaN), invalid],
    ['Sequence(Integer)', new Set([2, 1]), [2, 1]],
    ['Set(Integer)', [2, 1, 2], [1, 2]],
    ['Set(Integer)', undefined, []],
    ['String?', undefined, null],
  ])('%s from %o', (type, value, expected) => {
    expect(read(type, value)).toEqual(expected);
  });

  test('a double stands for the decimal that it prints as', () => {
    expect(read('Bag(Decimal)', [0.1, 0.2], 'value->sum() = 0.3')).toBe(true);
  });
});

describe('objects as programs hold them', () => {
  test('class instances, with getters, private fields and Sets', () => {
    class Item {
      #cents: number;
      tags = new Set(numbered({ label: 'steel' }));
      constructor(
        readonly id: number,
        cents: number,
      ) {
        this.#cents = cents;
      }
      get price() {
        return this.#cents / 100;
      }
    }
    const rules = compile(model, "context Item inv: price > 1 and tags.label->includes('steel')");
    expect(idsIn(rules.check({ Item: new Set([new Item(1, 150), new Item(2, 50)]) }))).toEqual([2]);
  });

  test('a list may be an iterator, which can be read only once', () => {
    const rules = compile(model, 'context Item unique: code check: price > 0');
    expect(idsIn(rules.check({ Item: numbered({ code: 'a' }, { code: 'a', price: 0 }).values() }))).toEqual([1, 2, 2]);
  });

  test('a getter that no rule needs is left alone', () => {
    const item = {
      id: 1,
      price: 1,
      get tags() {
        throw new Error('not loaded');
      },
    };
    expect(compile(model, 'context Item check: price > 0').check({ Item: [item] }).ok).toBe(true);
  });

  test('frozen objects with cycles are read in place', () => {
    const spec = { id: 1, project: 'Bridge', items: [] as object[] };
    const item = { id: 1, spec, parent: {} };
    item.parent = item;
    spec.items.push(item);
    for (const each of [spec, spec.items, item]) Object.freeze(each);
    const rules = compile(model, 'context Item inv Back: spec.items->includes(self) inv Root: parent <> self');
    expect(rulesIn(rules.check({ Item: Object.freeze([item]) }, { structure: 'all' }))).toEqual(['Item::Root']);
    expect(rules.evaluate('parent.spec', { class: 'Item', self: item })).toBe(spec);
  });

  test('nothing is added to them, not even the missing end of a reference', () => {
    const objects = { Spec: numbered({ project: 'a' }), Item: numbered({ spec: 1, price: '1.50' }) };
    const before = structuredClone(objects);
    compile(model, 'context Spec inv: items.price->sum() > 0').check(objects, { structure: 'all' });
    expect(objects).toStrictEqual(before);
    expect(Reflect.ownKeys(objects.Spec[0])).toEqual(['id', 'project']);
  });

  test('copies of one entity, as an ORM loads them, are one object', () => {
    const Item = numbered({}, {}).map((item) => ({ ...item, spec: { id: 1, project: 'Bridge' } }));
    const rules = compile(model, 'context Spec unique Project: project context Item unique OneEach: spec');
    expect(rulesIn(rules.check({ Item }))).toEqual(['Item::OneEach', 'Item::OneEach']);
    expect(rules.evaluate('Item.allInstances().spec->asSet()->size()', { among: { Item } })).toBe(1);
  });

  test('a stub with only an id stands for the listed object', () => {
    const objects = { Spec: numbered({ project: 'Bridge' }), Item: numbered({ spec: { id: 1 } }) };
    expect(compile(model, "context Item inv: spec.project = 'Bridge'").check(objects).violations).toEqual([]);
  });

  test('an object listed twice is no duplicate of itself', () => {
    const item = { id: 1, code: 'a' };
    expect(compile(model, 'context Item unique: code').check({ Item: [item, item] }).violations).toEqual([]);
  });

  test('a long chain of nested objects is followed to its end', () => {
    let item: object = { id: 0 };
    for (let id = 1; id < 20_000; id++) item = { id, parent: item };
    expect(compile(model, '').evaluate('parent->closure(parent)->size()', { class: 'Item', self: item })).toBe(19_999);
  });
});

describe.each(['__proto__', 'constructor', 'toString', 'valueOf', 'hasOwnProperty'])('the name %s', (name) => {
  const named = (value: unknown) => Object.fromEntries([[name, value]]);
  const withProperty = { classes: { Row: { properties: named('Integer?') } } } as never;

  test('is an ordinary property, which is null where the object has none of its own', () => {
    const rules = compile(withProperty, `context Row inv: ${name} = null or self.${name} > 0 unique: ${name}`);
    const Row = [named(1), named(0), {}, new (class {})(), Object.create(null), named(1)];
    expect(idsIn(rules.check({ Row }, { structure: 'all' }))).toEqual([1, 0, 5]);
  });

  test('is an ordinary class', () => {
    const rules = compile({ classes: named({ properties: { n: 'Integer' } }) } as never, `context ${name} inv: n > 0`);
    expect(rulesIn(rules.check(named([{ n: 0 }]) as never))).toEqual([`${name}::inv1`]);
    expect(rules.check({}).ok).toBe(true);
  });

  test('is an ordinary parameter, key value and tuple part', () => {
    const rules = compile(model, 'context Item unique: code', { parameters: named('Integer?') as never });
    const tuple = rules.evaluate(`Tuple{${name} = ${name}}`, { parameters: named(1) });
    expect(Object.entries(tuple as object)).toEqual([[name, 1]]);
    expect(rules.evaluate(name, { parameters: {} })).toBe(null);
    expect(idsIn(rules.check({ Item: numbered({ code: name }, { code: 'a' }, { code: name }) }))).toEqual([1, 3]);
  });

  test("can't be reached unless the model has it", () => {
    expect(refusalOf(() => compile(model, `context Item inv: self.${name} = null`))).toContain('has no property');
  });
});
