import { describe, expect, test } from 'vitest';
import { compile, inferModel } from '../../src/index.js';
import { idsIn, messagesIn, model, numbered, refusalOf, rulesIn } from './support.js';

describe('the report', () => {
  const rules = compile(model, 'context Item unique Code: spec.project, code check Priced: price > 0');
  const spec = { id: 1, project: 'Bridge' };
  const Item = numbered({ code: 'a', spec }, { code: 'a', spec }, { code: 'b', spec });

  test('counts each rule, describes each violation, and is plain JSON', () => {
    const report = rules.check({ Item });
    expect(report.ok).toBe(false);
    expect(report.rules).toEqual([
      { name: 'Item::Code', checked: 3, violations: 2 },
      { name: 'Item::Priced', checked: 3, violations: 0 },
    ]);
    expect(report.violations[0]).toMatchObject({
      rule: 'Item::Code',
      class: 'Item',
      id: 1,
      outcome: 'false',
      severity: 'error',
      paths: ['spec.project', 'code'],
      related: [{ class: 'Item', id: 2 }],
    });
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
  });

  test('only picks rules by name', () => {
    expect(rules.check({ Item }, { only: (name) => name.endsWith('Priced') })).toMatchObject({
      ok: true,
      rules: [{ name: 'Item::Priced' }],
    });
  });

  test('a later run sees what has changed', () => {
    const items = numbered({ price: 0 });
    expect(rules.check({ Item: items }).ok).toBe(false);
    Object.assign(items[0], { price: 1 });
    expect(rules.check({ Item: items }).ok).toBe(true);
  });

  test.each([
    ['a large id is a string', { properties: { id: 'Integer' } }, { id: 2n ** 64n }, '18446744073709551616'],
    ['a small bigint is a number', { properties: { id: 'Integer' } }, { id: 7n }, 7],
    [
      'a composite id is an array',
      { id: ['a', 'b'], properties: { a: 'Integer', b: 'String' } },
      { a: 1, b: 'x' },
      [1, 'x'],
    ],
    ['without an id it is the position', { properties: { a: 'Integer' } }, { a: 5 }, 0],
  ])('%s', (_, Row, row, id) => {
    expect(idsIn(compile({ classes: { Row } }, 'context Row inv: self = null').check({ Row: [row] }))).toEqual([id]);
  });

  test.each([
    [{ Itme: [] }, "the model has no class 'Itme'; did you mean 'Item'?"],
    [[{ id: 1 }], 'objects must be given by class name; pass { Spec: [...] }'],
    [{ Item: { id: 1 } }, 'the objects of Item must be a list; pass { Item: [object] }'],
    [{ Item: [null] }, 'the objects of Item include null, which is not an object'],
  ])('%j is refused', (objects, refusal) => {
    expect(refusalOf(() => rules.check(objects as never))).toBe(refusal);
  });
});

describe('references', () => {
  const rules = compile(model, 'context Spec inv: items->size() = 2 context Item inv: spec <> null');

  test.each([
    ['ids at the single end', { Spec: numbered({}), Item: numbered({ spec: 1 }, { spec: 1 }) }],
    ['ids at the many end', { Spec: numbered({ items: [1, 2] }), Item: numbered({}, {}) }],
    ['both ends', { Spec: numbered({ items: [1, 2] }), Item: numbered({ spec: 1 }, { spec: 1 }) }],
    ['a part at each end', { Spec: numbered({ items: [1] }), Item: numbered({}, { spec: 1 }) }],
    ['nested items', { Spec: numbered({ items: numbered({}, {}) }) }],
    ['nested copies of the spec', { Item: numbered({ spec: { id: 1 } }, { spec: { id: 1 } }) }],
  ])('an opposite may be given as %s', (_, objects) => {
    expect(rules.check(objects)).toMatchObject({ violations: [], rules: [{ checked: 1 }, { checked: 2 }] });
  });

  test('a class that is not listed is found by following references', () => {
    const Spec = numbered({ items: numbered({ tags: numbered({ label: 'a' }, { label: 'a' }) }) });
    expect(idsIn(compile(model, 'context Tag unique: label').check({ Spec }))).toEqual([1, 2]);
  });

  test('plain data needs no declared model', () => {
    const data = { authors: numbered({ name: 'Ada' }, { name: 'Ben' }), books: numbered({ author_id: 1 }) };
    const report = compile(inferModel(data), 'context Author inv: books->notEmpty()').check(data);
    expect(report.violations).toMatchObject([{ class: 'Author', id: 2, label: 'Ben' }]);
  });
});

describe('faults of structure', () => {
  test.each([
    ['code', 7, 'code is 7, but must be a String'],
    ['status', 'DRAF', "status is 'DRAF', but must be a value of Status; did you mean 'DRAFT'?"],
    ['price', 1.234, 'price is 1.234, which has more digits than Decimal(10,2) holds'],
    ['price', Number.NaN, 'price is NaN, but must be a number'],
    ['price', '', "price is '', but must be a number"],
    ['notes', 'a', "notes is 'a', but must be a list"],
    ['parent', 99, expect.stringContaining('99')],
  ])('a bad %s is reported and reads as invalid', (name, value, message) => {
    const asked = name === 'notes' ? 'notes->size()' : name;
    const report = compile(model, `context Item inv: ${asked}.oclIsInvalid()`).check({
      Item: numbered({ [name]: value }),
    });
    expect(report.violations).toMatchObject([{ rule: `Item.${name}`, outcome: 'structure', paths: [name], message }]);
  });

  test('a missing value reads as null, and the other rules still run', () => {
    const report = compile(model, 'context Spec inv Null: project = null inv Late: id > 1').check({
      Spec: numbered({}),
    });
    expect(rulesIn(report)).toEqual(['Spec.project', 'Spec::Late']);
  });

  test('a collection outside its bounds keeps its elements', () => {
    const bounded = { classes: { Row: { properties: { cells: { type: 'Bag(Integer)', max: 1 } } } } };
    const report = compile(bounded, 'context Row inv: cells->sum() = 3').check({ Row: [{ cells: [1, 2] }] });
    expect(messagesIn(report)).toEqual(['cells has 2 elements, but must have at most 1']);
  });

  test('check looks at what rules read, unless it is told to look at all', () => {
    const rules = compile(model, 'context Item check: price > 0');
    const Item = [{ id: 1, code: 7, unknown: 'ignored' }, { id: 1 }];
    expect(rules.check({ Item }).ok).toBe(true);
    expect(rulesIn(rules.check({ Item }, { structure: 'all' })).sort()).toEqual(['Item.code', 'Item.id']);
  });
});

describe('inheritance', () => {
  const zoo = {
    classes: {
      Animal: { abstract: true, properties: { id: 'Integer', name: 'String' } },
      Pet: { abstract: true, properties: { owner: 'String?' } },
      Dog: { extends: ['Animal', 'Pet'], properties: {} },
      Wolf: { extends: 'Animal', properties: {} },
    },
  };
  const rules = compile(zoo, 'context Animal unique Name: name context Pet inv Owned: owner <> null');
  const found = (objects) => rules.check(objects).violations.map((each) => `${each.rule} ${each.class}`);
  class Dog {
    id = 1;
    name = 'Rex';
  }
  class Wolf {
    id = 2;
    name = 'Rex';
  }

  test.each([
    ['their lists', { Dog: [{ ...new Dog() }], Wolf: [{ ...new Wolf() }] }],
    [
      '$type',
      {
        Animal: [
          { ...new Dog(), $type: 'Dog' },
          { ...new Wolf(), $type: 'Wolf' },
        ],
      },
    ],
    ['their JavaScript classes', { Animal: [new Dog(), new Wolf()] }],
  ])('rules apply to subclasses, known by %s, and unique holds across them', (_, objects) => {
    expect(found(objects)).toEqual(['Animal::Name Dog', 'Animal::Name Wolf', 'Pet::Owned Dog']);
  });

  test('an object of an abstract class is a fault', () => {
    expect(found({ Animal: [{ id: 1, name: 'Rex' }] })).toEqual(['Animal.$type Animal']);
  });

  test("validate runs the rules of the object's own class", () => {
    expect(rulesIn(rules.validate('Animal', new Dog(), { among: { Wolf: [new Wolf()] } }))).toEqual([
      'Animal::Name',
      'Pet::Owned',
    ]);
  });
});
