import { type Sql, sql } from '../../code/sql.js';
import { type Check, checksOf, type UniqueCheck } from '../../plan/checks.js';
import { spelledOutUnique } from '../../plan/recognise.js';
import type { Rule } from '../../typecheck/program.js';
import { and, FALSE, or } from './conditions.js';
import { disjointQuery, eachQuery, overObjects, uniqueQuery, wholeQuery } from './queries.js';
import { isRefusal, withinLength } from './refusals.js';
import { Target, type TargetOptions } from './target.js';
import { anyInvalid } from './terms.js';

function queryIn(target: Target, check: Check, rule: Rule) {
  switch (check.kind) {
    case 'each':
      return { kind: check.kind, check, ...eachQuery(check, rule, target) };
    case 'whole':
      return { kind: check.kind, check, ...wholeQuery(check, rule, target) };
    case 'unique':
      return { kind: check.kind, check, ...uniqueQuery(check, rule, target) };
    case 'disjoint':
      return { kind: check.kind, check, ...disjointQuery(check, rule, target) };
  }
}

export type CheckQuery = ReturnType<typeof queryIn>;

export function queryFor(check: Check, rule: Rule, options: TargetOptions): CheckQuery {
  const target = new Target(options);
  const query = queryIn(target, check, rule);
  return target.remote ? { ...query, sql: target.remote.shippable(withinLength(query.sql)) } : query;
}

export interface RulePlan {
  readonly queries: readonly CheckQuery[];
  /** A quicker way for an invariant that spells out `unique`. It is right unless `doubt` finds a row. */
  readonly shortCut?: { readonly doubt: Sql; readonly query: CheckQuery };
}

function shortCutFor(rule: Rule, options: TargetOptions): { doubt?: Sql; query: CheckQuery } | undefined {
  const found = spelledOutUnique(rule);
  const identity = found?.provided?.kind === 'iterator' ? found.provided.body : undefined;
  const isById =
    identity?.kind === 'property' &&
    identity.source.kind === 'variable' &&
    rule.context.id.length === 1 &&
    rule.context.id[0] === identity.property &&
    rule.context.descendants.length === 1;
  if (!found || (identity && !isById)) return undefined;
  const { keys, where } = found.check;
  try {
    const { select, term, truth } = overObjects(rule, new Target(options));
    const admitted = where && truth(where);
    const doubt = admitted
      ? or(admitted.isUndefined(), and(admitted.isTrue(), anyInvalid(keys.map(term))))
      : anyInvalid(keys.map(term));
    select.where(doubt);
    return {
      query: queryFor(found.check, rule, options),
      doubt: doubt === FALSE ? undefined : select.toSql([sql`1`], { tail: sql` LIMIT 1` }),
    };
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}

/** The `unique` check that an invariant spells out, where it is that whatever the data. */
export function plainUnique(rule: Rule, options: TargetOptions): UniqueCheck | undefined {
  const { doubt, query } = shortCutFor(rule, options) ?? {};
  return query?.kind === 'unique' && !doubt ? query.check : undefined;
}

/** The queries that together find a rule's violations. */
export function planRule(rule: Rule, options: TargetOptions): RulePlan {
  const { doubt, query } = shortCutFor(rule, options) ?? {};
  const queries = query && !doubt ? [query] : checksOf(rule).map((check) => queryFor(check, rule, options));
  for (const each of queries) withinLength(each.sql);
  return { queries, shortCut: query && doubt && { doubt, query } };
}
