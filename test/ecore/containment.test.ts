import { describe, expect, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { Interpreter } from '../../src/memory/engine.js';
import { Generator } from '../../src/memory/generate/generator.js';
import { placesRead } from '../../src/plan/impact.js';
import { Planner } from '../../src/plan/planner.js';
import { openConsole } from '../../src/rules/console.js';
import { compileQuery } from '../../src/rules/queries.js';
import { CompiledRules } from '../../src/rules/rule-set.js';

const classes = {
  Ship: {
    properties: {
      id: 'Integer',
      holds: { type: 'Set(Hold)', containment: true, opposite: 'ship' },
      lifeboat: { type: 'Cargo?', containment: true },
      favourite: 'Cargo?',
    },
  },
  Hold: { properties: { id: 'Integer', ship: 'Ship?', cargo: { type: 'Sequence(Cargo)', containment: true } } },
  Cargo: { properties: { id: 'Integer', tons: 'Integer' } },
  Crate: { extends: 'Cargo', properties: { inside: { type: 'Set(Cargo)', containment: true } } },
};

const objects = {
  Ship: [{ id: 1, lifeboat: 5, favourite: 6, holds: [{ id: 2, cargo: [3] }] }],
  Crate: [{ id: 3, tons: 1, inside: [4] }],
  Cargo: [4, 5, 6].map((id) => ({ id, tons: id })),
};

const rules = CompiledRules.of(compile({ classes }, ''));

describe.each(Object.entries({ Interpreter, Generator }))('%s', (_, Engine) => {
  const ruleSet = new CompiledRules(rules.program, [], new Engine(new Planner()));

  test.each([
    ['Hold#2', 'oclContainer()', 'Ship#1'],
    ['Hold#2', 'oclContainer().id', '1'],
    ['Cargo#3', 'oclContainer()', 'Hold#2'],
    ['Cargo#4', 'oclContainer()', 'Crate#3'],
    ['Cargo#5', 'self.oclContainer', 'Ship#1'],
    ['Cargo#6', 'oclContainer()', 'null'],
    ['Ship#1', 'oclContainer()', 'null'],
    ['Ship#1', 'oclContainer().oclContainer()', 'invalid'],
    ['Ship#1', 'oclContainer()?.oclContainer()', 'null'],
    ['Cargo#4', 'eContainer().eContainer()', 'Hold#2'],
    ['Cargo#4', 'oclContainer().oclAsType(Crate).tons', '1'],
    ['Cargo#4', 'oclContainer().oclIsKindOf(Hold)', 'false'],
    ['Hold#2', 'oclContainer().oclIsKindOf(Crate)', 'false'],
    ['Cargo#4', 'self->closure(oclContainer())', 'Set{Ship#1, Hold#2, Crate#3, Cargo#4}'],
    ['Ship#1', 'oclContents()', 'Set{Hold#2, Cargo#5}'],
    ['Hold#2', 'oclContents().tons', 'Bag{1}'],
    ['Cargo#3', 'oclContents', 'Set{Cargo#4}'],
    ['Cargo#4', 'oclContents()', 'Set{}'],
    ['Ship#1', 'oclContents().oclContents()', 'Bag{Crate#3}'],
    ['Ship#1', 'self->closure(oclContents())->selectByKind(Cargo).tons->sum()', '10'],
    ['Hold#2', 'let nothing : Hold = null in nothing.oclContents()', 'invalid'],
    ['Hold#2', 'Cargo.allInstances()->forAll(c | c.oclContents()->forAll(oclContainer() = c))', 'true'],
  ])('of %s, %s is %s', (self, expression, expected) => {
    const [className, id] = self.split('#');
    expect(openConsole(ruleSet, objects, { self: { class: className, id } }).evaluate(expression).literal).toBe(
      expected,
    );
  });
});

test.each([
  ['Hold', 'oclContents()->notEmpty()', ['Hold.cargo']],
  [
    'Ship',
    'self->closure(oclContents())->selectByKind(Cargo).tons->sum() > 0',
    ['Ship.holds', 'Crate.inside', 'Cargo.tons'],
  ],
  ['Hold', 'oclContainer().id > 0', ['Hold.ship', 'Ship.id']],
  ['Ship', 'lifeboat.oclContainer().oclAsType(Crate).tons > 0', ['Cargo.tons', 'Cargo.container by Crate.inside']],
])('the impact analysis sees what %s reads in %s', (className, text, expected) => {
  const { globals } = rules.program;
  const context = globals.model.classes.get(className);
  const { self, body } = compileQuery(text, context, globals);
  const reads = placesRead(context, [self], [body], undefined).all.flatMap((place) => [...place.reads]);
  expect(reads.map(({ owner, name }) => `${owner.name}.${name}`)).toEqual(expect.arrayContaining(expected));
});

test('an object that two containers claim is a fault of structure', () => {
  const twice = { Hold: [1, 2].map((id) => ({ id, cargo: [3] })), Cargo: [{ id: 3, tons: 1 }] };
  const { violations } = compile({ classes }, 'context Cargo inv Stowed: oclContainer() <> null').check(twice);
  expect(violations.map(({ outcome }) => outcome).sort()).toEqual(['invalid', 'structure']);
});

test('a model without containments has no containers', () => {
  expect(() => compile({ classes: { A: {} } }, 'context A inv: oclContainer() = null')).toThrow(/the model has none/);
});

test.each([
  [{ type: 'String', containment: true }, /only a reference can be a containment/],
  [{ type: 'Set(A)', containment: true, opposite: 'owners' }, /an object has one container/],
  [{ type: 'Set(A)', containment: true, derived: true }, /a derived reference cannot be a containment/],
])('%j is refused', (parts, message) => {
  expect(() => defineModel({ classes: { A: { properties: { parts } } } })).toThrow(message);
});
