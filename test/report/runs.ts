import type { Violation } from '../../src/memory/report.js';
import type { CheckRun } from '../../src/report/run.js';
import type { RuleInfo } from '../../src/rules/api.js';

export const rule = (name: string, more: Partial<RuleInfo> = {}): RuleInfo => ({
  name: `Item::${name}`,
  class: 'Item',
  kind: 'inv',
  severity: 'error',
  file: 'rules.ocl',
  line: 2,
  source: `inv ${name}: price > 0`,
  ...more,
});

export const violation = (name: string, id: Violation['id'], more: Partial<Violation> = {}): Violation => ({
  rule: `Item::${name}`,
  class: 'Item',
  id,
  outcome: 'false',
  severity: 'error',
  message: 'price is 0',
  reason: 'price is 0',
  paths: ['price'],
  related: [],
  ...more,
});

/** A run in which each rule met 1,200 objects, unless `checked` says otherwise. */
export function runOf(rules: RuleInfo[], violations: Violation[], checked: Record<string, number> = {}): CheckRun {
  const names = new Set([...rules.map(({ name }) => name), ...violations.map(({ rule }) => rule)]);
  const results = [...names].map((name) => ({
    name,
    checked: checked[name] ?? 1200,
    violations: violations.filter(({ rule }) => rule === name).length,
  }));
  const ok = violations.every(({ severity }) => severity === 'warning');
  return { rules, report: { ok, rules: results, violations } };
}

/** Markup, terminal escapes, a direction override, and what XML 1.0 forbids. */
export const AWKWARD = '</script><img src=x> ]]> &amp; "\u0000\u001b[2J\u009b\u202e\ud800\uffff 🙂';

/** A run with `AWKWARD` wherever users' text can stand. */
export function awkwardRun(): CheckRun {
  const texts = { label: AWKWARD, message: `message ${AWKWARD}`, reason: AWKWARD };
  const more = { ...texts, location: { file: AWKWARD, line: 3 } };
  const group = { index: 0, size: 2, key: AWKWARD };
  return runOf(
    [rule(AWKWARD, { file: AWKWARD, class: AWKWARD }), rule('Code')],
    [violation(AWKWARD, AWKWARD, more), ...[1, 2].map((id) => violation('Code', id, { ...more, group }))],
  );
}
