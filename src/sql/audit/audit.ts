import type { Report } from '../../memory/report.js';
import type { Settings } from '../../memory/run.js';
import { type RuleOutcome, reportOf, violationOf } from '../../memory/violations.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { Rule } from '../../typecheck/program.js';
import { Instant } from '../../values/dates.js';
import type { Catalog } from '../catalog.js';
import { planRule, type RulePlan } from '../compile/plans.js';
import { countQuery } from '../compile/queries.js';
import { allOrNothing } from '../compile/refusals.js';
import { Target, type TargetOptions } from '../compile/target.js';
import type { Session } from '../session.js';
import { findingsOf } from './findings.js';
import { type Jobs, oneByOne } from './jobs.js';
import { Prober } from './probes.js';
import type { Progress } from './progress.js';
import { expressionsOf, propertiesRead } from './reads.js';
import { readsShards, SHARD_SETUP } from './shards.js';
import { checkStructure } from './structure.js';

/** A database that has been opened and read. */
export interface Database {
  readonly session: Session;
  readonly catalog: Catalog;
  /** Properties whose structure an audit checks even if no rule reads them. */
  readonly inspected?: readonly Property[];
}

export interface AuditSettings extends Settings {
  /** How many violations of each rule get a reason that takes further queries. By default all do. */
  readonly explained?: number;
  /** False trusts the data to fit the model, nulls in columns that allow them aside. */
  readonly checksStructure?: boolean;
  onRule?(name: string, index: number, count: number): void;
  readonly progress?: Progress;
  /** Without them, all runs on the database's own session. */
  readonly jobs?: Jobs;
}

export const targetOptionsFor = ({ session, catalog }: Database, { parameters, now }: Settings): TargetOptions => ({
  dialect: session.dialect,
  catalog,
  parameters,
  now: now ?? new Instant(Date.now() * 1000),
  hasFunctions: session.hasFunctions,
  scope: 'all',
});

async function violationsOf(
  rule: Rule,
  { queries, shortCut }: RulePlan,
  session: Session,
  options: TargetOptions,
  explained: number,
) {
  const prober = new Prober(rule, session, options);
  const chosen = shortCut && (await session.query(shortCut.doubt)).length === 0 ? [shortCut.query] : queries;
  const lists = [];
  for (const query of chosen) lists.push(await findingsOf(query, rule, session, prober, explained));
  const findings = lists.flat();
  const message = rule.message && prober.site.probe(rule.message);
  // A group is shown whole, however many objects are explained.
  const worded = message
    ? await prober.map(
        findings.filter((finding, index) => index < explained || finding.group),
        (finding) => message(finding.subject ?? null),
      )
    : [];
  return findings.map((finding, index) => violationOf(rule, { ...finding, message: worded[index] }));
}

/** Lets the database find the violations. No rule is run unless all can be. */
export async function auditRules(rules: readonly Rule[], database: Database, settings: AuditSettings): Promise<Report> {
  const { session, catalog } = database;
  const { explained = Infinity, checksStructure = true, progress, jobs } = settings;
  const contexts = rules.map(({ context }) => context);
  const properties = propertiesRead(rules.flatMap(expressionsOf), contexts, catalog);
  const messages = rules.flatMap(({ message }) => message ?? []);
  propertiesRead(messages, [], catalog);
  const isSharded = readsShards([...rules.flatMap(expressionsOf), ...messages], contexts, catalog);
  const unchecked = { ...targetOptionsFor(database, settings), isSharded };
  const planAll = (options: TargetOptions) =>
    allOrNothing(rules, session.dialect, (rule) => ({ rule, options, plan: planRule(rule, options) }));
  let planned = planAll(checksStructure ? { ...unchecked, faulty: new Set() } : unchecked);

  progress?.expect(rules.map(({ name }) => name));
  if (isSharded) await session.query(SHARD_SETUP);
  const map = jobs ? await jobs.alongside(session, rules.length, isSharded) : oneByOne(session);
  const inspected = [...new Set([...(database.inspected ?? []), ...properties])];
  const faults = checksStructure
    ? await checkStructure(inspected, session, unchecked, { contexts, map })
    : new Map<never, never>();
  if (faults.size > 0) planned = planAll({ ...unchecked, faulty: new Set(faults.keys()) });

  const counts = new Map<ModelClass, number>();
  const countOn = async (on: Session, context: ModelClass) => {
    const count = counts.get(context) ?? Number((await on.query(countQuery(context, new Target(unchecked))))[0]?.[0]);
    counts.set(context, count);
    return count;
  };
  const outcomes: RuleOutcome[] = [];
  for (const [{ owner, name }, violations] of faults)
    outcomes.push({ name: `${owner.name}.${name}`, checked: await countOn(session, owner), violations });
  const verdicts = await map(planned, async ({ rule, plan, options }, on) => {
    settings.onRule?.(rule.name, rules.indexOf(rule), rules.length);
    const violations = await violationsOf(rule, plan, on, options, explained);
    const checked = await countOn(on, rule.context);
    progress?.finish(rule.name, violations.length > 0);
    return { name: rule.name, checked, violations };
  });
  return reportOf([...outcomes, ...verdicts]);
}
