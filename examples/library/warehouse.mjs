import {
  acyclic,
  checkConstraint,
  compile,
  defineModel,
  findDuplicates,
  uniqueTogether,
  ValidationError,
} from 'ocl-check';

const model = defineModel({
  classes: {
    Spec: { properties: { id: 'Integer', project: 'String' } },
    Item: { properties: { id: 'Integer', code: 'String', price: 'Decimal(10,2)', spec: 'Spec', partOf: 'Item?' } },
  },
});

// Builders and OCL text mix freely.
const rules = compile(model, [
  uniqueTogether('Item', ['spec.project', 'code'], { name: 'CodePerProject' }),
  checkConstraint('Item', 'price > 0', { name: 'Priced' }),
  acyclic('Item', 'partOf', { name: 'NotPartOfItself' }),
  'context Item inv CheaperThanWhole: partOf <> null implies price <= partOf.price',
]);

// The objects are ordinary ones, and refer to each other directly.
const deck = { id: 1, project: 'Bridge' };
const railing = { id: 2, project: 'Bridge' };
const girder = { id: 1, code: 'A-1', price: 900, spec: deck };
const bolt = { id: 2, code: 'A-2', price: 0.35, spec: deck, partOf: girder };
const post = { id: 3, code: 'A-1', price: 40, spec: railing };
const items = [girder, bolt, post];

console.log('Check everything:');
for (const { rule, id, message } of rules.check({ Item: items }).violations) {
  console.log(`  ${rule}, item ${id}: ${message}`);
}

console.log('Check one item before it is stored:');
try {
  rules.assert('Item', { id: 4, code: 'B-1', price: 0, spec: deck }, { among: { Item: items } });
} catch (error) {
  if (!(error instanceof ValidationError)) throw error;
  console.log(`  ${error.message}`);
}

console.log('Find duplicates:');
for (const { description, members } of findDuplicates(model, 'Item', ['code'], { Item: items })) {
  console.log(`  ${description}: items ${members.map(({ id }) => id).join(' and ')}`);
}

console.log('Evaluate an expression:');
console.log(`  ${rules.evaluate('price * 3 + partOf.price', { class: 'Item', self: bolt })}`);
