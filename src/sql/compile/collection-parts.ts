import { type CollectionType, elementOf, isOrdered, isUnique, type Type } from '../../model/types.js';
import { concatenated, conformed, filtered, mapElements, nothing } from './choice.js';
import { type Condition, FALSE, not } from './conditions.js';
import { inOrder, opened, someRow, withoutRepeats } from './rows.js';
import type { Target } from './target.js';
import {
  assumedValid,
  type Branch,
  DEFINED,
  isNullValue,
  NULL_STATE,
  type Row,
  type Rows,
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

export type Translate = (call: CollectionCall) => Term;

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
export const into = (rows: Rows, { type, target }: CollectionCall) =>
  mapElements(rows, (element) => conformed(element, elementOf(type), target));

export const added = (element: Term, { type, target }: CollectionCall) => [
  justOne(conformed(element, elementOf(type), target)),
];

/** The rows that count: all of a Bag's, and of a Set's as many as a result of this type needs taken out. */
export const counted = (rows: Rows, { type, target }: CollectionCall) =>
  type.kind === 'collection' && isUnique(type.collection) ? rows : withoutRepeats(rows, target);

export const keeping = (rows: Rows, keep: (element: Term) => Condition): Rows => ({
  ...rowsOf(rows.type, filtered(rows.branches, keep), false),
  hasRepeats: rows.hasRepeats,
});

export const keepingRows = (rows: Rows, keep: (row: Row) => Condition): Branch[] =>
  rows.branches.map((branch) => (select) => {
    const row = branch(select);
    select.where(keep(row));
    return row;
  });

export const argumentOf = ({ second }: CollectionCall) => second as Rows;

export const hasNull = ({ source, target }: CollectionCall) =>
  someRow(source, target, ({ element }) => isNullValue(element));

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
