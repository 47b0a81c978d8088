import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';

test.each([
  ['let x : OclAny = Set{1} in x.oclIsKindOf(Set)', true],
  ['let x : OclAny = Set{1} in x.oclIsKindOf(Collection)', true],
  ['let x : OclAny = Set{1} in x.oclIsKindOf(Sequence)', false],
  ['Bag{1}->oclIsKindOf(Bag)', true],
  ['1.oclIsKindOf(OrderedSet)', false],
  ['let x : Set = Set{1} in x->size() = 1', true],
])('a collection type needs no element: %s', (expression, value) => {
  expect(compile({ classes: {} }, '').evaluate(expression)).toBe(value);
});

const hiding = {
  classes: {
    Date: { properties: { id: 'Integer', day: 'ocl::Date' } },
    Collection: { properties: { id: 'Integer' } },
    Sequence: { properties: { id: 'Integer' } },
  },
};
const self = { id: 1, day: '2024-03-01' };
const among = { Collection: [{ id: 1 }], Sequence: [{ id: 1 }] };

test.each([
  'self.oclIsKindOf(Date) and not day.oclIsKindOf(Date)',
  'day.oclIsKindOf(ocl::Date) and not self.oclIsKindOf(ocl::Date)',
  "let d : ocl::Date = day in d = Date('2024-03-01')",
  'day < ocl::Date.today() and day < ocl::Date::today()',
  'day.next() > day',
  'Collection.allInstances()->forAll(c : Collection | c.id = 1 and c.oclIsKindOf(Collection))',
  'let all : Set(Sequence) = Sequence::allInstances() in all.id = Bag{1}',
  'let all : Collection(Integer) = Sequence{1} in all->size() = 1',
])("a class may take a built-in type's name: %s", (expression) => {
  const rules = compile(
    hiding,
    'context ocl::Date def: next() : ocl::Date = self.plusDays(1) context Collection inv: id > 0',
  );
  expect(rules.evaluate(expression, { class: 'Date', self, among, now: new Date('2025-01-01') })).toBe(true);
});
