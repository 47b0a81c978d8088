import { forAll, isUnique } from '../stdlib/iterators.js';
import { iteration, reference } from '../typecheck/build.js';
import type { Rule } from '../typecheck/program.js';
import type { Expression } from '../typecheck/tree.js';
import { substitute, uses } from '../typecheck/walk.js';
import type { UniqueCheck } from './checks.js';
import { simplify } from './simplify.js';
import { pairwiseUniqueness, type Uniqueness, uniquenessOfSelf } from './uniqueness.js';

/** An invariant that is a `unique` rule in plain OCL, as long as no key is invalid and `where` is true or false. */
export interface SpelledOutUnique {
  readonly check: UniqueCheck;
  /** What must be true as well. */
  readonly provided?: Expression;
}

function uniquenessIn(rule: Rule): (Uniqueness & { source: Expression }) | undefined {
  if (rule.kind !== 'inv') return undefined;
  const { body, self } = rule;
  if (uses(body, self)) return uniquenessOfSelf(simplify(body, [self]), self);
  if (body.kind !== 'iterator') return undefined;
  const { iterator, source, variable, body: key } = body;
  if (iterator === isUnique)
    return { source, variable, keys: key.kind === 'tuple' ? key.parts.map(([, part]) => part) : [key] };
  // Both variables of one forAll are blamed, as a group is. Of two nested ones only the outer is, which is the same here.
  const simplified = iterator === forAll ? simplify(body, []) : undefined;
  const found = simplified?.kind === 'iterator' ? pairwiseUniqueness(simplified) : undefined;
  return found && { ...found, source };
}

export function spelledOutUnique(rule: Rule): SpelledOutUnique | undefined {
  const found = uniquenessIn(rule);
  if (found?.source.kind !== 'allInstances' || found.source.class !== rule.context) return undefined;
  const { source, variable, keys, where, identity } = found;
  const overSelf = (node: Expression) => substitute(node, variable, reference(rule.self, node.span));
  return {
    check: { kind: 'unique', keys: keys.map(overSelf), where: where && overSelf(where), nullsEqual: true },
    provided: identity && iteration(isUnique, source, variable, identity),
  };
}
