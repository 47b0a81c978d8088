import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { OclError } from '../../src/diagnostics/error.js';
import { defineModel, metamodelOf, parseModelType, resolveModel } from '../../src/model/define.js';
import type { ModelDefinition } from '../../src/model/definition.js';
import { typeName } from '../../src/model/types.js';
import { classOf, diagnosticsOf, namesOf, propertyOf } from './helpers.js';

const define = (classes: ModelDefinition['classes']) => metamodelOf({ classes });
const id = 'Integer';

describe('types', () => {
  const model = metamodelOf({ enums: { Size: ['S'] }, classes: { Tag: {}, Date: {} } });

  test.each([
    ['String?', 'String', true],
    ['Size', 'Size', false],
    [' Set( Tag )? ', 'Set(Tag)', false],
    ['Sequence(String?)', 'Sequence(String)', true],
    ['Bag(OrderedSet(Real))', 'Bag(OrderedSet(Real))', false],
    ['OclVoid', 'OclVoid', true],
  ])('%s', (text, name, optional) => {
    const read = parseModelType(text, model);
    expect([typeName(read.type), read.optional]).toEqual([name, optional]);
  });

  test('a Decimal keeps its bounds', () => {
    expect(parseModelType('Decimal(10, 2)?', model).type).toEqual({ kind: 'Decimal', precision: 10, scale: 2 });
    expect(parseModelType('Decimal', model).type).toEqual({ kind: 'Decimal' });
  });

  test('a class wins over a built-in type, which a prefix still reaches', () => {
    expect(parseModelType('Date', model).type.kind).toBe('class');
    expect(parseModelType('ocl::Date', model).type.kind).toBe('Date');
  });

  test.each([
    ['Strng', "unknown type 'Strng'", "did you mean 'String'?"],
    ['int', "unknown type 'int'", "did you mean 'Integer'?"],
    ['Tag[]', "unknown type 'Tag[]'", 'write a collection as Set(Tag) or Sequence(String)'],
    ['String(20)', "unknown type 'String(20)'", "write just 'String'"],
    ['Decimal(2,5)', "'Decimal(2,5)' is not a valid type", expect.stringContaining('Decimal(10,2)')],
    ['Set(Set(Tag))', 'a nested collection cannot hold objects', expect.any(String)],
  ])('%s is refused', (text, message, hint) => {
    expect(diagnosticsOf(() => parseModelType(text, model))).toMatchObject([{ message, hint }]);
  });
});

describe('inheritance', () => {
  const model = define({
    Clip: { extends: ['Video', 'Audio'], properties: { id } },
    Entity: { abstract: true, properties: { id } },
    Item: { abstract: true, extends: 'Entity' },
    Video: { extends: 'Item' },
    Audio: { extends: 'Item' },
    Shelf: { extends: 'Entity', properties: { items: { type: 'Set(Item)', opposite: 'shelves' } } },
  });

  test('ancestors come before their parents', () => {
    expect(namesOf(classOf(model, 'Clip').ancestors)).toEqual(['Clip', 'Video', 'Audio', 'Item', 'Entity']);
    expect(namesOf(classOf(model, 'Item').descendants)).toEqual(['Item', 'Video', 'Audio', 'Clip']);
  });

  test('subclasses share redeclared properties and made opposites', () => {
    expect(propertyOf(model, 'Clip.id')).toBe(propertyOf(model, 'Entity.id'));
    expect(propertyOf(model, 'Clip.shelves')).toBe(propertyOf(model, 'Shelf.items').opposite);
  });

  test('an abstract class joins ids only if something refers to it', () => {
    expect(classOf(model, 'Clip').idScope.name).toBe('Item');
    expect(classOf(model, 'Shelf').idScope.name).toBe('Shelf');
  });

  test('two parents may bring the same property', () => {
    const mixed = define({ A: { properties: { id } }, B: { properties: { id } }, C: { extends: ['A', 'B'] } });
    expect(namesOf(classOf(mixed, 'C').id)).toEqual(['id']);
  });
});

test('ids are given, found or absent', () => {
  const model = define({
    Pair: { id: ['b', 'a'], properties: { a: id, b: id, id } },
    Plain: { properties: { id } },
    Row: { id: [], properties: { id } },
    SubRow: { extends: 'Row' },
    Note: {},
  });
  expect([...model.classes.values()].map((each) => namesOf(each.id))).toEqual([['b', 'a'], ['id'], [], [], []]);
});

test('opposites are made, declared, or the property itself', () => {
  const model = define({
    Team: { properties: { id, members: 'Sequence(Person)' } },
    Person: {
      properties: {
        id,
        team: { type: 'Team?', opposite: 'members' },
        boss: { type: 'Person?', opposite: 'staff' },
        spouse: { type: 'Person?', opposite: 'spouse' },
      },
    },
  });
  expect(propertyOf(model, 'Team.members').opposite).toBe(propertyOf(model, 'Person.team'));
  expect(propertyOf(model, 'Person.spouse').opposite).toBe(propertyOf(model, 'Person.spouse'));
  const { type, key, optional, opposite } = propertyOf(model, 'Person.staff');
  expect([typeName(type), key, optional, opposite?.name]).toEqual(['Set(Person)', 'staff', false, 'boss']);
});

test('__proto__ and constructor are ordinary names', () => {
  const text = '{"classes":{"__proto__":{"properties":{"__proto__":"String","constructor":"__proto__"}}}}';
  const model = metamodelOf(JSON.parse(text));
  expect(propertyOf(model, '__proto__.constructor').target?.name).toBe('__proto__');
  expect(JSON.stringify(model)).toBe(text);
  expect(diagnosticsOf(() => define({ A: { extends: 'constructor' } }))).toHaveLength(1);
});

test('toJSON gives a copy without objects or undefined values', () => {
  const model = defineModel({ enums: undefined, classes: { A: { table: undefined } }, objects: { A: [{}] } });
  expect(model.toJSON()).toStrictEqual({ classes: { A: {} } });
  expect(model.toJSON()).not.toBe(model.toJSON());
  expect(metamodelOf(model)).toBe(model);
  expect([...metamodelOf({ toJSON: () => model.toJSON() }).classes.keys()]).toEqual(['A']);
});

describe('an inconsistent model', () => {
  const withA = (A: unknown, others = {}) => ({ classes: { A, ...others } });
  const withX = (x: unknown, others = {}) => withA({ properties: { id, x } }, others);
  const B = (properties = {}) => ({ B: { properties: { id, ...properties } } });
  const through = { table: 'ab', from: 'a_id', to: 'b_id' };

  test.each<[unknown, string]>([
    [null, 'expected a model, such as'],
    [{}, "'classes' is missing"],
    [{ version: 2, classes: {} }, 'version: unsupported version 2'],
    [{ enums: { A: ['x'] }, classes: { A: {} } }, "classes.A: 'A' is both a class and an enum"],
    [{ enums: { E: ['x', 'x'] }, classes: {} }, "enums.E: 'x' is listed twice"],
    [{ classes: { 'A?': {} } }, "classes.A?: 'A?' cannot name a type"],
    [withA({ abstract: 'yes' }), 'classes.A.abstract: expected true or false, but found "yes"'],
    [
      withA({ extends: 'B' }, { B: { extends: 'A' } }),
      'classes.B.extends: a class cannot inherit from itself: A extends B extends A',
    ],
    [withA({ id: 'code' }), "classes.A.id: unknown property 'code'"],
    [withA({ properties: { id: 'Set(String)' } }), "classes.A.id: the collection 'id' cannot be an id"],
    [withA({ properties: { id: 'A' } }), "classes.A.id: the id depends on itself through 'id'"],
    [withA({ properties: { id: 'B' } }, { B: {} }), "classes.A.id: 'id' refers to B, which has no id"],
    [withA({ extends: 'B', id: 'n' }, B({ n: id })), 'classes.A.id: the id (n) differs from that of B (id)'],
    [withA({ extends: 'B', properties: { id: 'String' } }, B()), "'id' is String here, but Integer in B"],
    [withA({ extends: 'B', properties: { id: { type: id, key: 'k' } } }, B()), "cannot change the 'key' of B.id"],
    [
      withA({ extends: ['B', 'C'] }, { ...B({ n: id }), C: { properties: { n: 'Real' } } }),
      'classes.A: B.n (Integer) clashes with C.n (Real)',
    ],
    [withX(5), 'classes.A.properties.x: expected a type'],
    [withX({ type: 'Set(Real)', min: 3, max: 1 }), "'min' (3) is greater than 'max' (1)"],
    [withX({ type: 'Real', min: 3 }), "'min' and 'max' bound the size of a collection"],
    [withX({ type: 'Real', opposite: 'y' }), 'only a reference has an opposite'],
    [withX({ type: 'B', opposite: 'id' }, B()), 'its opposite B.id is Integer, which does not lead back to A'],
    [withX({ type: 'B', opposite: 'y' }, B({ y: { type: 'A', opposite: 'z' } })), "B.y names 'z' as its own opposite"],
    [
      withA({ properties: { x: { type: 'B', opposite: 'y' }, z: { type: 'B', opposite: 'y' } } }, B()),
      'B.y is already the opposite of A.x',
    ],
    [withX({ type: 'B', column: ['p', 'q'] }, B()), "'column' (p, q) does not match the key of B (id)"],
    [withX({ type: 'Set(B)', column: 'p' }, B()), "a collection of objects has no 'column'"],
    [withX({ type: 'Real', through }), "only a reference has 'through'"],
    [withX({ type: 'Set(B)', through }, { B: {} }), "'through.to' points at B, which has no id"],
    [withX({ type: 'Set(B)', through: { ...through, position: 'n' } }, B()), 'Set(B) has no order'],
    [withX({ type: 'Sequence(B)', position: 'n' }, B()), "'position' orders a one-to-many"],
    [withA({ inheritance: 'single' }), 'a single table needs a column'],
    [withA({ extends: 'B', inheritance: 'joined' }, B()), "only a root class takes 'inheritance'"],
    [withA({ discriminator: 'kind' }, { B: { extends: 'A', table: 'b' } }), 'its rows are in the single table of A'],
    [
      withA({ discriminator: 'kind' }, { B: { extends: 'A', discriminatorValue: 'A' } }),
      "A has the discriminator value 'A' too",
    ],
  ])('%#: %j', (definition, message) => {
    expect(diagnosticsOf(() => resolveModel(definition))).toMatchObject([
      { message: expect.stringContaining(message) },
    ]);
  });

  test('has link tables that disagree', () => {
    const definition = withX({ type: 'Set(B)', opposite: 'y', through }, B({ y: { type: 'Set(A)', through } }));
    expect(diagnosticsOf(() => resolveModel(definition))[0]?.message).toContain('disagrees with that of B.y');
  });

  test('lists every problem once, with its place and a hint', () => {
    const item = { tabel: 'items', properties: { spec: { type: 'Spek', opposite: 'items' } }, id: 'spec' };
    expect(diagnosticsOf(() => resolveModel({ classes: { Spec: {}, Item: item } }))).toMatchObject([
      { message: "classes.Item.tabel: unknown key 'tabel'", hint: "did you mean 'table'?" },
      { message: "classes.Item.properties.spec: unknown type 'Spek'", hint: "did you mean 'Spec'?" },
    ]);
  });

  test('never gives any other kind of error', () => {
    const className = fc.constantFrom('A', 'B', 'C');
    const name = fc.constantFrom('id', 'x', 'y');
    const type = fc.oneof(
      className,
      className.map((each) => `Sequence(${each})`),
      fc.constantFrom(id, 'Nope'),
    );
    const settings = { opposite: name, column: name, references: name, position: name, through: fc.constant(through) };
    const property = fc.oneof(type, fc.record({ type, ...settings }, { requiredKeys: ['type'] }), fc.jsonValue());
    const modelClass = fc.record(
      {
        properties: fc.dictionary(name, property),
        id: fc.array(name),
        extends: fc.array(className),
        discriminator: name,
      },
      { requiredKeys: ['properties'] },
    );
    const resolvesOrExplains = (classes: unknown) => {
      try {
        resolveModel({ classes });
      } catch (error) {
        expect(error).toBeInstanceOf(OclError);
      }
    };
    fc.assert(fc.property(fc.dictionary(className, modelClass), resolvesOrExplains), { seed: 1, numRuns: 500 });
  });
});
