import type { Violation } from '../../memory/report.js';
import { groupBy } from '../../values/groups.js';
import { identityOf, keyOf } from '../identity.js';
import { type CheckRun, sum } from '../run.js';
import type { Baseline, Entry } from './file.js';

/** Whether a run has looked for the violations of a rule, so that their absence means that they are gone. */
export type Coverage = (ruleName: string) => boolean;

const violationsByKey = (run: CheckRun): Map<string, Violation[]> =>
  groupBy(run.report.violations, (violation) => keyOf(identityOf(violation, run)));

/** The baseline that accepts just what the run found, and keeps the old entries of the rules that did not run. */
export function updatedBaseline(old: Baseline, run: CheckRun, covers: Coverage): Baseline {
  const updated = new Map([...old].filter(([, { rule }]) => !covers(rule)));
  for (const [key, violations] of violationsByKey(run)) {
    updated.set(key, { ...identityOf(violations[0] as Violation, run), count: violations.length });
  }
  return updated;
}

/** How many violations one baseline accepts that another does not. */
export const surplusOf = (baseline: Baseline, other: Baseline): number =>
  sum(Array.from(baseline, ([key, { count }]) => Math.max(0, count - (other.get(key)?.count ?? 0))));

export interface Comparison {
  /** The run, with only the new violations in its report. */
  readonly run: CheckRun;
  /** The entries that more violations match than they accept. Since any may be the new one, all are reported. */
  readonly exceeded: readonly Entry[];
}

export function compareWithBaseline(run: CheckRun, baseline: Baseline, file: string, covers: Coverage): Comparison {
  const found = violationsByKey(run);
  const old = new Set<Violation>();
  const accepted = new Map<string, number>();
  const exceeded: Entry[] = [];
  let fixed = 0;
  for (const [key, entry] of baseline) {
    const matching = found.get(key) ?? [];
    if (matching.length > entry.count) {
      exceeded.push(entry);
      continue;
    }
    if (covers(entry.rule)) fixed += entry.count - matching.length;
    if (matching.length > 0) accepted.set(entry.rule, (accepted.get(entry.rule) ?? 0) + matching.length);
    for (const violation of matching) old.add(violation);
  }
  const violations = run.report.violations.filter((violation) => !old.has(violation));
  const rules = run.report.rules.map((rule) => ({
    ...rule,
    violations: rule.violations - (accepted.get(rule.name) ?? 0),
  }));
  const ok = violations.every(({ severity }) => severity !== 'error');
  return { run: { ...run, report: { ok, rules, violations }, baseline: { file, accepted, fixed } }, exceeded };
}
