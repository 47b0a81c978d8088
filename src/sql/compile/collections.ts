import { type Sql, sql } from '../../code/sql.js';
import { type CollectionType, elementOf, isOrdered, isUnique, type Type } from '../../model/types.js';
import * as algebra from '../../stdlib/collection-algebra.js';
import * as queries from '../../stdlib/collection-queries.js';
import type { Operation } from '../../stdlib/operation.js';
import * as sequences from '../../stdlib/sequences.js';
import { concatenated, conformed, filtered, invalidIf, isNothing, mapElements, nothing } from './choice.js';
import { precedes, sortably } from './comparison.js';
import { all, and, type Condition, caseOf, FALSE, not, test } from './conditions.js';
import { arithmetic, numberConstant, realResult, wholeNumber } from './numbers.js';
import {
  contains,
  counting,
  countOf,
  inOrder,
  occurrences,
  opened,
  pick,
  rankOf,
  reversed,
  same,
  sizeOf,
  someRow,
  withoutRepeats,
} from './rows.js';
import { aggregate } from './subqueries.js';
import type { Target } from './target.js';
import {
  assumedValid,
  type Branch,
  DEFINED,
  decided,
  isNullValue,
  NULL_STATE,
  type Row,
  type Rows,
  type Scalar,
  stateOfValue,
  type Term,
} from './terms.js';

/** The operands are taken to be fit for the operation. Whoever calls it makes the result invalid where they are not. */
export interface CollectionCall {
  readonly source: Rows;
  readonly second: Term;
  readonly third: Term;
  readonly type: Type;
  readonly target: Target;
}

type Translate = (call: CollectionCall) => Term;

export const rowsOf = (type: Type, branches: readonly Branch[], mayRepeat: boolean): Rows => {
  const collection = type as CollectionType;
  return {
    kind: 'rows',
    type: collection,
    branches,
    hasRepeats: mayRepeat && isUnique(collection.collection),
    ...DEFINED,
  };
};

export const justOne =
  (element: Term): Branch =>
  () => ({ element: assumedValid(element), order: [] });

/** The branches, with their elements as those of the result. */
const into = (rows: Rows, { type, target }: CollectionCall) =>
  mapElements(rows, (element) => conformed(element, elementOf(type), target));

const added = (element: Term, { type, target }: CollectionCall) => [
  justOne(conformed(element, elementOf(type), target)),
];

/** The rows that count: all of a Bag's, and of a Set's as many as a result of this type needs taken out. */
const counted = (rows: Rows, { type, target }: CollectionCall) =>
  type.kind === 'collection' && isUnique(type.collection) ? rows : withoutRepeats(rows, target);

const keeping = (rows: Rows, keep: (element: Term) => Condition): Rows => ({
  ...rowsOf(rows.type, filtered(rows.branches, keep), false),
  hasRepeats: rows.hasRepeats,
});

const keepingRows = (rows: Rows, keep: (row: Row) => Condition): Branch[] =>
  rows.branches.map((branch) => (select) => {
    const row = branch(select);
    select.where(keep(row));
    return row;
  });

const argumentOf = ({ second }: CollectionCall) => second as Rows;

const without = (call: CollectionCall) =>
  keeping(call.source, (element) => not(contains(argumentOf(call), element, call.target)));

const hasNull = ({ source, target }: CollectionCall) => someRow(source, target, ({ element }) => isNullValue(element));

function sumOfBranch(branch: Branch, type: Type, target: Target): Scalar {
  const { select, row } = opened(branch, target);
  const element = conformed(row.element, type, target) as Scalar;
  const zero = numberConstant(0, type, false, target, element.size.scale);
  if (!select.hasTables)
    return {
      ...zero,
      known: undefined,
      size: element.size,
      value: caseOf(all(select.conditions), element.value, zero.value),
    };
  const size = { ...element.size, digits: element.size.digits + 10 };
  const total = (value: Sql) =>
    type.kind === 'Real'
      ? sql`SUM(${value})`
      : target.dialect.guarded(sql`SUM(${value})`, element.unguarded ? size : element.size);
  return {
    ...zero,
    known: undefined,
    size,
    value: aggregate(select, [element.unguarded ?? element.value], total, zero.value),
  };
}

const sum: Translate = (call) => {
  const { source, type, target } = call;
  const totals = withoutRepeats(source, target).branches.map((branch) => sumOfBranch(branch, type, target));
  const [first = numberConstant(0, type, false, target), ...others] = totals;
  const total = others.reduce((sofar, each) => arithmetic('+', sofar, each, type, target), first);
  return invalidIf(
    hasNull(call),
    type.kind === 'Real' ? realResult(total.value, [total], target) : total,
    type,
    target,
  );
};

const extreme =
  (isGreatest: boolean): Translate =>
  (call) => {
    const { source, type, target } = call;
    const [only, ...others] = source.branches;
    const { select, row } = only && others.length === 0 ? opened(only, target) : {};
    if (!select?.hasTables || row?.element.kind !== 'scalar' || isNothing(row.element)) {
      const ascending = inOrder({ ...source, type: { ...source.type, collection: 'Bag' } }, target);
      return invalidIf(hasNull(call), pick(isGreatest ? reversed(ascending) : ascending, target), type, target);
    }
    const found = aggregate(
      select,
      [sortably(row.element, target)],
      (value) => sql`${isGreatest ? sql`MAX` : sql`MIN`}(${value})`,
    );
    const value = type.kind === 'String' ? target.dialect.asText(found) : found;
    return invalidIf(
      hasNull(call),
      { kind: 'scalar', type, value, size: row.element.size, ...stateOfValue(value, false, 'possibly') },
      type,
      target,
    );
  };

const converted: Translate = (call) => {
  const { source, type, target } = call;
  const rows = counted(source, call);
  const isToOrdered = type.kind === 'collection' && isOrdered(type.collection);
  // A set keeps the first of equal elements, which for one with no order is no matter.
  return rowsOf(
    type,
    (isToOrdered ? inOrder(rows, target) : rows).branches,
    rows.hasRepeats || !isUnique(source.type.collection),
  );
};

const intersection: Translate = (call) => {
  const { source, type, target } = call;
  const other = argumentOf(call);
  const isBag = type.kind === 'collection' && type.collection === 'Bag';
  const isShared = ({ element, order }: Row) => {
    if (!isBag) return contains(other, element, target);
    const earlier = countOf(source, target, (each) =>
      and(same(each.element, element, target), precedes(each.order, order, target, true)),
    );
    return test(sql`${earlier} < ${occurrences(other, element, target)}`, { isTotal: true });
  };
  return rowsOf(
    type,
    into({ ...source, branches: keepingRows(source, isShared) }, call),
    source.hasRepeats || !isUnique(source.type.collection),
  );
};

/** Each element of the branches, with the elements of `inner` for it. */
export function nested(
  branches: readonly Branch[],
  inner: (element: Term) => readonly Branch[],
  target: Target,
): Branch[] {
  return branches.flatMap((outer) =>
    inner(opened(outer, target).row.element).map(
      (_, index): Branch =>
        (select) => {
          const around = outer(select);
          const within = (inner(around.element)[index] as Branch)(select);
          return { element: within.element, order: [...around.order, ...within.order] };
        },
    ),
  );
}

/** A term as the elements that it adds to a flattened collection. */
export function flattened(term: Term, result: CollectionType, target: Target): Branch[] {
  if (term.kind !== 'rows') return [justOne(conformed(term, result.element, target))];
  const rows = withoutRepeats(isOrdered(result.collection) ? inOrder(term, target) : term, target);
  const elements = nested(rows.branches, (element) => flattened(element, result, target), target);
  const isNull = isNullValue(term);
  if (isNull === FALSE) return elements;
  return concatenated(
    filtered(elements, () => not(isNull)),
    filtered([justOne(nothing(result.element, NULL_STATE, target))], () => isNull),
  );
}

const position = (term: Term, target: Target) => wholeNumber(term as Scalar, target).value;

const holds = (text: Sql) => test(text, { isTotal: false });

/** In an OrderedSet, what is added again moves to its new place. */
const makingRoom = (call: CollectionCall, isAdded: (element: Term) => Condition) =>
  call.source.type.collection === 'OrderedSet' ? keeping(call.source, (element) => not(isAdded(element))) : call.source;

const insertAt: Translate = (call) => {
  const { second, third, type, target } = call;
  const rest = withoutRepeats(
    makingRoom(call, (element) => same(element, third, target)),
    target,
  );
  const at = position(second, target);
  const side = (isBefore: boolean) =>
    into(
      {
        ...rest,
        branches: keepingRows(rest, (row) =>
          holds(sql`${rankOf(rest, row, target)} + 1 ${isBefore ? sql`<` : sql`>=`} ${at}`),
        ),
      },
      call,
    );
  const result = rowsOf(type, concatenated(side(true), added(third, call), side(false)), false);
  return invalidIf(not(holds(sql`${at} BETWEEN 1 AND ${countOf(rest, target)} + 1`)), result, type, target);
};

const slice: Translate = ({ source, second, third, type, target }) => {
  const rows = withoutRepeats(source, target);
  const [first, last] = [position(second, target), position(third, target)];
  const result = rowsOf(
    type,
    keepingRows(rows, (row) => holds(sql`${rankOf(rows, row, target)} + 1 BETWEEN ${first} AND ${last}`)),
    false,
  );
  return invalidIf(
    not(and(holds(sql`${first} BETWEEN 1 AND ${last}`), holds(sql`${last} <= ${countOf(rows, target)}`))),
    result,
    type,
    target,
  );
};

const indexOf: Translate = ({ source, second, type, target }) => {
  const rows = withoutRepeats(source, target);
  const isBeforeAll = ({ order }: Row) =>
    not(
      someRow(rows, target, (each) =>
        and(same(each.element, second, target), not(precedes(order, each.order, target))),
      ),
    );
  return invalidIf(
    not(contains(rows, second, target)),
    counting(sql`(${countOf(rows, target, isBeforeAll)} + 1)`),
    type,
    target,
  );
};

const union: Translate = (call) =>
  rowsOf(
    call.type,
    concatenated(into(counted(call.source, call), call), into(counted(argumentOf(call), call), call)),
    true,
  );

export const COLLECTION_CALLS = new Map<Operation, Translate>([
  [queries.size, ({ source, target }) => counting(sizeOf(source, target))],
  [queries.isEmpty, ({ source, target }) => decided(() => not(someRow(source, target)))],
  [queries.notEmpty, ({ source, target }) => decided(() => someRow(source, target))],
  [queries.includes, ({ source, second, target }) => decided(() => contains(source, second, target))],
  [queries.excludes, ({ source, second, target }) => decided(() => not(contains(source, second, target)))],
  [
    queries.count,
    ({ source, second, target }) =>
      counting(
        source.hasRepeats
          ? caseOf(contains(source, second, target), sql`1`, sql`0`)
          : occurrences(source, second, target),
      ),
  ],
  [
    queries.includesAll,
    (call) =>
      decided(() =>
        not(someRow(argumentOf(call), call.target, ({ element }) => not(contains(call.source, element, call.target)))),
      ),
  ],
  [
    queries.excludesAll,
    (call) =>
      decided(() =>
        not(someRow(argumentOf(call), call.target, ({ element }) => contains(call.source, element, call.target))),
      ),
  ],
  [queries.sum, sum],
  [queries.max, extreme(true)],
  [queries.min, extreme(false)],
  ...[algebra.asSet, algebra.asBag, algebra.asSequence, algebra.asOrderedSet].map(
    (operation) => [operation, converted] as const,
  ),
  [
    algebra.including,
    (call) => rowsOf(call.type, concatenated(into(call.source, call), added(call.second, call)), true),
  ],
  [
    algebra.includingAll,
    (call) => {
      const more = counted(argumentOf(call), call);
      return rowsOf(
        call.type,
        concatenated(
          into(call.source, call),
          into(isOrdered(call.source.type.collection) ? inOrder(more, call.target) : more, call),
        ),
        true,
      );
    },
  ],
  [algebra.excluding, ({ source, second, target }) => keeping(source, (element) => not(same(element, second, target)))],
  [algebra.excludingAll, without],
  [algebra.difference, without],
  [algebra.union, union],
  [algebra.intersection, intersection],
  [
    algebra.symmetricDifference,
    (call) => {
      const sides = [without(call), without({ ...call, source: argumentOf(call), second: call.source })];
      return rowsOf(
        call.type,
        concatenated(...sides.map((side) => into(side, call))),
        sides.some(({ hasRepeats }) => hasRepeats),
      );
    },
  ],
  [
    algebra.product,
    (call) => {
      const pair = (first: Term) =>
        mapElements(argumentOf(call), (second) => ({
          kind: 'parts',
          parts: new Map([
            ['first', first],
            ['second', second],
          ]),
          ...DEFINED,
        }));
      const mayRepeat = [call.source, argumentOf(call)].some(
        ({ hasRepeats, type }) => hasRepeats || !isUnique(type.collection),
      );
      return rowsOf(call.type, nested(call.source.branches, pair, call.target), mayRepeat);
    },
  ],
  [
    algebra.flatten,
    ({ source, type, target }) =>
      source.type.element.kind === 'collection'
        ? rowsOf(type, flattened(source, type as CollectionType, target), true)
        : source,
  ],
  [sequences.first, ({ source, target }) => pick(source, target)],
  [sequences.last, ({ source, target }) => pick(reversed(withoutRepeats(source, target)), target)],
  [sequences.at, ({ source, second, target }) => pick(source, target, sql`(${position(second, target)} - 1)`)],
  [sequences.indexOf, indexOf],
  [
    sequences.append,
    (call) =>
      rowsOf(
        call.type,
        concatenated(
          into(
            makingRoom(call, (each) => same(each, call.second, call.target)),
            call,
          ),
          added(call.second, call),
        ),
        call.source.hasRepeats ?? false,
      ),
  ],
  [
    sequences.prepend,
    (call) => rowsOf(call.type, concatenated(added(call.second, call), into(call.source, call)), true),
  ],
  [
    sequences.appendAll,
    (call) => {
      const rest = makingRoom(call, (each) => contains(argumentOf(call), each, call.target));
      return rowsOf(call.type, concatenated(into(rest, call), into(counted(argumentOf(call), call), call)), true);
    },
  ],
  [
    sequences.prependAll,
    (call) =>
      rowsOf(call.type, concatenated(into(counted(argumentOf(call), call), call), into(call.source, call)), true),
  ],
  [sequences.insertAt, insertAt],
  [sequences.subSequence, slice],
  [sequences.subOrderedSet, slice],
  [sequences.reverse, ({ source, target }) => reversed(withoutRepeats(source, target))],
]);
