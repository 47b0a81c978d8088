import { not } from '../stdlib/booleans.js';
import { isEmpty, size } from '../stdlib/collection-queries.js';
import { atMost, equals, greater, less } from '../stdlib/comparisons.js';
import { exists, forAll, one, select } from '../stdlib/iterators.js';
import { call, junction, reference } from '../typecheck/build.js';
import type { Expression, Node, Variable } from '../typecheck/tree.js';
import { areAlike, freeVariables, substitute, uses } from '../typecheck/walk.js';
import { type Clause, clausesOf, sidesOf } from './logic.js';
import { operandsOf } from './shapes.js';

/** What a test of every pair of elements comes to, as long as none of these expressions is invalid or null. */
export interface Uniqueness {
  /** The variable that the expressions are over. */
  readonly variable: Variable;
  /** Nulls in them are equal. */
  readonly keys: readonly Expression[];
  /** Only elements for which this is true take part. */
  readonly where?: Expression;
  /** What the test tells two elements apart by, where that is not the elements themselves. */
  readonly identity?: Expression;
}

/** Reads the clauses that let the pair `a`, `b` pass. Undefined unless they say just that keys are unique. */
function readPairTest(
  clauses: readonly Clause[],
  a: Variable,
  b: Variable,
  mayMeetItself: boolean,
): Uniqueness | undefined {
  const asA = (node: Expression) => substitute(node, b, reference(a, node.span));
  const keys: Expression[] = [];
  const identities: Expression[] = [];
  const filters: [Expression[], Expression[]] = [[], []];
  for (const clause of clauses) {
    const { test, settlesWhen } = clause;
    if (uses(test, a) !== uses(test, b)) {
      filters[uses(test, a) ? 0 : 1].push(asA(settlesWhen ? call(not, [test]) : test));
      continue;
    }
    const [ofB, ofA] = sidesOf(clause, b) ?? [];
    if (!ofA || !ofB || uses(ofB, a) || !areAlike(ofA, asA(ofB))) return undefined;
    (settlesWhen ? identities : keys).push(ofA);
  }
  const covers = (these: Expression[], those: Expression[]) =>
    these.every((each) => those.some((other) => areAlike(each, other)));
  const [identity, ...more] = identities;
  const [first] = keys;
  if (!first || more.length > 0 || !covers(...filters) || !covers(filters[1], filters[0])) return undefined;
  if (mayMeetItself === (identity !== undefined)) return undefined;
  const where = filters[0].length > 0 ? junction('and', filters[0], first.span) : undefined;
  return { variable: a, keys, where, identity: identity?.kind === 'variable' ? undefined : identity };
}

/** `xs->forAll(a, b | a <> b implies a.key <> b.key)`, or the `exists` that says the opposite, in any spelling. */
export function pairwiseUniqueness(node: Node<'iterator'>): Uniqueness | undefined {
  const { iterator, body: inner, variable } = node;
  if (inner.kind !== 'iterator' || inner.iterator !== iterator || (iterator !== forAll && iterator !== exists))
    return undefined;
  if (!areAlike(inner.source, node.source)) return undefined;
  return readPairTest(clausesOf(inner.body, iterator === forAll), variable, inner.variable, false);
}

function selectionCounted(node: Expression | undefined): Node<'iterator'> | undefined {
  const [selection] = operandsOf(node, size);
  return selection?.kind === 'iterator' && selection.iterator === select ? selection : undefined;
}

const numberIn = (node: Expression | undefined) =>
  node?.kind === 'literal' && typeof node.value === 'number' ? node.value : undefined;

/** The iteration whose matches the expression counts, and the most that it allows. */
function boundOnMatches({ test, settlesWhen }: Clause): { matches: Node<'iterator'>; most: number } | undefined {
  if (test.kind === 'iterator') {
    if (test.iterator === exists && !settlesWhen) return { matches: test, most: 0 };
    return test.iterator === one && settlesWhen ? { matches: test, most: 1 } : undefined;
  }
  if (test.kind !== 'call') return undefined;
  const [left, right] = test.operands;
  if (test.operation === isEmpty && settlesWhen && left?.kind === 'iterator' && left.iterator === select)
    return { matches: left, most: 0 };
  const [matches, limit] = [selectionCounted(left) ?? selectionCounted(right), numberIn(right) ?? numberIn(left)];
  if (!matches || limit === undefined) return undefined;
  if (test.operation === equals) return settlesWhen ? { matches, most: limit } : undefined;
  if (numberIn(right) === undefined || test.operation !== (settlesWhen ? atMost : greater)) {
    return settlesWhen && test.operation === less && numberIn(right) !== undefined
      ? { matches, most: limit - 1 }
      : undefined;
  }
  return { matches, most: limit };
}

/** A rule that says of `self` that no other element of `source` has its key. It must have been simplified. */
export function uniquenessOfSelf(body: Expression, self: Variable): (Uniqueness & { source: Expression }) | undefined {
  const clauses = clausesOf(body, true);
  const last = clauses.at(-1);
  const isForAll = last?.test.kind === 'iterator' && last.test.iterator === forAll && last.settlesWhen;
  const bound = last && (isForAll ? { matches: last.test as Node<'iterator'>, most: 0 } : boundOnMatches(last));
  const guards = clauses.slice(0, -1);
  if (!bound || (bound.most !== 0 && bound.most !== 1) || freeVariables(bound.matches.source).size > 0)
    return undefined;
  const { source, variable, body: test } = bound.matches;
  const pairClauses = clausesOf(test, isForAll);
  // A count of one needs `self` among the matches, which a condition on the matches alone would not promise.
  if (bound.most === 1 && pairClauses.some((clause) => !uses(clause.test, variable))) return undefined;
  const found = readPairTest([...guards, ...pairClauses], self, variable, bound.most === 1);
  return found && { ...found, source };
}
