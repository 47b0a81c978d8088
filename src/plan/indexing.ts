import { BOOLEAN, INTEGER, typeName } from '../model/types.js';
import { oclIsInvalid } from '../stdlib/any.js';
import { not } from '../stdlib/booleans.js';
import { count, excludes, isEmpty, notEmpty, size } from '../stdlib/collection-queries.js';
import { equals, greater } from '../stdlib/comparisons.js';
import { orNull } from '../stdlib/internal.js';
import { forAll, isUnique, one, reject, select } from '../stdlib/iterators.js';
import { minus } from '../stdlib/numbers.js';
import * as build from '../typecheck/build.js';
import type { Expression, Node, Variable } from '../typecheck/tree.js';
import { fingerprint, freeVariables, mapChildren, uses } from '../typecheck/walk.js';
import { invalid } from '../values/value.js';
import { clausesOf, sidesOf } from './logic.js';
import { isSharedCollection, operandsOf, walkBackToItself } from './shapes.js';
import { PASSED_OVER_WHEN } from './simplify.js';
import { pairwiseUniqueness } from './uniqueness.js';

/** An index keeps the valid keys of an element as the bits of a number. */
const MOST_KEYS = 16;

export type Slots = (fingerprint: string) => object;

/** What an iterator's body asks of an element before anything else. */
interface Join {
  readonly keys: Expression[];
  readonly probes: Expression[];
  /** Values that the element must not be. */
  readonly excluded: Expression[];
  /** The body asks nothing more. */
  isComplete: boolean;
}

const isOver = (node: Expression, variable: Variable) => [...freeVariables(node)].every((free) => free === variable);

/** Null becomes invalid, so that an index keeps such an element in doubt. */
const asKey = (test: Expression) =>
  build.conditional(test, build.literal(true, BOOLEAN, test.span), build.literal(false, BOOLEAN, test.span));

function joinIn({ iterator, source, variable, body }: Node<'iterator'>): Join | undefined {
  const passedOverWhen = PASSED_OVER_WHEN.get(iterator);
  if (passedOverWhen === undefined) return undefined;
  const join: Join = { keys: [], probes: [], excluded: [], isComplete: true };
  for (const clause of clausesOf(body, passedOverWhen)) {
    const [own, other] = sidesOf(clause, variable) ?? [];
    if (own && other && !clause.settlesWhen && isOver(own, variable)) {
      join.keys.push(own);
      join.probes.push(other);
    } else if (own?.kind === 'variable' && other) {
      join.excluded.push(other);
    } else if (uses(clause.test, variable) && isOver(clause.test, variable)) {
      join.keys.push(asKey(clause.test));
      join.probes.push(build.literal(!clause.settlesWhen, BOOLEAN, body.span));
    } else {
      join.isComplete = false;
    }
  }
  // An index pays when the probes change while the source stays, as `spec.items` does for the items of one spec.
  const isShared = isSharedCollection(source);
  const changes = join.probes.some((probe) =>
    [...freeVariables(probe)].some((free) => isShared || !uses(source, free)),
  );
  return changes && join.keys.length <= MOST_KEYS ? join : undefined;
}

/** Replaces searches by look-ups, tests of all pairs by hashing, and closures that look for a cycle by one search. */
export class Indexer {
  constructor(private readonly slots: Slots) {}

  /** `use` is given a test of whether the index is worth having, and the look-up. */
  private withIndex(
    { source, variable }: Node<'iterator'>,
    { keys, probes }: Join,
    use: (all: Expression, isReused: Expression, lookup: (exact: boolean) => Expression) => Expression,
  ): Expression {
    const { type, span } = source;
    const slot = this.slots(
      `index ${keys.map((key) => fingerprint(key, [variable]))} ${probes.map((probe) => typeName(probe.type))}`,
    );
    return build.withValue(source, (all) =>
      use(all, { kind: 'isReused', source: all, slot, type: BOOLEAN, span }, (exact) => ({
        kind: 'lookup',
        source: all,
        variable,
        keys,
        probes,
        exact,
        slot,
        type,
        span,
      })),
    );
  }

  private iteration(node: Node<'iterator'>): Expression {
    const join = joinIn(node);
    if (!join) return node;
    const isExact =
      (node.iterator === select || node.iterator === reject) && join.isComplete && join.excluded.length === 0;
    return this.withIndex(node, join, (all, isReused, lookup) =>
      isExact
        ? build.conditional(isReused, lookup(true), { ...node, source: all })
        : { ...node, source: build.conditional(isReused, lookup(false), all) },
    );
  }

  /** The number of matches other than one excluded value, without going through a large group for each member. */
  private counted(written: Node<'iterator'>): Expression | undefined {
    if (!joinIn(written)?.isComplete) return undefined;
    const selection = this.inside(written);
    const join = joinIn(selection);
    if (!join?.isComplete || join.excluded.length > 1) return undefined;
    const [excluded] = join.excluded;
    if (!excluded) return build.call(size, [this.iteration(selection)]);
    return this.withIndex(selection, join, (all, isReused, lookup) => {
      const scanned = (source: Expression) => build.call(size, [{ ...selection, source }]);
      const looked = build.withValue(
        build.withValue(lookup(true), (group) =>
          build.call(minus, [build.call(size, [group]), build.call(count, [group, excluded])]),
        ),
        (number) => build.conditional(build.call(oclIsInvalid, [number]), scanned(lookup(false)), number),
      );
      return build.conditional(isReused, looked, scanned(all));
    });
  }

  private count(node: Expression): Expression | undefined {
    const compared = (operation: typeof equals, number: Expression | undefined, to: number) =>
      number && build.call(operation, [number, build.literal(to, INTEGER, node.span)]);
    if (node.kind === 'iterator' && node.iterator === one) {
      return compared(equals, this.counted(build.iteration(select, node.source, node.variable, node.body)), 1);
    }
    const [selection] = operandsOf(node, size, isEmpty, notEmpty);
    if (
      node.kind !== 'call' ||
      selection?.kind !== 'iterator' ||
      (selection.iterator !== select && selection.iterator !== reject)
    )
      return undefined;
    const number = this.counted(selection);
    return node.operation === size ? number : compared(node.operation === isEmpty ? equals : greater, number, 0);
  }

  /** Distinct keys settle a test of all pairs. Only when they don't are the pairs looked at. */
  private pairwise(node: Node<'iterator'>): Expression | undefined {
    const found = pairwiseUniqueness(node);
    if (!found) return undefined;
    const { variable, keys, identity } = found;
    const { span } = node;
    const key = build.tuple(
      keys.map((part, index) => [String(index), part]),
      span,
    );
    const checked = identity
      ? build.conditional(build.call(oclIsInvalid, [identity]), build.literal(invalid, key.type, span), key)
      : key;
    const truth = build.literal(true, BOOLEAN, span);
    const areDistinct = build.call(equals, [
      build.call(orNull, [this.visit(build.iteration(isUnique, node.source, variable, checked))]),
      truth,
    ]);
    return build.conditional(
      areDistinct,
      build.literal(node.iterator === forAll, BOOLEAN, span),
      this.inside(node),
      span,
    );
  }

  private cycle(node: Expression): Expression | undefined {
    const walk = walkBackToItself(node);
    if (!walk) return undefined;
    const { start: source, variable, step } = walk;
    const slot = this.slots(`cycles ${typeName(variable.type)} ${fingerprint(step, [variable])}`);
    const onCycle: Expression = { kind: 'onCycle', source, variable, step, slot, type: BOOLEAN, span: node.span };
    return operandsOf(node, excludes).length > 0 ? build.call(not, [onCycle]) : onCycle;
  }

  private inside<Kind extends Expression>(node: Kind): Kind {
    return mapChildren(node, (child) => this.visit(child)) as Kind;
  }

  visit(node: Expression): Expression {
    const special = this.count(node) ?? this.cycle(node);
    if (special) return special;
    return node.kind === 'iterator' ? (this.pairwise(node) ?? this.iteration(this.inside(node))) : this.inside(node);
  }
}
