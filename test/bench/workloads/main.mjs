// A peer is left out where it can't state the rule without a callback, which would be the hand-written loop again.
import * as hand from './by-hand.mjs';
import { BOOKS, books, items, itemsModel, orders, ordersModel, PEOPLE, people } from './data.mjs';

export const ADULT = "context Person inv Adult: age >= 18 and age <= 130 and name <> ''";
export const PRICED = 'context Order inv Priced: lines->forAll(l | l.quantity > 0 and l.price > 0)';
export const TOTAL = 'context Order inv Total: total = lines->collect(l | l.quantity * l.price)->sum()';
export const UNIQUE = 'context Item unique CodePerProject: spec.project, code';
export const PAIRWISE = `context Item inv CodePerProject:
  Item.allInstances()->forAll(a, b | a <> b implies a.spec.project <> b.spec.project or a.code <> b.code)`;

const read = (name) => ({ val: name });
const LINES = { lines: 'list' };

const adultPeers = {
  'OCL.js': "self.age >= 18 and self.age <= 130 and self.name <> ''",
  'cel-js': { variables: { age: 'double', name: 'string' }, expression: "age >= 18.0 && age <= 130.0 && name != ''" },
  'json-logic-engine': {
    and: [{ '>=': [read('age'), 18] }, { '<=': [read('age'), 130] }, { '!==': [read('name'), ''] }],
  },
  Ajv: { properties: { age: { minimum: 18, maximum: 130 }, name: { not: { const: '' } } } },
  Zod: (z) => z.object({ age: z.number().min(18).max(130), name: z.string().min(1) }),
};

const validatorPeers = {
  Ajv: {
    type: 'object',
    required: ['name', 'age'],
    properties: {
      id: { type: 'integer' },
      name: { type: 'string', not: { const: '' } },
      age: { type: 'integer', minimum: 18, maximum: 130 },
    },
  },
  Zod: (z) => z.object({ id: z.int(), name: z.string().min(1), age: z.int().min(18).max(130) }),
};

const pricedPeers = {
  'OCL.js': 'self.lines->forAll(l | l.quantity > 0 and l.price > 0)',
  'cel-js': { variables: LINES, expression: 'lines.all(l, l.quantity > 0.0 && l.price > 0.0)' },
  'json-logic-engine': { all: [read('lines'), { and: [{ '>': [read('quantity'), 0] }, { '>': [read('price'), 0] }] }] },
  Ajv: {
    properties: {
      lines: { items: { properties: { quantity: { exclusiveMinimum: 0 }, price: { exclusiveMinimum: 0 } } } },
    },
  },
  Zod: (z) => z.object({ lines: z.array(z.object({ quantity: z.number().gt(0), price: z.number().gt(0) })) }),
};

const logicSum = {
  reduce: [
    read('lines'),
    { '+': [read('accumulator'), { '*': [read(['current', 'quantity']), read(['current', 'price'])] }] },
    0,
  ],
};

const wholeTotalPeers = {
  'OCL.js': 'self.total = self.lines->collect(l | l.quantity * l.price)->sum()',
  'json-logic-engine': { '===': [read('total'), logicSum] },
};

// These add doubles, so they need a tolerance of half a cent.
const decimalTotalPeers = {
  'OCL.js': '(self.total - self.lines->collect(l | l.quantity * l.price)->sum()).abs() < 0.005',
  'json-logic-engine': { pipe: [{ '-': [read('total'), logicSum] }, { '<': [-0.005, read([]), 0.005] }] },
};

const chapterPeers = {
  'OCL.js': 'self.chapters->isUnique(c | c.name)',
  'cel-js': {
    variables: { chapters: 'list' },
    expression: 'chapters.all(a, chapters.exists_one(b, a.name == b.name))',
  },
};

const onOrders = (name, money, rules, loop, peers) => ({
  name,
  sizes: [1e5],
  model: ordersModel(money),
  data: (count) => orders(count, money === 'Integer' ? 1 : 100),
  rules,
  hand: loop,
  peers,
});

const onItems = (name, rules) => ({
  name,
  sizes: [1e5, 1e6],
  model: itemsModel(),
  data: items,
  rules,
  hand: hand.codesPerProject,
});

const onPeople = { sizes: [1e6], model: PEOPLE, data: people, rules: ADULT };

export const workloads = [
  { name: 'scalar rule', ...onPeople, hand: hand.adults, peers: adultPeers },
  onOrders('forAll, Integer', 'Integer', PRICED, hand.pricedLines, pricedPeers),
  onOrders('forAll, Decimal', 'Decimal(10,2)', PRICED, hand.pricedLines, pricedPeers),
  onOrders('sum, Integer', 'Integer', TOTAL, hand.wholeTotals, wholeTotalPeers),
  onOrders('sum, Decimal', 'Decimal(10,2)', TOTAL, hand.totalsInCents, decimalTotalPeers),
  {
    name: 'repeated names',
    sizes: [1e5],
    model: BOOKS,
    data: books,
    rules: 'context Book inv Names: chapters->isUnique(name)',
    hand: hand.distinctChapters,
    peers: chapterPeers,
  },
  onItems('unique clause', UNIQUE),
  onItems('unique as pairwise forAll', PAIRWISE),
  {
    name: 'validate, one call each',
    ...onPeople,
    hand: ({ Person }) => hand.failing(Person, hand.isValidPerson),
    run: (rules, { Person }) => validateEach(rules, 'Person', Person),
    peers: validatorPeers,
  },
];

export function validateEach(rules, className, objects, options) {
  const ids = [];
  for (let i = 0; i < objects.length; i++)
    if (!rules.validate(className, objects[i], options).ok) ids.push(objects[i].id);
  return ids;
}
