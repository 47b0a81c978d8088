import { sql } from '../../code/sql.js';
import { type CollectionType, isOrdered, isUnique } from '../../model/types.js';
import * as algebra from '../../stdlib/collection-algebra.js';
import * as queries from '../../stdlib/collection-queries.js';
import type { Operation } from '../../stdlib/operation.js';
import { extreme, sum } from './aggregates.js';
import { concatenated, mapElements } from './choice.js';
import {
  added,
  argumentOf,
  type CollectionCall,
  counted,
  flattened,
  into,
  keeping,
  keepingRows,
  nested,
  rowsOf,
  type Translate,
} from './collection-parts.js';
import { precedes } from './comparison.js';
import { and, caseOf, not, test } from './conditions.js';
import { contains, counting, countOf, inOrder, occurrences, same, sizeOf, someRow } from './rows.js';
import { SEQUENCE_CALLS } from './sequences.js';
import { DEFINED, decided, type Row, type Term } from './terms.js';

const without = (call: CollectionCall) =>
  keeping(call.source, (element) => not(contains(argumentOf(call), element, call.target)));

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
  ...SEQUENCE_CALLS,
]);
