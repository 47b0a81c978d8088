// The reasons why some objects break a rule, from queries that read only what those objects lead to.
import { rivalry } from '../../enforce/violation.js';
import type { Violation } from '../../memory/report.js';
import { type Finding, outcomeOf, violationOf } from '../../memory/violations.js';
import type { Check, DisjointCheck, UniqueCheck } from '../../plan/checks.js';
import { isAmong, keyOfObject } from '../../sql/audit/fetch.js';
import { findingsOf } from '../../sql/audit/findings.js';
import { Prober } from '../../sql/audit/probes.js';
import { type CheckQuery, queryFor } from '../../sql/compile/plans.js';
import { keysOf, overObjects, present, rangeOf, violates } from '../../sql/compile/queries.js';
import { openClass } from '../../sql/compile/tables.js';
import { Target, type TargetOptions } from '../../sql/compile/target.js';
import type { Cell, Session } from '../../sql/session.js';
import type { Rule } from '../../typecheck/program.js';
import type { Instance } from '../../values/instance.js';
import type { WatchedRule } from '../schema/watchlist.js';

function over(objects: readonly Instance[], rule: Rule, options: TargetOptions) {
  const target = new Target(options);
  const opened = overObjects(rule, target);
  opened.select.where(
    isAmong(
      opened.object,
      objects.map(({ id }) => id),
    ),
  );
  return { ...opened, target };
}

async function rivalsOf(
  check: UniqueCheck | DisjointCheck,
  objects: readonly Instance[],
  rule: Rule,
  session: Session,
  options: TargetOptions,
) {
  const { select, object, output, target } = over(objects, rule, options);
  const { takesPart, isRival } = rivalry(check, rule, object, target);
  const other = openClass(select, rule.context);
  select.where(takesPart);
  select.where(isRival(other));
  const read = present(other, output);
  return (await session.query(select.toSql(output.columns, { distinct: true }))).map(read);
}

async function queryAbout(
  check: Check,
  objects: readonly Instance[],
  rule: Rule,
  session: Session,
  options: TargetOptions,
): Promise<CheckQuery> {
  if (check.kind === 'whole') return queryFor(check, rule, options);
  const rivals = check.kind === 'each' ? [] : await rivalsOf(check, objects, rule, session, options);
  const opened = over([...objects, ...rivals], rule, options);
  const { select, output, target } = opened;
  const subject = present(opened.object, output);
  if (check.kind === 'each') {
    const truth = opened.truth(check.body);
    select.where(violates(truth, check));
    const value = check.undefinedFails ? output.value(truth) : () => false;
    const read = (cells: readonly Cell[]) => ({ subject: subject(cells), outcome: outcomeOf(value(cells)) });
    return { kind: 'each', check, sql: select.toSql(output.columns), read };
  }
  const { terms, takesPart } = keysOf(check, opened, target);
  select.where(takesPart);
  const parts = terms.map((term) => output.element(term));
  const member = (cells: readonly Cell[]) => ({ subject: subject(cells), key: parts.map((part) => part(cells)) });
  if (check.kind === 'unique') return { kind: 'unique', check, sql: select.toSql(output.columns), read: member };
  const range = rangeOf(check, opened, target);
  select.where(range.isFilled);
  const [start, end] = [output.element(range.start), output.element(range.end)];
  const read = (cells: readonly Cell[]) => ({ ...member(cells), start: start(cells), end: end(cells) });
  return { kind: 'disjoint', check, sql: select.toSql(output.columns), read };
}

/** One violation for each of the objects, or one for the class as a whole. */
export async function explained(
  { rule, checks }: WatchedRule,
  objects: readonly Instance[],
  session: Session,
  options: TargetOptions,
): Promise<Violation[]> {
  const prober = new Prober(rule, session, options);
  const reasons = new Map<string, Finding>();
  for (const check of checks) {
    const query = await queryAbout(check, objects, rule, session, options);
    for (const finding of await findingsOf(query, rule, session, prober, Infinity))
      if (finding.group?.size !== 1) reasons.set(keyOfObject(finding.subject ?? null), finding);
  }
  const subjects = checks.some(({ kind }) => kind === 'whole') ? [undefined] : objects;
  // Another writer may have mended it since, which is no reason to let this one through.
  const reason = { text: 'the rule did not hold when it was checked', paths: [], related: [] };
  const findings = subjects.map(
    (subject): Finding => reasons.get(keyOfObject(subject ?? null)) ?? { subject, outcome: 'false', reason },
  );
  const message = rule.message && prober.site.probe(rule.message);
  const worded = message ? await prober.map(findings, (finding) => message(finding.subject ?? null)) : [];
  return findings.map((finding, index) => violationOf(rule, { ...finding, message: worded[index] }));
}
