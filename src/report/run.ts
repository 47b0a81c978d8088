import type { Report, RuleResult, Violation } from '../memory/report.js';
import type { RuleInfo, RuleSet } from '../rules/api.js';
import { groupBy } from '../values/groups.js';

/** A report with the rules behind it: what every format is made from. */
export interface CheckRun {
  readonly report: Report;
  readonly rules: readonly RuleInfo[];
  readonly isOfDatabase?: boolean;
  /** The classes whose objects are known only by position. */
  readonly classesWithoutId?: ReadonlySet<string>;
  /** Set where the report has only the violations that a baseline lacks. */
  readonly baseline?: BaselineEffect;
}

export interface BaselineEffect {
  readonly file: string;
  /** How many violations were left out of the report, by rule. */
  readonly accepted: ReadonlyMap<string, number>;
  /** How many in the baseline were looked for and not found. */
  readonly fixed: number;
}

/** A run that still has its compiled rules, and through them its model. */
export interface CompiledRun extends CheckRun {
  readonly ruleSet: RuleSet;
}

/** What one rule came to. */
export interface Finding {
  readonly result: RuleResult;
  /** Absent for a built-in rule of structure. */
  readonly rule: RuleInfo | undefined;
  readonly violations: readonly Violation[];
  /** How many more there are in the baseline. */
  readonly accepted: number;
}

export const sum = (counts: Iterable<number>): number => [...counts].reduce((total, count) => total + count, 0);

/** A fault of structure is always an error. */
export const severityOf = ({ rule }: Finding): Violation['severity'] => rule?.severity ?? 'error';

/** The rule's own message, if it has one. */
export const ownMessage = ({ message, reason }: Violation): string | undefined =>
  message === reason ? undefined : message;

export function findingsOf({ report, rules, baseline }: CheckRun): Finding[] {
  const rulesByName = new Map(rules.map((rule) => [rule.name, rule]));
  const violationsByRule = groupBy(report.violations, ({ rule }) => rule);
  return report.rules.map((result) => ({
    result,
    rule: rulesByName.get(result.name),
    violations: violationsByRule.get(result.name) ?? [],
    accepted: baseline?.accepted.get(result.name) ?? 0,
  }));
}

export const noObjectsOf = (classes: string): string => `the data has no objects of ${classes}`;

export const howToAddObjects = (isOfDatabase = false): string =>
  isOfDatabase
    ? 'check that --db names the right database'
    : 'list them under "objects" in the model file, or add --data FILE';

/** Why the run proves nothing, if it does not. */
export function whyNothingWasChecked({
  report,
  rules,
  isOfDatabase,
  baseline,
}: CheckRun): { message: string; hint: string } | undefined {
  if (rules.length === 0) {
    return { message: 'there are no rules', hint: 'a rule looks like this: context Item inv Priced: price > 0' };
  }
  const classByRule = new Map(rules.map((rule) => [rule.name, rule.class]));
  const ran = report.rules.filter(({ name }) => classByRule.has(name));
  if (ran.some(({ name, checked, violations }) => checked > 0 || violations > 0 || baseline?.accepted.has(name)))
    return undefined;
  const classes = [...new Set(ran.map(({ name }) => classByRule.get(name)))].join(', ');
  return {
    message: 'no rule met any object',
    hint: `${noObjectsOf(classes)}; ${howToAddObjects(isOfDatabase)}`,
  };
}
