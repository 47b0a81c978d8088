import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ruleScenarios, runs } from '../random/index.js';
import type { Clause } from '../random/rules.js';
import { compileScenario } from './support.js';

const orNull = (text: string) => `(if (${text}).oclIsInvalid() then null else ${text} endif)`;
const allOf = (conditions: string[]) => ['true', ...conditions].join(' and ');

/** Names the parts of a clause, so that they can be read from another object as well as from `self`. */
const definitions = (parts: Record<string, string | undefined>) =>
  Object.entries(parts)
    .map(([name, text]) => (text === undefined ? '' : `def: ${name} = ${orNull(text)}\n`))
    .join('');

/** No other object that is not exempt has the same keys and also meets `clash`. */
function noRival(context: string, { keys = [], where = 'true', nullsEqual, start, end }: Clause, clash: string[]) {
  const named = Object.fromEntries(keys.map((key, index) => [`key${index}`, key]));
  const same = Object.keys(named).flatMap((key) => [
    `self.${key} = other.${key}`,
    ...(nullsEqual ? [] : [`self.${key} <> null`]),
  ]);
  const rivals = allOf(['self <> other', 'self.counts = true', 'other.counts = true', ...same, ...clash]);
  return `${definitions({ ...named, counts: where, lower: start, upper: end })}
    inv Plain: not ${context}.allInstances()->exists(other | ${rivals})`;
}

const startsBefore = (starter: string, ender: string) =>
  `(${starter}.lower = null or ${ender}.upper = null or ${starter}.lower < ${ender}.upper)`;

/** The same rule as an `inv` that compares every pair. It mentions `self` so that it is judged object by object. */
const PLAIN_SPELLINGS: Record<string, (context: string, clause: Clause) => string> = {
  check: (_context, { body }) => `inv Plain: self <> null and ${orNull(`(${body})`)} <> false`,
  unique: (context, clause) => noRival(context, clause, []),
  disjoint: (context, clause) =>
    noRival(
      context,
      clause,
      ['self', 'other'].flatMap((one) => [startsBefore(one, 'self'), startsBefore(one, 'other')]),
    ),
  distinct: (_context, { collection, keys = [] }) => {
    const keyAt = (index: string, key: string) => orNull(`(let element = elements->at(${index}) in ${key})`);
    const same = (keys.length > 0 ? keys : ['element']).map(
      (key) => `${keyAt('i', key)} <> null and ${keyAt('i', key)} = ${keyAt('j', key)}`,
    );
    return `inv Plain: self <> null and let elements = ${collection}->asSequence() in
      elements->oclIsUndefined() or not Sequence{1..elements->size()}->exists(i, j | ${allOf(['i < j', ...same])})`;
  },
};

test.each(['check', 'unique', 'distinct', 'disjoint'] as const)('%s blames the same objects as plain OCL', (kind) => {
  const verdicts = new Set<boolean>();
  fc.assert(
    fc.property(ruleScenarios([kind]), (scenario) => {
      const { context, rule, objects } = scenario;
      const report = compileScenario(scenario, rule.text + PLAIN_SPELLINGS[kind](context, rule)).check(objects);
      const blamedBy = (name: string) =>
        report.violations
          .filter((violation) => violation.rule === `${context}::${name}`)
          .map(({ id }) => JSON.stringify(id))
          .sort();
      expect(blamedBy('Random')).toEqual(blamedBy('Plain'));
      verdicts.add(report.ok);
    }),
    runs(200),
  );
  expect(verdicts).toEqual(new Set([true, false]));
});
