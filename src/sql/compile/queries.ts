import { columnOf, identifier, list, Sql, sql } from '../../code/sql.js';
import type { Outcome } from '../../memory/report.js';
import type { ModelClass } from '../../model/metamodel.js';
import { BOOLEAN, isBottom } from '../../model/types.js';
import type { DisjointCheck, EachCheck, Grouping, UniqueCheck, WholeCheck } from '../../plan/checks.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import type { Instance } from '../../values/instance.js';
import type { Element } from '../../values/value.js';
import { refuse } from '../dialects/dialect.js';
import { conformed } from './choice.js';
import { groupingKeys, ordering, sortably } from './comparison.js';
import { and, type Condition, isNull, not, or, TRUE, test } from './conditions.js';
import { translate } from './expressions.js';
import { aligned } from './numbers.js';
import { Output, type Reader } from './output.js';
import { allInstances } from './properties.js';
import { withinLength } from './refusals.js';
import { someRow } from './rows.js';
import { Select } from './select.js';
import { Folding } from './shards/folding.js';
import { repeatsOnShards } from './shards/groups.js';
import { positions } from './subqueries.js';
import { isUnion, openClass, tablesOf } from './tables.js';
import { Target } from './target.js';
import { anyUndefined, type Entity, mayBeUndefined, type Scalar, type Term, type Truth } from './terms.js';

export interface Query<Row> {
  readonly sql: Sql;
  readonly read: Reader<Row>;
}

export interface Subject {
  readonly context: ModelClass;
  readonly self: Variable;
}

/** A query over the objects of a class, and the way to translate expressions about each. */
export function overObjects({ context, self }: Subject, target: Target, role: 'root' | 'nested' = 'root') {
  const select = new Select(target, role);
  const object = openClass(select, context);
  // No index vouches for such an id, but the check of structure has.
  if (target.remote && context.id[0] && target.options.faulty?.has(context.id[0]) === false && !object.scope)
    select.subjectKey = object.key;
  return { select, object, output: new Output(target), ...about(self, object, target) };
}

export function about(self: Variable, object: Term, target: Target) {
  const term = (expression: Expression) =>
    conformed(translate(expression, new Map([[self, object]]), target), expression.type, target);
  return { term, truth: (expression: Expression) => conformed(term(expression), BOOLEAN, target) as Truth };
}

export const violates = (value: Truth, { undefinedFails }: Pick<EachCheck, 'undefinedFails'>): Condition =>
  undefinedFails ? not(value.isTrue()) : value.isFalse();

function outcomeIn(value: Truth, output: Output): Reader<Outcome> {
  const isUndefined = output.holds(value.isUndefined());
  const isInvalid = value.mayBeNull() ? output.holds(value.isInvalid()) : isUndefined;
  return (cells) => (isInvalid(cells) ? 'invalid' : isUndefined(cells) ? 'null' : 'false');
}

export const present = (object: Entity, output: Output) => output.entity(object) as Reader<Instance>;

type Blame = Query<{ subject: Instance; outcome: Outcome }>;

function blaming(check: EachCheck, { object, output, truth }: ReturnType<typeof overObjects>) {
  const value = truth(check.body);
  const condition = violates(value, check);
  const instance = present(object, output);
  const outcome = check.undefinedFails ? outcomeIn(value, output) : () => 'false' as const;
  const read: Blame['read'] = (cells) => ({ subject: instance(cells), outcome: outcome(cells) });
  return { condition, read };
}

/** One join and one grouping, which each shard can do by itself, if the rule allows that. */
function foldedQuery(check: EachCheck, subject: Subject, target: Target): Blame | undefined {
  const objects = overObjects(subject, target);
  if (!target.remote || !objects.select.subjectKey) return undefined;
  target.folding = new Folding(objects.select, objects.object, target.remote);
  const { condition, read } = blaming(check, objects);
  const statement = target.folding.grouped(objects.output.columns, condition);
  return statement && { sql: target.remote.shippable(withinLength(statement)), read };
}

export function eachQuery(check: EachCheck, subject: Subject, target: Target): Blame {
  const folded = target.remote && foldedQuery(check, subject, new Target(target.options));
  if (folded) return folded;
  const objects = overObjects(subject, target);
  const { condition, read } = blaming(check, objects);
  objects.select.where(condition);
  return { sql: objects.select.toSql(objects.output.columns), read };
}

/** It has one row if the class as a whole is at fault. */
export function wholeQuery({ body }: WholeCheck, { context }: Subject, target: Target): Query<Outcome> {
  const [select, output] = [new Select(target, 'root'), new Output(target)];
  const value = conformed(translate(body, new Map(), target), BOOLEAN, target) as Truth;
  select.where(and(not(value.isTrue()), someRow(allInstances(context), target)));
  output.cell(sql`1`);
  const read = outcomeIn(value, output);
  return { sql: select.toSql(output.columns), read };
}

/** The keys of an object, and whether it takes part. */
export function keysOf(
  { keys, where, nullsEqual }: Grouping,
  { term, truth }: ReturnType<typeof about>,
  target: Target,
) {
  const terms = keys.map(term);
  const columns = terms.flatMap(
    (key) => groupingKeys(key, target) ?? refuse('a key with a collection in it cannot be grouped'),
  );
  const takesPart = and(where ? truth(where).isTrue() : TRUE, nullsEqual ? TRUE : not(anyUndefined(terms)));
  return {
    terms,
    takesPart,
    columns: columns.map((column) => ({ ...column, mayBeNull: nullsEqual && column.mayBeNull })),
  };
}

const nameOf = (index: number) => `key${index + 1}`;

type Keys = ReturnType<typeof keysOf>['columns'];

/** One pass and one sort. PostgreSQL is slow to group rows that nearly all differ, and would read them twice. */
function repeatsByWindow(select: Select, columns: readonly Sql[], keys: readonly Term[]): Sql {
  // A column of text sorts faster by code point than by its own collation.
  const parts = keys.flatMap((key) =>
    key.kind === 'scalar' && key.value.column
      ? [sortably(key, select.target)]
      : (groupingKeys(key, select.target) ?? []).map(({ value }) => value),
  );
  const shown = named('column', columns);
  const size = sql`COUNT(*) OVER (${parts.length > 0 ? sql`PARTITION BY ${list(parts)}` : sql``}) AS size`;
  return sql`SELECT ${list(shown.names)}\nFROM (${select.toSql([...shown.columns, size])}) AS counted\nWHERE size > 1`;
}

function joinRepeatedKeys(members: Select, own: Keys, check: UniqueCheck, subject: Subject): void {
  const { target } = members;
  const groups = overObjects(subject, target, 'nested');
  const { columns, takesPart } = keysOf(check, groups, target);
  groups.select.where(takesPart);
  // Told that no key is NULL, DuckDB follows references by inner joins, which it does faster.
  if (target.dialect.name === 'duckdb' && !check.nullsEqual) {
    for (const { value } of columns) groups.select.where(not(isNull(value)));
    for (const { value } of own) members.where(not(isNull(value)));
  }
  const { columns: keys } = named(
    'key',
    columns.map(({ value }) => value),
  );
  const tail = sql`${keys.length > 0 ? sql` GROUP BY ${positions(keys.length)}` : sql``} HAVING COUNT(*) > 1`;
  const repeated = members.from(sql`(${groups.select.toSql([...keys, sql`COUNT(*) AS size`], { tail })})`, 'repeated');
  for (const [index, { value, type, mayBeNull }] of own.entries()) {
    const key = columnOf(repeated, nameOf(index));
    members.where(
      test(mayBeNull ? target.dialect.sameInJoin(value, key, type) : sql`${value} = ${key}`, {
        isTotal: false,
        equality: { sides: [value, key] },
      }),
    );
  }
}

export function uniqueQuery(
  check: UniqueCheck,
  subject: Subject,
  target: Target,
): Query<{ subject: Instance; key: Element[] }> {
  const members = overObjects(subject, target);
  const { select, output } = members;
  const { terms, columns: keys, takesPart } = keysOf(check, members, target);
  const isPostgres = target.dialect.name === 'postgres';
  if (!isPostgres) joinRepeatedKeys(select, keys, check, subject);
  select.where(takesPart);
  const instance = present(members.object, output);
  const parts = terms.map((term) => output.element(term));
  const onShards = target.remote && repeatsOnShards(select, output.columns, keys, target.remote);
  return {
    sql: onShards ?? (isPostgres ? repeatsByWindow(select, output.columns, terms) : select.toSql(output.columns)),
    read: (cells) => ({ subject: instance(cells), key: parts.map((part) => part(cells)) }),
  };
}

/** The ends of an object's range, and whether it has anything in it. */
export function rangeOf(check: DisjointCheck, { term }: ReturnType<typeof about>, target: Target) {
  const type = isBottom(check.start.type) ? check.end.type : check.start.type;
  const bound = (expression: Expression) =>
    (isBottom(expression.type) ? conformed(term(expression), type, target) : term(expression)) as Scalar;
  const [start, end] = aligned(bound(check.start), bound(check.end), target);
  return { start, end, isFilled: or(anyUndefined([start, end]), ordering('<', start, end, target).isTrue()) };
}

export interface Booking {
  readonly subject: Instance;
  readonly key: Element[];
  readonly start: Element;
  readonly end: Element;
}

function named(prefix: string, values: readonly Sql[]): { names: Sql[]; columns: Sql[] } {
  const nameAt = (index: number) => identifier(`${prefix}${index + 1}`);
  return {
    names: values.map((_, index) => nameAt(index)),
    columns: values.map((value, index) => sql`${value} AS ${nameAt(index)}`),
  };
}

/** In the order of their starts, a range overlaps another if it reaches the next start or an earlier one reaches it. */
export function disjointQuery(check: DisjointCheck, subject: Subject, target: Target): Query<Booking> {
  const objects = overObjects(subject, target, 'nested');
  const { select, object, output } = objects;
  const { terms, columns, takesPart } = keysOf(check, objects, target);
  const range = rangeOf(check, objects, target);
  select.where(and(takesPart, range.isFilled));
  const instance = present(object, output);
  const parts = terms.map((term) => output.element(term));
  const [from, to] = [output.element(range.start), output.element(range.end)];
  // In a window, MariaDB can take a name for the table's own column of that name, so these are ones that none has.
  const [shown, partition, ties] = [
    named('column', output.columns),
    named(
      'ocl_key',
      columns.map(({ value }) => value),
    ),
    named('ocl_id', [...object.key, ...(object.scope ? [object.scope] : [])]),
  ];
  const bounds = [sql`${sortably(range.start, target)} AS ocl_starts`, sql`${sortably(range.end, target)} AS ocl_ends`];
  const ranges = select.toSql([...shown.columns, ...partition.columns, ...ties.columns, ...bounds]);
  const [hasOpenStart, hasOpenEnd] = [mayBeUndefined(range.start), mayBeUndefined(range.end)];
  const sorting = [...(hasOpenStart ? [sql`ocl_starts IS NOT NULL`] : []), sql`ocl_starts`, ...ties.names];
  const window = sql`${columns.length > 0 ? sql`PARTITION BY ${list(partition.names)} ` : sql``}ORDER BY ${list(sorting)}`;
  const earlier = sql`OVER (${window} ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`;
  // Each window is a column of its own, since MariaDB gets some wrong inside a larger expression.
  const neighbours = [sql`MAX(ocl_ends) ${earlier} AS reach`, sql`LEAD(ocl_starts) OVER (${window}) AS next_start`];
  const overlaps = [sql`reach > ocl_starts`, sql`next_start < ocl_ends`];
  if (hasOpenStart || hasOpenEnd) {
    const [id = sql`ocl_starts`] = ties.names;
    neighbours.push(
      sql`ROW_NUMBER() OVER (${window}) AS place`,
      sql`COUNT(ocl_ends) ${earlier} AS closed`,
      sql`LEAD(${id}) OVER (${window}) AS next_id`,
    );
    overlaps.push(
      sql`(place > 1 AND (ocl_starts IS NULL OR closed < place - 1))`,
      sql`(next_id IS NOT NULL AND (ocl_ends IS NULL OR next_start IS NULL))`,
    );
  }
  const placed = sql`SELECT ${list([...shown.names, sql`ocl_starts`, sql`ocl_ends`, ...neighbours])} FROM (${ranges}) AS ranges`;
  return {
    sql: sql`SELECT ${list(shown.names)}\nFROM (${placed}) AS placed\nWHERE ${Sql.join(overlaps, sql` OR `)}`,
    read: (cells) => ({
      subject: instance(cells),
      key: parts.map((part) => part(cells)),
      start: from(cells),
      end: to(cells),
    }),
  };
}

export function countQuery(context: ModelClass, target: Target): Sql {
  const select = new Select(target, 'root');
  const alias = openClass(select, context).row?.alias;
  const [table, ...others] = target.remote && context.id.length > 0 ? tablesOf(context) : [];
  const shardKey = (table && others.length === 0 && target.options.catalog?.table(table)?.shardKey) || [];
  if (!alias || shardKey.length === 0 || isUnion(context)) return select.toSql([sql`COUNT(*)`]);
  // A shard is asked for whole counts only, never for its part of one.
  const tail = sql` GROUP BY ${list(shardKey.map((name) => columnOf(alias, name)))}`;
  return sql`SELECT COALESCE(SUM(size), 0) FROM (${select.toSql([sql`COUNT(*) AS size`], { tail })}) AS counted`;
}
