import { columnOf, identifier, list, NULL, type Sql, sql } from '../../code/sql.js';
import { all, type Condition, caseOf, type Equality, FALSE, isNull, not, test } from './conditions.js';
import type { Select } from './select.js';

interface Correlation {
  readonly inner: Sql;
  readonly outer: Sql;
  readonly nullsEqual: Equality['nullsEqual'];
}

interface Decorrelated {
  readonly host: Select;
  readonly correlations: readonly Correlation[];
  readonly conditions: readonly Condition[];
}

export const positions = (count: number, from = 1): Sql =>
  list(Array.from({ length: count }, (_, index) => sql`${from + index}`));

function correlationIn(condition: Condition, select: Select): Correlation | undefined {
  if (condition.kind !== 'test' || !condition.equality) return undefined;
  const { sides, nullsEqual } = condition.equality;
  const [inner, outer] = select.mentions(sides[0]).own ? sides : [sides[1], sides[0]];
  const [here, there] = [select.mentions(inner), select.mentions(outer)];
  return here.own && !here.outer && there.outer && !there.own ? { inner, outer, nullsEqual } : undefined;
}

/**
 * A subquery that runs for each outer row is quadratic unless an index serves it. Where only equalities tie it to the
 * outer row, it can be grouped once and joined instead.
 */
function decorrelated(select: Select, outputs: readonly Sql[], isAggregate: boolean): Decorrelated | undefined {
  const { target } = select;
  const { catalog, scope = 'few' } = target.options;
  const found = select.conditions.map((condition) => correlationIn(condition, select));
  const correlations = found.filter((correlation) => correlation !== undefined);
  const conditions = select.conditions.filter((_, index) => !found[index]);
  const host = target.hostOf(...correlations.map(({ outer }) => outer));
  if (scope === 'few' || !host || host.role === 'recursive') return undefined;
  if (select.toSql([...outputs, ...correlations.map(({ inner }) => inner)], { conditions }).aliases.size > 0)
    return undefined;
  const isPostgres = target.dialect.name === 'postgres';
  const isIndexed = correlations.some(
    ({ inner, nullsEqual }) => target.indexed.has(inner) && !(nullsEqual && isPostgres),
  );
  // PostgreSQL turns EXISTS into a join by itself, but never an aggregate.
  const isForEveryRow = isAggregate && scope === 'all' && host.role === 'root' && (isPostgres || !catalog);
  return isForEveryRow || (catalog && !isIndexed) ? { host, correlations, conditions } : undefined;
}

const keyName = (index: number) => `key${index + 1}`;

const namedKeys = ({ correlations }: Decorrelated) =>
  correlations.map(({ inner }, index) => sql`${inner} AS ${identifier(keyName(index))}`);

/** Joins a query that has at most one row for each key, and gives its column `value`. */
function joinedValue({ host, correlations }: Decorrelated, query: Sql): Sql {
  const alias = host.from(sql`(${query})`, 'grouped', (grouped) =>
    all(
      correlations.map(({ outer, nullsEqual }, index) => {
        const key = columnOf(grouped, keyName(index));
        return test(nullsEqual ? host.target.dialect.sameInJoin(key, outer, nullsEqual) : sql`${key} = ${outer}`, {
          isTotal: false,
        });
      }),
    ),
  );
  return columnOf(alias, 'value');
}

const existence = (query: Sql) => test(sql`EXISTS (${query})`, { isTotal: true, opposite: sql`NOT EXISTS (${query})` });

export function exists(select: Select): Condition {
  if (select.isEmpty || !select.hasTables) return all(select.conditions);
  const plan = decorrelated(select, [], false);
  if (!plan) return existence(select.toSql([sql`1`]));
  const query = select.toSql([...namedKeys(plan), sql`1 AS value`], { distinct: true, conditions: plan.conditions });
  return not(isNull(joinedValue(plan, query)));
}

/** Whether two rows have the same keys. NULLs are the same, as they are to GROUP BY. */
export function hasRepeats(select: Select, keys: readonly Sql[]): Condition {
  if (select.isEmpty || !select.hasTables) return FALSE;
  const plan = decorrelated(select, keys, true);
  const repeated = (count: number) => sql` GROUP BY ${positions(count)} HAVING COUNT(*) > 1`;
  if (!plan) return existence(select.toSql(keys, { tail: repeated(keys.length) }));
  const named = keys.map((key, index) => sql`${key} AS ${identifier(`part${index + 1}`)}`);
  const groups = select.toSql([...namedKeys(plan), ...named], {
    conditions: plan.conditions,
    tail: repeated(plan.correlations.length + keys.length),
  });
  const owners = list(plan.correlations.map((_, index) => identifier(keyName(index))));
  return not(isNull(joinedValue(plan, sql`SELECT DISTINCT ${owners}, 1 AS value FROM (${groups}) AS repeated`)));
}

/**
 * An aggregate over the rows of a query that has tables. It is NULL for no rows, unless `whenNone` is given.
 * `over` applies the aggregate functions to `values`.
 */
export function aggregate(
  select: Select,
  values: readonly Sql[],
  over: (...values: Sql[]) => Sql,
  whenNone?: Sql,
): Sql {
  if (select.isEmpty || values.includes(NULL)) return whenNone ?? NULL;
  // An aggregate that mentions only outer columns would belong to the outer query.
  const own = values.map((value) =>
    value.aliases.size > 0 && !select.mentions(value).own ? caseOf(select.hasRow(), value) : value,
  );
  const result = over(...own);
  const plan = decorrelated(select, [result], true);
  const value = plan
    ? joinedValue(
        plan,
        select.toSql([...namedKeys(plan), sql`${result} AS value`], {
          conditions: plan.conditions,
          tail: sql` GROUP BY ${positions(plan.correlations.length)}`,
        }),
      )
    : sql`(${select.toSql([result])})`;
  return whenNone && (plan || values.length > 0) ? sql`COALESCE(${value}, ${whenNone})` : value;
}

export function countRows(select: Select): Sql {
  if (select.hasTables) return aggregate(select, [], () => sql`COUNT(*)`, sql`0`);
  return caseOf(all(select.conditions), sql`1`, sql`0`);
}

/** A column of the one row that the query has, or NULL. */
export function single(select: Select, column: Sql, tail?: Sql): Sql {
  return select.hasTables && column !== NULL
    ? sql`(${select.toSql([column], { tail })})`
    : caseOf(all(select.conditions), column);
}
