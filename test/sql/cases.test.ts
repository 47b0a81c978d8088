import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { compile } from '../../src/index.js';
import { audit, inSnapshot, introspect } from '../../src/rules/database.js';
import { AUDITED_DIALECTS, scratchDatabase } from '../databases/index.js';
import { literalIn, programOf } from './asking.js';
import { SCHEMA_CASES } from './cases/schemas.js';
import { VALUE_CASES } from './cases/values.js';

afterEach(() => vi.unstubAllEnvs());

const blamed = ({ id, outcome }) => (outcome === 'false' ? String(id) : `${id} ${outcome}`);

// A case has `tables`, and `classes` unless the model is inferred. `blames` gives the ids that each rule reports, with
// the outcome where that is not false; `values` the literal of each expression, or a pattern for its error.
describe.each(AUDITED_DIALECTS)('on %s', (dialect) => {
  const cases = [...VALUE_CASES, ...SCHEMA_CASES].filter(({ on }) => !on || on.includes(dialect));

  test.for(cases)('$name', async ({ tables, classes, zone, blames = {}, values = {} }) => {
    const { url, execute, drop } = await scratchDatabase(dialect, { locale: 'C' });
    onTestFinished(drop);
    if (zone) vi.stubEnv('TZ', zone);
    await execute(dialect === 'mysql' ? tables : tables.replaceAll('`', '"'));
    const model = classes ? { classes } : await introspect(url);

    const clauses = Object.keys(blames);
    const named = clauses.map((clause, index) => `context ${clause.replace(':', ` Rule${index}:`)}`);
    const { rules, violations } = await audit(compile(model, named.join('\n')), url);
    expect(rules).toHaveLength(clauses.length);
    for (const [index, clause] of clauses.entries()) {
      const found = violations.filter(({ rule }) => rule.endsWith(`::Rule${index}`));
      expect.soft(found.map(blamed).sort(), clause).toEqual(blames[clause].map(String).sort());
    }

    const program = programOf(model);
    await inSnapshot(url, program.globals.model, {}, async (database) => {
      for (const [text, expected] of Object.entries(values)) {
        const found = await literalIn(database, program, text).catch(String);
        expect.soft(found, text).toEqual(expected instanceof RegExp ? expect.stringMatching(expected) : expected);
      }
    });
  });
});
