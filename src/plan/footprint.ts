import { excludes } from '../stdlib/collection-queries.js';
import { forAll } from '../stdlib/iterators.js';
import type { Rule } from '../typecheck/program.js';
import type { Expression } from '../typecheck/tree.js';
import { uses } from '../typecheck/walk.js';
import { bindingsOf, type Check, checksOf, type DisjointCheck, type UniqueCheck } from './checks.js';
import { type Place, placesRead } from './impact.js';
import { operandsOf, walkBackToItself } from './shapes.js';

/** What a rule's verdict depends on, for all that recheck it after a change. */
export interface Footprint {
  readonly rule: Rule;
  readonly checks: readonly Check[];
  /** What the verdict on one object depends on, other objects of its class aside. */
  readonly root: Place;
  /** The check that compares objects by a key, if there is one. */
  readonly grouping?: UniqueCheck | DisjointCheck;
  /** Whether an object is judged together with others of its class, so that a new violation always involves one that changed. */
  readonly hasPeers: boolean;
  /** Whether there is no key by which two writes could be told to be unrelated. */
  readonly isGlobal: boolean;
  /** Whether the rule only forbids a cycle through one foreign key. A new cycle then passes through the row that changed. */
  readonly forbidsCycle: boolean;
}

export const expressionsIn = (check: Check): Expression[] =>
  check.kind === 'each' || check.kind === 'whole'
    ? [check.body]
    : [
        ...check.keys,
        ...(check.where ? [check.where] : []),
        ...(check.kind === 'disjoint' ? [check.start, check.end] : []),
      ];

/** The variables and body of `allInstances()->forAll(a, b | …)` over the rule's own class. */
function bindingsOverContext(rule: Rule) {
  if (rule.kind !== 'inv' || uses(rule.body, rule.self)) return undefined;
  const { body, context } = rule;
  const isOverContext =
    body.kind === 'iterator' &&
    body.iterator === forAll &&
    body.source.kind === 'allInstances' &&
    body.source.class === context;
  return isOverContext ? bindingsOf(body) : undefined;
}

function forbidsCycle(rule: Rule): boolean {
  const walk =
    rule.kind === 'inv' && operandsOf(rule.body, excludes).length > 0 ? walkBackToItself(rule.body) : undefined;
  const property =
    walk?.step.kind === 'property' && walk.step.source.kind === 'variable' ? walk.step.property : undefined;
  return property?.storage.kind === 'foreignKey' && property.owner === rule.context && property.target === rule.context;
}

/** `unique` is the check that an invariant spells out, if it is known to be just that. */
export function footprintOf(rule: Rule, unique?: UniqueCheck): Footprint {
  const checks = unique ? [unique] : checksOf(rule);
  const grouping = checks.find((check) => check.kind === 'unique' || check.kind === 'disjoint');
  const pairs = unique ? undefined : bindingsOverContext(rule);
  // `check` passes what is invalid, and fewer elements can make that false. The keys of `distinct` are never invalid.
  const mustStayTrue =
    !grouping && (rule.kind === 'inv' || (rule.kind === 'distinct' && rule.collection.kind === 'property'));
  const root = placesRead(
    rule.context,
    pairs?.variables ?? [rule.self],
    pairs ? [pairs.body] : checks.flatMap(expressionsIn),
    mustStayTrue ? 'stays true' : undefined,
  );
  const isPairwise = (pairs?.variables.length ?? 0) > 1;
  const isGlobal =
    isPairwise || checks.some(({ kind }) => kind === 'whole') || root.all.some(({ from }) => from?.step.kind === 'any');
  return {
    rule,
    checks,
    root,
    grouping,
    hasPeers: isPairwise || grouping !== undefined,
    isGlobal,
    forbidsCycle: forbidsCycle(rule),
  };
}
