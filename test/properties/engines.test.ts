import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Interpreter } from '../../src/memory/engine.js';
import { Generator } from '../../src/memory/generate/generator.js';
import { Planner } from '../../src/plan/planner.js';
import { compileQuery } from '../../src/rules/queries.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { printValue } from '../../src/values/print.js';
import { expressionScenarios, ruleScenarios, runs } from '../random/index.js';
import { compileScenario } from './support.js';

/** The rules on the plain interpreter, which is the definition, and then on each engine that must agree with it. */
function onEachEngine(rules) {
  const engines = [new Interpreter(), new Interpreter(new Planner()), new Generator(new Planner())];
  return engines.map((engine) => new CompiledRules(rules.program, [], engine));
}

function expectAgreement(rules, observe) {
  const [defined, planned, generated] = onEachEngine(rules).map(observe);
  expect({ planned, generated }).toEqual({ planned: defined, generated: defined });
}

// Faults of structure are left out: they are those of the values that were read, and a plan may read fewer or more.
const blamed = ({ violations }) =>
  violations
    .filter(({ outcome }) => outcome !== 'structure')
    .map((violation) => JSON.stringify([violation.class, violation.id, violation.outcome]))
    .sort();

// Indexes and hashing start at a size that the usual scenarios don't reach.
describe.each([
  ['sound data', {}, 1],
  ['faulty data', { faults: true }, 1],
  ['many objects', { maxObjects: 40, depth: 2 }, 0.3],
  ['many faulty objects', { maxObjects: 40, depth: 2, faults: true }, 0.3],
])('the engines agree on %s', (_name, options, share) => {
  test('about the value of an expression', () => {
    fc.assert(
      fc.property(expressionScenarios('Any', options), (scenario) => {
        expectAgreement(compileScenario(scenario), (rules) => {
          const { globals } = rules.program;
          const context = globals.model.classes.get(scenario.context);
          const { self, body } = compileQuery(scenario.expression, context, globals);
          const run = rules.open({ objects: scenario.objects }, {});
          const evaluate = rules.engine.evaluator(body, [self]);
          const { population } = run.store;
          return scenario.instances.map((object) =>
            printValue(evaluate(run, population.instance(object, context)), body.type),
          );
        });
      }),
      runs(300 * share),
    );
  });

  test('about the objects that break a rule, and how', () => {
    fc.assert(
      fc.property(ruleScenarios(undefined, options), (scenario) => {
        const [first] = scenario.instances;
        expectAgreement(compileScenario(scenario, scenario.rule.text), (rules) => {
          const asFile = rules.check(scenario.objects, { structure: 'all' });
          return {
            checked: blamed(rules.check(scenario.objects)),
            asFile: blamed(asFile),
            faults: asFile.violations
              .filter(({ outcome }) => outcome === 'structure')
              .map(({ rule, id }) => `${rule} ${id}`)
              .sort(),
            amongOthers: blamed(rules.validate(scenario.context, first, { among: scenario.objects })),
            alone: blamed(rules.validate(scenario.context, first)),
          };
        });
      }),
      runs(300 * share),
    );
  });
});
