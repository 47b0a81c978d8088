import { inspect } from 'node:util';
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ValidationError } from '../../src/index.js';
import { createGuard } from '../../src/orm/index.js';
import { CompiledRules } from '../../src/rules/rule-set.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { RowWriter } from '../enforce/one-row-writes.js';
import { connect } from '../orm/core/drivers.js';
import { World } from '../random/changes.js';
import { arbitraryFrom } from '../random/choices.js';
import { runs, scenarios } from '../random/index.js';
import { idOf } from '../random/rows.js';
import { databaseFor, isRefusal } from '../sql/support.js';
import { drawHistory, drawRule, OVERFLOW, thinnedOut, withoutAbstractJoined } from './histories.js';
import { compileScenario } from './support.js';

const RULES = 8;

/** The same write as it is, with a condition that names no key, and in a form that the guard can't read. */
function disguised(statement, way, dialect) {
  if (way === 0) return statement.replace(/^((?:UPDATE|DELETE) .* WHERE )(.*)$/s, '$1($2) OR 1 = 0');
  if (way !== 1) return statement;
  return dialect === 'mysql' ? `/*! */ ${statement}` : `WITH unused AS (SELECT 1) ${statement}`;
}

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  const database = databaseFor(dialect);
  const without = ['iterate', 'recursion', 'now', 'today', ...(dialect === 'postgres' ? [] : ['scalarCollections'])];
  const arbitrary = scenarios(
    (draw) => ({
      indexed: draw.choices.chance(0.5),
      seed: draw.choices.below(2 ** 30),
      texts: draw.choices.several(RULES, RULES, () => drawRule(draw)),
    }),
    { without },
  );
  const tally = { guarded: 0, unsupported: 0, accepted: 0, refused: 0, validated: 0 };
  let driver;
  beforeAll(async () => {
    driver = await connect(dialect, database.url());
    if (dialect !== 'sqlite')
      await driver.send(dialect === 'mysql' ? "SET time_zone = '+00:00'" : "SET TIME ZONE 'UTC'", []);
  });
  afterAll(() => driver.close());

  async function replay(history, connection, seed) {
    for (const [number, { statements, isRefused }] of history.entries()) {
      const writes = statements
        .slice(0, -1)
        .map((each, index) => disguised(each, (seed + 2 * number + 3 * index) % 5, dialect));
      const all = writes.length === 1 ? writes : ['BEGIN', ...writes, 'COMMIT'];
      for (const statement of all.slice(0, -1)) await connection.query(statement);
      const refusal = await connection.query(all.at(-1)).then(
        () => undefined,
        (error) => error,
      );
      if (refusal && !(isRefused && refusal instanceof ValidationError)) throw refusal;
      if (isRefused && !refusal) throw new Error('the last statement should have been refused');
      if (refusal) expect(refusal.violations.map(({ reason }) => reason).join()).not.toContain('when it was checked');
      if (driver.sqlite?.inTransaction) await connection.query('ROLLBACK');
      tally[isRefused ? 'refused' : 'accepted']++;
    }
  }

  /** Changes that are to one object alone, validated without being made. */
  async function validateSome(start, rules, connection, seed) {
    const listed = (world) =>
      Object.entries(world.objects).flatMap(([name, objects]) => objects.map((object) => ({ name, object })));
    const textOf = ({ name, object }) => name + inspect(object, { sorted: true });
    const before = new Set(listed(start).map(textOf));
    for (const next of fc.sample(
      arbitraryFrom((choices) => start.changed(choices)),
      { seed, numRuns: 12 },
    )) {
      const [changed, ...more] = next ? listed(next).filter((each) => !before.has(textOf(each))) : [];
      const keepsAll = (row) =>
        next.rows.some((other) => other.class === row.class && String(idOf(other)) === String(idOf(row)));
      if (!changed || more.length > 0 || !start.rows.every(keepsAll)) continue;
      const { ok, violations } = await connection.validate(changed.name, changed.object);
      expect(ok, `${textOf(changed)}: ${inspect(violations)}`).toBe(rules.check(next.objects).ok);
      tally.validated++;
    }
  }

  async function tryRule(scenario, text) {
    const rules = compileScenario(withoutAbstractJoined(scenario), text);
    const guard = await createGuard(rules, { dialect, ...driver, onWarning: () => {} }).catch((error) => {
      if (!isRefusal(error)) throw error;
    });
    tally[guard ? 'guarded' : 'unsupported']++;
    if (!guard) return;
    const writer = new RowWriter(CompiledRules.of(rules).program.globals.model, dialect);
    const start = thinnedOut(World.of(scenario.schema, scenario.rows), rules);
    const histories = arbitraryFrom((choices) => drawHistory(choices, start, { rules, timing: 'at commit', writer }));
    const [history] = fc.sample(histories, { seed: scenario.seed, numRuns: 1 });
    const fill = ['BEGIN', ...writer.fill(start), 'COMMIT'].join(';\n');
    await database.execute(fill);
    driver.log.length = 0;
    try {
      const connection = guard.connection(driver.send, driver);
      await validateSome(start, rules, connection, scenario.seed);
      await replay(history, connection, scenario.seed);
    } catch (cause) {
      const sent = driver.log.slice(-8).join(';\n');
      await driver.send('ROLLBACK', []).catch(() => {});
      if (!OVERFLOW.test(cause.message)) throw new Error(`${fill}\n…\n${sent}\n${text}\n${cause.message}`, { cause });
    }
  }

  test('a guard accepts exactly the transactions, and the forms, after which the rule holds', async () => {
    const property = fc.asyncProperty(arbitrary, (scenario) => {
      const { model } = CompiledRules.of(compileScenario(scenario)).program.globals;
      return database.holding(model, {}, scenario, async () => {
        for (const text of scenario.texts) await tryRule(scenario, text);
      });
    });
    await fc.assert(property, { ...runs(3), endOnFailure: true });
    const { guarded, unsupported, accepted, refused, validated } = tally;
    expect(validated / guarded).toBeGreaterThan(2);
    expect(guarded / (guarded + unsupported)).toBeGreaterThan(0.7);
    expect(accepted / guarded).toBeGreaterThan(12);
    expect(refused / guarded).toBeGreaterThan(1);
  });
});
