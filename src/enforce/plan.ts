import { DIALECT_TITLES } from '../code/dialects.js';
import { type Diagnostic, warningAt } from '../diagnostics/diagnostic.js';
import type { Property } from '../model/metamodel.js';
import type { TableName } from '../model/storage.js';
import { orRefusal, withinLength } from '../sql/compile/refusals.js';
import { tablesOf } from '../sql/compile/tables.js';
import type { TargetOptions } from '../sql/compile/target.js';
import { refuse } from '../sql/dialects/dialect.js';
import type { Rule } from '../typecheck/program.js';
import { missingIndexes } from './advice.js';
import type { Enforcement, EnforcementPlan, Timing } from './enforcement.js';
import { nativeFor } from './native.js';
import { failsWhenNew } from './newborn.js';
import { type Obligation, obligationOf } from './obligation.js';
import { cascadesInto } from './triggers/cascades.js';
import { eventsOf, looksInto, tablesIn } from './triggers/events.js';
import type { TriggerJob } from './triggers/layout.js';
import { mysqlTriggers } from './triggers/mysql.js';
import { postgresTriggers } from './triggers/postgres.js';
import { sqliteTriggers } from './triggers/sqlite.js';

export interface EnforcementOptions extends Pick<TargetOptions, 'dialect' | 'catalog' | 'parameters'> {
  /** For tests, to show what the locking is for. */
  readonly withoutLocking?: boolean;
}

export function isOnOneRow({ root, hasPeers, isGlobal }: Obligation): boolean {
  const { modelClass, reads, children } = root;
  const isSpread =
    modelClass.storage.inheritance === 'joined' &&
    (modelClass.descendants.length > 1 || [...reads].some(({ owner }) => owner !== modelClass));
  const isOwnKey = (child: typeof root) =>
    child.from?.step.kind === 'property' && child.from.step.property.storage.kind === 'foreignKey' && !looksInto(child);
  return !hasPeers && !isGlobal && !isSpread && children.every(isOwnKey);
}

function timingOf(obligation: Obligation, { dialect }: EnforcementOptions): Timing {
  const { kind, deferred } = obligation.rule;
  const isDueAtOnce = !deferred && (kind === 'unique' || kind === 'disjoint' || isOnOneRow(obligation));
  if (isDueAtOnce || dialect !== 'mysql') return isDueAtOnce ? 'at once' : 'at commit';
  if (deferred) refuse("it can't defer a check; leave out 'deferred'");
  if (failsWhenNew(obligation))
    refuse("it can't defer a check, and a new row breaks the rule until other rows refer to it");
  return 'after each row';
}

export function tablesUnder({ root }: Obligation, { catalog }: EnforcementOptions): TableName[] {
  const events = root.all.flatMap((place) => {
    const storage = place.from?.step.kind === 'property' ? place.from.step.property.storage : undefined;
    const isRead = looksInto(place) || !storage || storage.kind === 'oppositeKey';
    const classes =
      place.modelClass.storage.inheritance === 'joined'
        ? [...place.modelClass.ancestors, ...place.modelClass.descendants]
        : [place.modelClass];
    return [
      ...(isRead ? classes.flatMap(tablesOf) : []),
      ...(storage?.kind === 'linkTable' ? [storage.table] : []),
    ].map((table) => ({ table }));
  });
  const tables = tablesIn(events);
  for (const table of tables) {
    const { kind, shardKey } = catalog?.table(table) ?? {};
    if (shardKey && kind !== 'view' && kind !== 'foreign') {
      refuse(
        `${table.name} has rows on other servers, and a guard here would let violations through: it sees no write that is made on a shard, and commits apart from the shards. Enforce the rule on each shard, if it is local to the shard key`,
      );
    }
    if (kind === 'view' || kind === 'foreign')
      refuse(
        `${table.name} is a ${kind === 'view' ? 'view' : 'foreign table'}, whose rows can change without a write here`,
      );
  }
  return tables;
}

export function isTrustedKey({ owner, storage }: Property, { catalog }: EnforcementOptions): boolean {
  const [table, key] =
    storage.kind === 'linkTable'
      ? [storage.table, storage.to]
      : [owner.storage.table, storage.kind === 'foreignKey' ? storage : undefined];
  return (
    (table &&
      catalog
        ?.table(table)
        ?.foreignKeys.some(({ columns, isTrusted }) => isTrusted && columns.join() === key?.columns.join())) ??
    false
  );
}

function byTriggers(obligation: Obligation, timing: Timing, given: EnforcementOptions, options: TargetOptions) {
  const { dialect, catalog, withoutLocking = false } = given;
  const isDeferred = timing === 'at commit';
  const events = eventsOf(obligation, {
    includesMending: isDeferred && dialect === 'sqlite',
    includesEveryArrival: dialect === 'postgres',
    isSettled: (property) => (isDeferred || dialect === 'mysql') && isTrustedKey(property, given),
  });
  const job: TriggerJob = { obligation, events, isDeferred, options, withoutLocking };
  if (dialect !== 'mysql')
    return { ...(dialect === 'postgres' ? postgresTriggers(job) : sqliteTriggers(job)), warnings: [] };
  const cascades = catalog ? cascadesInto(events, catalog) : [];
  const warnings = cascades.map(
    ({ table, operation }) =>
      `a foreign key's action fires no trigger, so every ${operation} in ${table.name} checks the whole rule`,
  );
  return { ...mysqlTriggers(job, cascades), warnings };
}

function enforcementOf(rule: Rule, given: EnforcementOptions): Enforcement {
  const { dialect, catalog, parameters } = given;
  const options: TargetOptions = { dialect, catalog, parameters, scope: 'few' };
  const obligation = obligationOf(rule, options);
  const tables = tablesUnder(obligation, given);
  const timing = timingOf(obligation, given);
  const native = nativeFor(obligation, options, timing === 'at commit');
  const triggers = native ? undefined : byTriggers(obligation, timing, given, options);
  const objects = native?.objects ?? triggers?.objects ?? [];
  for (const { statement } of objects) withinLength(statement);
  const warnings = [
    ...(timing === 'after each row'
      ? [`${DIALECT_TITLES[dialect]} can't defer, so this is checked after each row and not at commit`]
      : []),
    ...(obligation.isGlobal && dialect !== 'sqlite'
      ? ['it has no key, so all writers that it concerns wait for each other']
      : []),
    ...(triggers?.warnings ?? []),
  ];
  return {
    rule,
    mechanism: native?.mechanism ?? 'triggers',
    timing: native?.mechanism === 'check constraint' ? 'at once' : timing,
    before: native?.before ?? [],
    after: triggers?.after ?? [],
    objects,
    tables,
    missingIndexes: native ? [] : missingIndexes(obligation, catalog),
    warnings: warnings.map((text) => warningAt(rule.span, `${rule.name}: ${text}`)),
  };
}

/** Chooses the cheapest exact mechanism for each rule. */
export function planEnforcement(rules: readonly Rule[], options: EnforcementOptions): EnforcementPlan {
  const enforcements: Enforcement[] = [];
  const unsupported: { rule: Rule; diagnostic: Diagnostic }[] = [];
  for (const rule of rules.filter(({ severity }) => severity === 'error')) {
    const outcome = orRefusal(rule, options.dialect, () => enforcementOf(rule, options));
    if ('result' in outcome) enforcements.push(outcome.result);
    else unsupported.push({ rule, diagnostic: outcome.refusal });
  }
  return { enforcements, unsupported };
}
