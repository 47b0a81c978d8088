// The few questions about a collection that all its operations are built from.
import { identifier, list, Sql, sql } from '../../code/sql.js';
import { INTEGER, isOrdered } from '../../model/types.js';
import { choose, conformed, extracted, nothing } from './choice.js';
import { orderById } from './columns.js';
import { groupingKeys, naturalOrder, orderBy, precedes, sameWith } from './comparison.js';
import { and, any, type Condition, FALSE, not, TRUE, test } from './conditions.js';
import { Select } from './select.js';
import { aggregate, countRows, exists, joinScans, single } from './subqueries.js';
import { keyTypesOf, openClass } from './tables.js';
import type { Target } from './target.js';
import { type Branch, DEFINED, INVALID_STATE, type Row, type Rows, type Scalar, type Term, WHOLE } from './terms.js';

type Test = (row: Row) => Condition;

export function opened(branch: Branch, target: Target, keep: Test = () => TRUE): { select: Select; row: Row } {
  const select = new Select(target);
  const row = branch(select);
  select.where(keep(row));
  return { select, row };
}

export const someRow = ({ branches }: Pick<Rows, 'branches'>, target: Target, keep?: Test): Condition =>
  any(branches.map((branch) => exists(opened(branch, target, keep).select)));

export const counting = (value: Sql): Scalar => ({ kind: 'scalar', type: INTEGER, value, size: WHOLE, ...DEFINED });

/** Counts rows, so a Set must have had its repeats taken out. */
export function countOf({ branches }: Pick<Rows, 'branches'>, target: Target, keep?: Test): Sql {
  const counts = branches
    .map((branch) => opened(branch, target, keep).select)
    .filter(({ isEmpty }) => !isEmpty)
    .map(countRows);
  const [only = sql`0`] = counts;
  return counts.length > 1 ? sql`(${Sql.join(counts, sql` + `)})` : only;
}

const sameNumber = (left: Sql, right: Sql) => test(sql`${left} = ${right}`, { isTotal: true });

function sameRows(one: Rows, other: Rows, target: Target): Condition {
  const { collection } = one.type;
  if (collection !== other.type.collection) return FALSE;
  const lacksSome = (rows: Rows, of: Rows) =>
    someRow(of, target, ({ element }) => not(contains(rows, element, target)));
  if (collection === 'Set') return and(not(lacksSome(one, other)), not(lacksSome(other, one)));
  const [left, right] = [withoutRepeats(one, target), withoutRepeats(other, target)];
  const differs: Test = (row) => {
    if (!isOrdered(collection))
      return not(sameNumber(occurrences(left, row.element, target), occurrences(right, row.element, target)));
    const place = rankOf(left, row, target);
    return not(
      someRow(right, target, (each) =>
        and(same(each.element, row.element, target), sameNumber(rankOf(right, each, target), place)),
      ),
    );
  };
  return and(sameNumber(countOf(left, target), countOf(right, target)), not(someRow(left, target, differs)));
}

/** Whether two valid terms are equal. */
export const same = (left: Term, right: Term, target: Target): Condition => sameWith(sameRows, left, right, target);

export const contains = (rows: Rows, wanted: Term, target: Target): Condition =>
  rows.contains?.(wanted) ?? someRow(rows, target, ({ element }) => same(element, wanted, target));

export const occurrences = (rows: Rows, wanted: Term, target: Target): Sql =>
  countOf(rows, target, ({ element }) => same(element, wanted, target));

/** How many rows come before this one. */
export const rankOf = (rows: Rows, { order }: Row, target: Target): Sql =>
  countOf(rows, target, (other) => precedes(other.order, order, target));

/** `x IN (SELECT …)`, which a database can turn round to start from the subquery. */
export function isIn(values: readonly Sql[], query: Sql, { dialect }: Target): Condition {
  const row = values.length > 1 ? sql`(${list(values)})` : list(values);
  // DuckDB fails on a row that has a column of an outer query in it, and MariaDB on one that has a subquery.
  const failsOnRow = dialect.name === 'duckdb' || (dialect.name === 'mysql' && row.print('mysql').includes('SELECT '));
  if (values.length === 1 || !failsOnRow) return test(sql`${row} IN (${query})`, { isTotal: false });
  const names = values.map((_, index) => identifier(`ocl_in${index + 1}`));
  const matches = values.map((value, index) => sql`${names[index] ?? ''} = ${value}`);
  const where = sql`WHERE ${Sql.join(matches, sql` AND `)}`;
  // The offset keeps MariaDB from turning it back into IN.
  const found =
    dialect.name === 'mysql'
      ? sql`WITH ocl_in (${list(names)}) AS (${query}) SELECT 1 FROM ocl_in ${where} LIMIT 1 OFFSET 0`
      : sql`SELECT 1 FROM (${query}) AS ocl_in (${list(names)}) ${where}`;
  return test(sql`EXISTS (${found})`, { isTotal: true });
}

/** Each object once, from its own table. */
function distinctObjects(rows: Rows, target: Target): Branch | undefined {
  const [only, ...others] = rows.branches;
  const { element: type, collection } = rows.type;
  if (!only || others.length > 0 || type.kind !== 'class' || collection !== 'Set') return undefined;
  const sample = opened(only, target).row.element;
  if (sample.kind !== 'entity' || sample.mayBeNull() || sample.scope) return undefined;
  return (select) => {
    const element = openClass(select, type.class);
    const inner = opened(only, target);
    select.where(
      isIn(element.key, inner.select.toSql(inner.row.element.kind === 'entity' ? inner.row.element.key : []), target),
    );
    return { element, order: orderById(element, target) };
  };
}

/** Keeps the first of equal rows. That needs no derived table, which MariaDB could not correlate. */
export function withoutRepeats(rows: Rows, target: Target): Rows {
  if (!rows.hasRepeats) return rows;
  const inAnyOrder = !isOrdered(rows.type.collection);
  const first =
    (branch: Branch): Branch =>
    (select) => {
      const row = branch(select);
      select.where(
        not(
          someRow(rows, target, (other) =>
            and(same(other.element, row.element, target), precedes(other.order, row.order, target, inAnyOrder)),
          ),
        ),
      );
      return row;
    };
  const objects = distinctObjects(rows, target);
  return { ...rows, hasRepeats: false, branches: objects ? [objects] : rows.branches.map(first) };
}

export function sizeOf(rows: Rows, target: Target): Sql {
  const [only, ...others] = rows.branches;
  const counted = rows.hasRepeats && only && others.length === 0 ? opened(only, target) : undefined;
  const [key, ...more] = (counted?.select.hasTables && groupingKeys(counted.row.element, target)) || [];
  if (!counted || !key || more.length > 0) return countOf(withoutRepeats(rows, target), target);
  const distinct = (value: Sql) =>
    sql`COUNT(DISTINCT ${value})${key.mayBeNull ? sql` + CASE WHEN COUNT(${value}) < COUNT(*) THEN 1 ELSE 0 END` : sql``}`;
  return aggregate(counted.select, [key.value], distinct, sql`0`);
}

/** The same rows, in the order that a Set or a Bag has where one is needed. */
export function inOrder(rows: Rows, target: Target): Rows {
  if (isOrdered(rows.type.collection)) return rows;
  const sorted =
    (branch: Branch): Branch =>
    (select) => {
      const { element, order } = branch(select);
      // What is left to tell apart are equal elements, whose order shows in nothing.
      const ties = order.map((key) => (typeof key === 'number' ? key : { ...key, isArbitrary: false }));
      return { element, order: [...naturalOrder(element, target), ...ties] };
    };
  return { ...rows, branches: rows.branches.map(sorted) };
}

export function reversed(rows: Rows): Rows {
  const backwards =
    (branch: Branch): Branch =>
    (select) => {
      const { element, order } = branch(select);
      return {
        element,
        order: order.map((key) => (typeof key === 'number' ? -key : { ...key, descending: !key.descending })),
      };
    };
  return { ...rows, branches: rows.branches.map(backwards) };
}

/** The first row of one query: by MIN where that says it, which can be grouped and joined, else by ORDER BY. */
function firstOf(branch: Branch, target: Target): Term | undefined {
  const { select, row } = opened(branch, target);
  const { element, order } = row;
  const sorting = orderBy(order, target);
  // SQLite can't sort a subquery by the columns of an outer one.
  if (!select.hasTables || sorting.some((key) => select.mentions(key).outer)) return undefined;
  const lead = order.find((key) => typeof key !== 'number');
  const isById =
    element.kind === 'entity' &&
    element.key.length === 1 &&
    !element.scope &&
    !element.mayBeNull() &&
    lead?.by.value === element.key[0];
  const isMissing = () => not(exists(select));
  if (isById && keyTypesOf(element.class)[0]?.kind === 'Integer') {
    joinScans(select);
    return extracted(
      element,
      (column) => aggregate(select, [column], (id) => sql`${lead?.descending ? sql`MAX` : sql`MIN`}(${id})`),
      isMissing,
    );
  }
  return extracted(
    element,
    (column) => single(select, column, sql`${sorting.length > 0 ? sql` ORDER BY ${list(sorting)}` : sql``} LIMIT 1`),
    isMissing,
  );
}

/** The element that has so many before it, or invalid. Without `rank`, the first. */
export function pick(given: Rows, target: Target, rank?: Sql): Term {
  const rows = rank ? withoutRepeats(given, target) : given;
  const [only, ...others] = rows.branches;
  const first = only && others.length === 0 && !rank ? firstOf(only, target) : undefined;
  if (first) return first;
  const isWanted: Test = (row) =>
    rank
      ? test(sql`${rankOf(rows, row, target)} = ${rank}`, { isTotal: false })
      : not(someRow(rows, target, (other) => precedes(other.order, row.order, target)));
  const { element: type } = rows.type;
  return rows.branches.reduceRight(
    (otherwise, branch) => {
      const { select, row } = opened(branch, target, isWanted);
      const found = select.hasTables
        ? extracted(
            row.element,
            (column) => single(select, column, sql` LIMIT 1`),
            () => FALSE,
          )
        : row.element;
      return choose(exists(select), conformed(found, type, target), otherwise, target);
    },
    nothing(type, INVALID_STATE, target),
  );
}
