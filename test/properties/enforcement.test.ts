import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { migrationOf } from '../../src/enforce/install/migration.js';
import { planEnforcement } from '../../src/enforce/plan.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { RowWriter } from '../enforce/one-row-writes.js';
import { World } from '../random/changes.js';
import { arbitraryFrom } from '../random/choices.js';
import { runs, scenarios } from '../random/index.js';
import { databaseFor } from '../sql/support.js';
import { drawHistory, drawRule, OVERFLOW, thinnedOut, withoutAbstractJoined } from './histories.js';
import { compileScenario } from './support.js';

/** Making tables is the slow part, so each set of them serves several rules. */
const RULES = 8;

const REFUSAL = /::Random is violated|ocl_check_\w+_random_|^(UNIQUE|FOREIGN KEY) constraint failed/;

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  const database = databaseFor(dialect);
  const without = ['iterate', 'recursion', 'now', 'today', ...(dialect === 'postgres' ? [] : ['scalarCollections'])];
  const arbitrary = scenarios(
    (draw) => ({
      indexed: draw.choices.chance(0.5),
      knowsColumns: draw.choices.chance(0.7),
      seed: draw.choices.below(2 ** 30),
      texts: draw.choices.several(RULES, RULES, () => drawRule(draw)),
    }),
    { without },
  );
  const tally = { enforced: 0, unsupported: 0, byTriggers: 0, atCommit: 0, accepted: 0, refused: 0 };

  async function run(statements, log) {
    for (const statement of statements) {
      log.push(statement);
      await database.execute(statement);
    }
  }

  const rollBack = () => database.execute('ROLLBACK').catch(() => {});

  async function replay(history, log) {
    for (const { statements, isRefused } of history) {
      await run(['BEGIN', ...statements.slice(0, -1)], log);
      const refusal = await run(statements.slice(-1), log).catch((error) => error);
      if (refusal && !(isRefused && REFUSAL.test(refusal.message))) throw refusal;
      if (isRefused && !refusal) throw new Error('the last statement should have been refused');
      if (refusal) await run(['ROLLBACK'], log);
      tally.refused += Number(isRefused);
      tally.accepted += isRefused ? 0 : statements.length - 1;
    }
  }

  async function tryRule(scenario, text, catalog) {
    const concrete = withoutAbstractJoined(scenario);
    const asksForClass = /oclIs(Kind|Type)Of|oclAsType|selectBy/.test(scenario.helpers + text);
    const [rule] = CompiledRules.of(compileScenario(asksForClass ? concrete : scenario, text)).program.rules;
    const [enforcement] = planEnforcement([rule], { dialect, catalog, parameters: new Map() }).enforcements;
    tally[enforcement ? 'enforced' : 'unsupported']++;
    if (!enforcement) return;
    const rules = compileScenario(concrete, text);
    const writer = new RowWriter(CompiledRules.of(rules).program.globals.model, dialect);
    const start = thinnedOut(World.of(scenario.schema, scenario.rows), rules);
    const { timing, mechanism } = enforcement;
    const histories = arbitraryFrom((choices) => drawHistory(choices, start, { rules, timing, writer }));
    const [history] = fc.sample(histories, { seed: scenario.seed, numRuns: 1 });
    tally.byTriggers += Number(mechanism === 'triggers');
    tally.atCommit += Number(timing === 'at commit');
    const { up, down } = migrationOf([enforcement], dialect);
    const statementsOf = (sections) => sections.flatMap(({ statements }) => statements);
    const log = [];
    try {
      await run([['BEGIN', ...writer.fill(start), 'COMMIT'].join(';\n')], log);
      await run(statementsOf(up), []);
      await replay(history, log);
    } catch (cause) {
      await rollBack();
      // The database may fail on a number that is too large for it, and the history ends there.
      if (!OVERFLOW.test(cause.message))
        throw new Error(`${log.join(';\n')}\n${mechanism} ${timing}: ${text}\n${cause.message}`, { cause });
    } finally {
      for (const statement of statementsOf(down)) await database.execute(statement).catch(() => {});
    }
  }

  test('accepts exactly the transactions in which the rule holds wherever it is due', async () => {
    const property = fc.asyncProperty(arbitrary, (scenario) => {
      const { model } = CompiledRules.of(compileScenario(scenario)).program.globals;
      return database.holding(model, {}, scenario, async () => {
        const catalog = scenario.knowsColumns ? await database.opened((opened) => opened.catalog) : undefined;
        for (const text of scenario.texts) await tryRule(scenario, text, catalog);
      });
    });
    await fc.assert(property, { ...runs(4), endOnFailure: true });
    const { enforced, unsupported, byTriggers, atCommit, accepted, refused } = tally;
    expect(enforced / (enforced + unsupported)).toBeGreaterThan(0.7);
    expect(byTriggers / enforced).toBeGreaterThan(0.4);
    expect(atCommit / enforced).toBeGreaterThanOrEqual(dialect === 'mysql' ? 0 : 0.2);
    expect(accepted / enforced).toBeGreaterThan(25);
    expect(refused / enforced).toBeGreaterThan(2);
  });
});
