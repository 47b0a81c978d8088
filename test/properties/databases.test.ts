import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Interpreter } from '../../src/memory/engine.js';
import { compileQuery } from '../../src/rules/queries.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { auditRules } from '../../src/sql/audit/audit.js';
import { keyOfObject, valueFetcher } from '../../src/sql/audit/fetch.js';
import { allOrNothing } from '../../src/sql/compile/refusals.js';
import { Instant } from '../../src/values/dates.js';
import { printValue } from '../../src/values/print.js';
import { AUDITED_DIALECTS } from '../databases/index.js';
import { runs, scenarios } from '../random/index.js';
import { databaseFor, isOverflow, isRefusal } from '../sql/support.js';
import { compileScenario } from './support.js';

/** Making tables is the slow part, so each set of them serves several questions. */
const QUESTIONS = 6;
const NOW = new Date('2024-03-01T12:00:00Z');
const settings = { parameters: new Map(), now: Instant.of(NOW) };

const interpreted = (scenario, text) =>
  new CompiledRules(CompiledRules.of(compileScenario(scenario, text)).program, [], new Interpreter());

const blamed = ({ violations }) =>
  violations.map((violation) => JSON.stringify([violation.class, violation.id, violation.outcome])).sort();

/** SQLite would lose digits of these as they are stored, before any rule sees them. */
const hasLongDecimals = ({ rows }) =>
  rows.some(({ values }) => Object.values(values).some((value) => /^-?\d{14,}\.\d+$/.test(String(value))));

/** Counts what was compared, so that the test can't pass by refusing. */
class Tally {
  compared = 0;
  declined = 0;

  async add(question, compare) {
    try {
      await compare();
      this.compared++;
    } catch (error) {
      if (!isRefusal(error) && !isOverflow(error)) throw new Error(`${question}\n${error.message}`, { cause: error });
      this.declined++;
    }
  }

  get share() {
    return this.compared / (this.compared + this.declined);
  }
}

describe.each(AUDITED_DIALECTS)('%s agrees with the interpreter', (dialect) => {
  const database = databaseFor(dialect);
  const without = ['iterate', 'recursion', ...(['postgres', 'duckdb'].includes(dialect) ? [] : ['scalarCollections'])];
  const drawing = (draw) =>
    scenarios(
      (drawer) => ({
        indexed: drawer.choices.chance(0.5),
        questions: Array.from({ length: QUESTIONS }, () => draw(drawer)),
      }),
      { without },
    );

  async function expectAgreement(arbitrary, compare) {
    const tally = new Tally();
    const property = fc.asyncProperty(arbitrary, (scenario) => {
      fc.pre(dialect !== 'sqlite' || !hasLongDecimals(scenario));
      const { model } = interpreted(scenario).program.globals;
      return database.holding(model, scenario.objects, scenario, async () => {
        for (const question of scenario.questions)
          await tally.add(question, () => database.opened((opened) => compare(scenario, question, opened)));
      });
    });
    await fc.assert(property, { ...runs(15), endOnFailure: true });
    expect(tally.share).toBeGreaterThan(0.85);
  }

  test('about the value of an expression', () =>
    expectAgreement(
      drawing((draw) => draw.expression('Any')),
      async (scenario, text, { session, catalog }) => {
        const rules = interpreted(scenario);
        const { globals } = rules.program;
        const context = globals.model.classes.get(scenario.context);
        const { self, body } = compileQuery(text, context, globals);
        const run = rules.open({ objects: scenario.objects }, { now: NOW });
        const objects = scenario.instances.map((object) => run.store.population.instance(object, context));
        // Half of the scenarios are compiled as `ocl-check sql` does it, knowing nothing of the columns.
        const options = {
          ...settings,
          dialect,
          hasFunctions: true,
          keepsConstants: true,
          scope: 'all',
          catalog: scenario.rows.length % 2 ? catalog : undefined,
        };
        const [fetch] = allOrNothing([body], dialect, () => valueFetcher(body, { context, self, objects }, options));
        const found = await fetch(session);
        const evaluate = rules.engine.evaluator(body, [self]);
        const printed = (read) => objects.map((object) => printValue(read(object), body.type));
        expect(printed((object) => found.get(keyOfObject(object))).join(' | ')).toBe(
          printed((object) => evaluate(run, object)).join(' | '),
        );
      },
    ));

  test('about the objects that break a rule, and how', () =>
    expectAgreement(
      drawing((draw) => draw.rule().text),
      async (scenario, text, opened) => {
        const rules = interpreted(scenario, text);
        const report = await auditRules(rules.program.rules, opened, settings);
        expect(blamed(report).join()).toBe(blamed(rules.check(scenario.objects, { now: NOW })).join());
      },
    ));
});
