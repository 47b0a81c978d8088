import fc from 'fast-check';
import { expect, test } from 'vitest';
import { expressionScenarios, ruleScenarios, runs } from '../random/index.js';
import { compileScenario, evaluatorFor } from './support.js';

test.each([
  ['sound', {}],
  ['faulty', { faults: true }],
])('a well-typed expression has a value on %s data', (_name, options) => {
  fc.assert(
    fc.property(expressionScenarios('Any', options), (scenario) => {
      expect(evaluatorFor(scenario)(scenario.expression)).not.toContain(undefined);
    }),
    runs(300),
  );
});

test.each([
  ['sound', {}],
  ['faulty', { faults: true }],
])('a well-typed rule explains each violation in %s data', (_name, options) => {
  fc.assert(
    fc.property(ruleScenarios(undefined, options), (scenario) => {
      const { ok, rules, violations } = compileScenario(scenario, scenario.rule.text).check(scenario.objects);
      expect(ok).toBe(violations.length === 0);
      expect(rules.reduce((sum, rule) => sum + rule.violations, 0)).toBe(violations.length);
      for (const { reason } of violations) expect(reason).toMatch(/^(?!.*(\bundefined\b|\[object |\bNaN\b))./);
    }),
    runs(400),
  );
});
