import { sql } from '../../code/sql.js';
import type { CollectionType, Type } from '../../model/types.js';
import { counterexample, witness } from '../../stdlib/internal.js';
import * as iterators from '../../stdlib/iterators.js';
import type { Iterator } from '../../stdlib/operation.js';
import { lazily } from '../../values/remember.js';
import { choose, conformed, filtered, invalidIf, mapElements } from './choice.js';
import { closureOf } from './closure.js';
import { flattened, nested, rowsOf } from './collection-parts.js';
import { groupingKeys, precedes } from './comparison.js';
import { and, type Condition, FALSE, not, test } from './conditions.js';
import { inOrder, opened, pick, same, sizeOf, someRow, withoutRepeats } from './rows.js';
import { hasRepeats } from './subqueries.js';
import type { Target } from './target.js';
import {
  assumedValid,
  type Branch,
  decided,
  invalidWhen,
  type Rows,
  type Scalar,
  type Term,
  type Truth,
  truth,
} from './terms.js';

/** The source is taken to be defined. Whoever calls this makes the result invalid where it is not. */
export interface Iteration {
  readonly source: Rows;
  readonly body: (element: Term) => Term;
  readonly type: Type;
  readonly target: Target;
}

type Translate = (iteration: Iteration) => Term;

const truthOf = ({ body }: Iteration, element: Term) => body(element) as Truth;

const forSome = (iteration: Iteration, condition: (value: Truth) => Condition) =>
  someRow(iteration.source, iteration.target, ({ element }) => condition(truthOf(iteration, element)));

const isEverUndefined = (iteration: Iteration) => forSome(iteration, (value) => value.isUndefined());
const isEverInvalid = (iteration: Iteration) => forSome(iteration, (value) => value.isInvalid());

const quantifier =
  (deciding: boolean): Translate =>
  (iteration) => {
    const { source, target } = iteration;
    const is = (value: Truth, wanted: boolean) => (wanted ? value.isTrue() : value.isFalse());
    const isDecided = lazily(() => forSome(iteration, (value) => is(value, deciding)));
    const isUndecided = () => not(forSome(iteration, (value) => not(is(value, !deciding))));
    const unless = (doubt: Condition) => (doubt === FALSE ? FALSE : and(doubt, not(isDecided())));
    const state = {
      isUndefined: lazily(() => unless(isEverUndefined(iteration))),
      isInvalid: lazily(() => unless(isEverInvalid(iteration))),
      mayBeNull: lazily(() =>
        source.branches.some((branch) => truthOf(iteration, opened(branch, target).row.element).mayBeNull()),
      ),
    };
    return deciding ? truth(isDecided, isUndecided, state) : truth(isUndecided, isDecided, state);
  };

function where(iteration: Iteration, condition: (value: Truth) => Condition): Rows {
  const { source } = iteration;
  return {
    ...rowsOf(
      source.type,
      filtered(source.branches, (element) => condition(truthOf(iteration, element))),
      false,
    ),
    hasRepeats: source.hasRepeats,
  };
}

const matches = (iteration: Iteration) => where(iteration, (value) => value.isTrue());

const culprit =
  (deciding: boolean): Translate =>
  (iteration) => {
    const { target, type } = iteration;
    const firstWhere = (condition: (value: Truth) => Condition) =>
      conformed(pick(inOrder(where(iteration, condition), target), target), type, target);
    const sure = firstWhere((value) => (deciding ? value.isTrue() : value.isFalse()));
    return isEverUndefined(iteration) === FALSE
      ? sure
      : choose(
          sure.isInvalid(),
          firstWhere((value) => value.isUndefined()),
          sure,
          target,
        );
  };

function hasEqualKeys({ source, body, target }: Iteration): Condition {
  const rows = withoutRepeats(source, target);
  const [only, ...others] = rows.branches;
  const { select, row } = only && others.length === 0 ? opened(only, target) : {};
  const keys = row && groupingKeys(assumedValid(body(row.element)), target)?.map(({ value }) => value);
  if (select && keys?.length && keys.every((key) => select.mentions(key).own && !select.mentions(key).outer))
    return hasRepeats(select, keys);
  return someRow(rows, target, (one) =>
    someRow(rows, target, (other) =>
      and(
        same(assumedValid(body(one.element)), assumedValid(body(other.element)), target),
        precedes(one.order, other.order, target, true),
      ),
    ),
  );
}

const sortedBy: Translate = (iteration) => {
  const { source, body, type, target } = iteration;
  const sorted =
    (branch: Branch): Branch =>
    (select) => {
      const { element, order } = branch(select);
      return { element, order: [{ by: assumedValid(body(element) as Scalar) }, ...order] };
    };
  return {
    ...rowsOf(type, inOrder(source, target).branches.map(sorted), source.hasRepeats ?? false),
    ...invalidWhen(() => isEverUndefined(iteration)),
  };
};

const collecting =
  (branchesOf: (rows: Rows, iteration: Iteration) => Branch[]): Translate =>
  (iteration) => ({
    ...rowsOf(iteration.type, branchesOf(withoutRepeats(iteration.source, iteration.target), iteration), false),
    ...invalidWhen(() => isEverInvalid(iteration)),
  });

export const ITERATIONS = new Map<Iterator, Translate>([
  [iterators.forAll, quantifier(false)],
  [iterators.exists, quantifier(true)],
  [counterexample, culprit(false)],
  [witness, culprit(true)],
  [iterators.select, (iteration) => ({ ...matches(iteration), ...invalidWhen(() => isEverUndefined(iteration)) })],
  [
    iterators.reject,
    (iteration) => ({
      ...where(iteration, (value) => value.isFalse()),
      ...invalidWhen(() => isEverUndefined(iteration)),
    }),
  ],
  [
    iterators.one,
    (iteration) =>
      decided(
        () => test(sql`${sizeOf(matches(iteration), iteration.target)} = 1`, { isTotal: true }),
        () => isEverUndefined(iteration),
      ),
  ],
  [
    iterators.any,
    (iteration) => {
      const { type, target } = iteration;
      return invalidIf(isEverUndefined(iteration), pick(inOrder(matches(iteration), target), target), type, target);
    },
  ],
  [
    iterators.isUnique,
    (iteration) =>
      decided(
        () => not(hasEqualKeys(iteration)),
        () => isEverInvalid(iteration),
      ),
  ],
  [
    iterators.collect,
    collecting((rows, { body, type, target }) =>
      nested(rows.branches, (element) => flattened(body(element), type as CollectionType, target), target),
    ),
  ],
  [
    iterators.collectNested,
    collecting((rows, { body }) => mapElements(rows, (element) => assumedValid(body(element)))),
  ],
  [iterators.sortedBy, sortedBy],
  [iterators.closure, ({ source, body, type, target }) => closureOf(source, body, type as CollectionType, target)],
]);
