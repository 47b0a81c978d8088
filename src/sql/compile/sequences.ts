// Operations that go by the positions of elements.
import { type Sql, sql } from '../../code/sql.js';
import type { Operation } from '../../stdlib/operation.js';
import * as sequences from '../../stdlib/sequences.js';
import { concatenated, invalidIf } from './choice.js';
import {
  added,
  argumentOf,
  type CollectionCall,
  counted,
  into,
  keeping,
  keepingRows,
  rowsOf,
  type Translate,
} from './collection-parts.js';
import { precedes } from './comparison.js';
import { and, type Condition, not, test } from './conditions.js';
import { wholeNumber } from './numbers.js';
import { contains, counting, countOf, pick, rankOf, reversed, same, someRow, withoutRepeats } from './rows.js';
import type { Target } from './target.js';
import type { Row, Scalar, Term } from './terms.js';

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

export const SEQUENCE_CALLS = new Map<Operation, Translate>([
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
