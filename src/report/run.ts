import type { Report, RuleResult, Violation } from '../memory/report.js';
import type { RuleInfo, RuleSet } from '../rules/api.js';

/** A report with the rules behind it: what every format is made from. */
export interface CheckRun {
  readonly report: Report;
  readonly rules: readonly RuleInfo[];
  readonly isOfDatabase?: boolean;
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
}

export function groupedBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function findingsOf({ report, rules }: CheckRun): Finding[] {
  const rulesByName = new Map(rules.map((rule) => [rule.name, rule]));
  const violationsByRule = groupedBy(report.violations, ({ rule }) => rule);
  return report.rules.map((result) => ({
    result,
    rule: rulesByName.get(result.name),
    violations: violationsByRule.get(result.name) ?? [],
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
}: CheckRun): { message: string; hint: string } | undefined {
  if (rules.length === 0) {
    return { message: 'there are no rules', hint: 'a rule looks like this: context Item inv Priced: price > 0' };
  }
  const classByRule = new Map(rules.map((rule) => [rule.name, rule.class]));
  const ran = report.rules.filter(({ name }) => classByRule.has(name));
  if (ran.some(({ checked, violations }) => checked > 0 || violations > 0)) return undefined;
  const classes = [...new Set(ran.map(({ name }) => classByRule.get(name)))].join(', ');
  return {
    message: 'no rule met any object',
    hint: `${noObjectsOf(classes)}; ${howToAddObjects(isOfDatabase)}`,
  };
}
