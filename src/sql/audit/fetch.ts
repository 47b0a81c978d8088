import { list, sql } from '../../code/sql.js';
import { isOrdered } from '../../model/types.js';
import type { Expression } from '../../typecheck/tree.js';
import { Collection } from '../../values/collection.js';
import { isWhole } from '../../values/decimal.js';
import type { Instance } from '../../values/instance.js';
import { compareValues } from '../../values/order.js';
import { remember } from '../../values/remember.js';
import { type Element, invalid, type Value } from '../../values/value.js';
import { conformed } from '../compile/choice.js';
import { refuseArbitraryOrder } from '../compile/comparison.js';
import { all, not, TRUE, test } from '../compile/conditions.js';
import { translate } from '../compile/expressions.js';
import { Output, type Reader, rowKeyOf } from '../compile/output.js';
import { overObjects, type Subject } from '../compile/queries.js';
import { withinLength } from '../compile/refusals.js';
import { Select } from '../compile/select.js';
import { keyTypesOf } from '../compile/tables.js';
import { Target, type TargetOptions } from '../compile/target.js';
import type { Entity, OrderKey } from '../compile/terms.js';
import type { Session } from '../session.js';

/** The objects to evaluate an expression for. */
export interface Among extends Subject {
  readonly objects: readonly Instance[];
}

export const keyOfObject = (object: Instance | null): string =>
  object ? JSON.stringify([object.modelClass.name, ...rowKeyOf(object).map(String)]) : '';

/**
 * It may let other objects through too, since it takes each part of a composite id by itself. Given a target, it tells
 * that of the values, for subqueries to use.
 */
export function isAmong({ class: modelClass, key }: Entity, ids: readonly (readonly Element[])[], target?: Target) {
  const types = keyTypesOf(modelClass);
  return all(
    key.map((column, index) => {
      const values = [...new Set(ids.map((id) => id[index]))];
      const literals = values.flatMap((value) =>
        isWhole(value) || (typeof value === 'string' && types[index]?.kind === 'String') ? [sql`${value}`] : [],
      );
      if (literals.length < values.length) return TRUE;
      target?.chosenValues.set(column, list(literals));
      return test(sql`${target?.remote?.bare(column) ?? column} IN (${list(literals)})`, { isTotal: true });
    }),
  );
}

function open(expression: Expression, among: Among | undefined, options: TargetOptions) {
  const target = new Target(options);
  if (!among) {
    const term = conformed(translate(expression, new Map(), target), expression.type, target);
    const output = new Output(target);
    output.cell(sql`1`);
    return { select: new Select(target, 'root'), output, term, owner: () => '' };
  }
  const { select, object, output, term } = overObjects(among, target);
  select.where(isAmong(object, among.objects.map(rowKeyOf), target));
  const instance = output.entity(object, false);
  return { select, output, term: term(expression), owner: ((cells) => keyOfObject(instance(cells))) as Reader<string> };
}

interface Placed {
  readonly element: Element;
  readonly order: readonly { readonly value: Element; readonly direction: number }[];
}

function byOrder(left: Placed, right: Placed): number {
  for (const [index, { value, direction }] of left.order.entries()) {
    const difference = compareValues(value, right.order[index]?.value ?? null);
    if (difference !== 0) return difference * direction;
  }
  return 0;
}

function keyReader(key: OrderKey, output: Output): Reader<Placed['order'][number]> {
  if (typeof key === 'number') return () => ({ value: key, direction: 1 });
  const read = key.isArbitrary ? refuseArbitraryOrder() : output.scalar(key.by);
  return (cells) => ({ value: read(cells), direction: key.descending ? -1 : 1 });
}

/** The elements of a collection take a query for each of its branches. */
function elementQueries(expression: Expression, count: number, among: Among | undefined, options: TargetOptions) {
  return Array.from({ length: count }, (_, index) => {
    const { select, output, term, owner } = open(expression, among, options);
    const branch = term.kind === 'rows' ? term.branches[index] : undefined;
    if (!branch || term.kind !== 'rows') throw new Error('a collection changed between two translations');
    select.where(not(term.isUndefined()));
    const row = branch(select);
    const element = output.element(row.element);
    const order = isOrdered(term.type.collection) ? row.order.map((key) => keyReader(key, output)) : [];
    const read: Reader<Placed> = (cells) => ({ element: element(cells), order: order.map((key) => key(cells)) });
    return { sql: withinLength(select.toSql(output.columns)), owner, read };
  });
}

/**
 * Compiles an expression, which may be refused. The function that it gives fetches the value for each object, by
 * `keyOfObject`; or without objects, the one value.
 */
export function valueFetcher(
  expression: Expression,
  among: Among | undefined,
  options: TargetOptions,
): (session: Session) => Promise<Map<string, Value>> {
  const { select, output, term, owner } = open(expression, among, options);
  const [isUndefined, isInvalid] =
    term.kind === 'rows' ? [output.holds(term.isUndefined()), output.holds(term.isInvalid())] : [];
  const value = term.kind === 'rows' ? undefined : output.value(term);
  const statement = withinLength(select.toSql(output.columns));
  const elements = elementQueries(expression, term.kind === 'rows' ? term.branches.length : 0, among, options);
  const kind = term.kind === 'rows' && term.type.collection !== 'Collection' ? term.type.collection : 'Bag';
  return async (session) => {
    const found = new Map<string, Placed[]>();
    for (const query of elements) {
      for (const cells of await session.query(query.sql))
        remember(found, query.owner(cells), () => []).push(query.read(cells));
    }
    const collection = (key: string) =>
      Collection.of(
        kind,
        (found.get(key) ?? []).sort(byOrder).map(({ element }) => element),
      );
    const valueIn: Reader<Value> =
      value ?? ((cells) => (isInvalid?.(cells) ? invalid : isUndefined?.(cells) ? null : collection(owner(cells))));
    return new Map((await session.query(statement)).map((cells) => [owner(cells), valueIn(cells)]));
  };
}
