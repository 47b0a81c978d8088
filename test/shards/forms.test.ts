import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { auditRules } from '../../src/sql/audit/audit.js';
import { Folding } from '../../src/sql/compile/shards/folding.js';
import { Remote } from '../../src/sql/compile/shards/remote.js';
import { Instant } from '../../src/values/dates.js';
import { compileScenario } from '../properties/support.js';
import { drawEverydayRule } from '../random/everyday-rules.js';
import { runs, scenarios } from '../random/index.js';
import { databaseFor, isOverflow, isRefusal } from '../sql/support.js';

const now = new Date('2024-03-01T12:00:00Z');
const database = databaseFor('postgres');

const blamed = ({ violations }) => violations.map((each) => JSON.stringify([each.class, each.id, each.outcome])).sort();

const drawRule = (draw) =>
  (draw.choices.chance(0.75) && drawEverydayRule(draw.choices.branch(), draw.schema)) || draw.rule().text;

/** The same tables, described as a coordinator's. */
function asSharded(catalog) {
  const doubted = (column) => column && { ...column, type: { ...column.type, comparesExactly: false } };
  const remote = new Map(
    catalog.tables.map((table) => [table, { ...table, shardKey: [], indexes: [], foreignKeys: [] }]),
  );
  return {
    ...catalog,
    tables: [...remote.values()],
    table: (name) => remote.get(catalog.table(name)),
    column: (...given) => doubted(catalog.column(...given)),
  };
}

// The shard key decides only which form is quicker, so on one server every rule can be tried in the form for shards.
test('the SQL for shards agrees with memory on random models, rows and rules', async () => {
  vi.spyOn(Remote.prototype, 'haveShardKey').mockImplementation((columns) => columns.length > 0);
  const grouped = vi.spyOn(Folding.prototype, 'grouped');
  const drawn = scenarios((draw) => ({ texts: Array.from({ length: 12 }, () => drawRule(draw)) }), {
    without: ['iterate', 'recursion'],
  });
  const property = fc.asyncProperty(drawn, (scenario) => {
    const { model } = CompiledRules.of(compileScenario(scenario)).program.globals;
    const compare = async (text, { session, catalog }) => {
      const rules = compileScenario(scenario, text);
      const { program } = CompiledRules.of(rules);
      const settings = { parameters: new Map(), now: Instant.of(now), explained: 1 };
      const report = await auditRules(program.rules, { session, catalog: asSharded(catalog) }, settings);
      expect(blamed(report)).toEqual(blamed(rules.check(scenario.objects, { now })));
    };
    return database.holding(model, scenario.objects, {}, async () => {
      for (const text of scenario.texts) {
        await database
          .opened((opened) => compare(text, opened))
          .catch((error) => {
            if (!isRefusal(error) && !isOverflow(error)) throw new Error(`${text}\n${error.message}`, { cause: error });
          });
      }
    });
  });
  await fc.assert(property, { ...runs(4), endOnFailure: true });
  expect(grouped.mock.results.some(({ value }) => value)).toBe(true);
});
