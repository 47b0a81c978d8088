import { columnOf, identifier, list, NULL, type Sql, sql } from '../../code/sql.js';
import {
  all,
  type Condition,
  caseOf,
  conjunctsOf,
  type Equality,
  FALSE,
  isNull,
  not,
  sqlOf,
  TRUE,
  test,
} from './conditions.js';
import type { Select } from './select.js';
import type { Target } from './target.js';

interface Correlation {
  readonly inner: Sql;
  readonly outer: Sql;
  readonly nullsEqual: Equality['nullsEqual'];
}

interface Decorrelated {
  readonly host: Select;
  readonly correlations: readonly Correlation[];
  readonly conditions: readonly Condition[];
  readonly repeating?: Select;
  /** Whether an index would serve the subquery as it stands. */
  readonly isIndexed: boolean;
}

export const positions = (count: number, from = 1): Sql =>
  list(Array.from({ length: count }, (_, index) => sql`${from + index}`));

/** In a statement about some objects, only the rows whose `column` has one of their ids are worth reading. */
export function amongChosen(column: Sql, id: Sql, target: Target): Condition {
  const values = target.chosenValues.get(id);
  return values ? test(sql`${target.remote?.bare(column) ?? column} IN (${values})`, { isTotal: false }) : TRUE;
}

function correlationIn(condition: Condition, select: Select): Correlation | undefined {
  if (condition.kind !== 'test' || !condition.equality) return undefined;
  const { sides, nullsEqual } = condition.equality;
  const [inner, outer] = select.mentions(sides[0]).own ? sides : [sides[1], sides[0]];
  const [here, there] = [select.mentions(inner), select.mentions(outer)];
  return here.own && !here.outer && there.outer && !there.own ? { inner, outer, nullsEqual } : undefined;
}

/**
 * A subquery that runs for each outer row is quadratic unless an index serves it. Where only equalities tie it to the
 * outer row, it can be grouped once and joined instead. So can one over an object's own rows that reads more of the
 * object, if it has the object's table too.
 */
function decorrelation(select: Select, outputs: readonly Sql[]): Decorrelated | undefined {
  const { target } = select;
  const found = select.conditions.map((condition) => correlationIn(condition, select));
  const ties = found.filter((correlation) => correlation !== undefined);
  const host = target.hostOf(...ties.map(({ outer }) => outer));
  if ((target.options.scope ?? 'few') === 'few' || !host || host.role === 'recursive') return undefined;
  const isPostgres = target.dialect.name === 'postgres';
  const isIndexed = ties.some(({ inner, nullsEqual }) => target.indexed.has(inner) && !(nullsEqual && isPostgres));
  const narrowing = conjunctsOf(all(ties.map(({ inner, outer }) => amongChosen(inner, outer, target))));
  const conditions = select.conditions.filter((_, index) => !found[index]);
  if (select.toSql([...outputs, ...ties.map(({ inner }) => inner)], { conditions }).aliases.size === 0)
    return { host, isIndexed, correlations: ties, conditions: [...conditions, ...narrowing] };
  const { subjectKey: key } = host;
  const correlations = key?.flatMap((part) => ties.find(({ outer }) => outer === part) ?? []) ?? [];
  if (correlations.length !== key?.length || isIndexed) return undefined;
  if (!host.followsFromSubject(select.toSql(outputs))) return undefined;
  return { host, isIndexed, correlations, conditions: [...select.conditions, ...narrowing], repeating: host };
}

const isForEveryRow = ({ host }: Decorrelated) => host.target.options.scope === 'all' && host.role === 'root';

/** The decorrelation of an aggregate, where that pays. Only SQLite is as quick with an index as with one pass. */
function decorrelated(select: Select, outputs: readonly Sql[]): Decorrelated | undefined {
  const { catalog, dialect } = select.target.options;
  const plan = decorrelation(select, outputs);
  const isQuicker = plan && isForEveryRow(plan) && (dialect !== 'sqlite' || !catalog);
  return isQuicker || (catalog && !plan?.isIndexed) ? plan : undefined;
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

/** Tests that would read a whole table, for each outer row, to find the rows that refer to an object. */
const scanning = new WeakMap<Condition, Select>();

function correlatedExistence(select: Select): Condition {
  const { indexed, options } = select.target;
  const ties = select.conditions.flatMap((each) => correlationIn(each, select) ?? []);
  // MariaDB rewrites EXISTS as a row IN a query, and then rejects a subquery in the row. An offset prevents the rewrite.
  const mustStayExists =
    options.dialect === 'mysql' &&
    ties.length > 1 &&
    ties.some(({ outer }) => outer.print('mysql').includes('SELECT '));
  const condition = existence(select.toSql([sql`1`], mustStayExists ? { tail: sql` LIMIT 1 OFFSET 0` } : {}));
  const scans = ties.some(({ outer }) => indexed.has(outer)) && !ties.some(({ inner }) => indexed.has(inner));
  if (scans && (options.scope ?? 'few') !== 'few') scanning.set(condition, select);
  return condition;
}

/** Turns such tests into joins, in a query whose answer is the same when rows repeat. */
export function joinScans(select: Select): void {
  for (const condition of new Set(select.conditions)) {
    const subquery = scanning.get(condition);
    if (subquery && select.mentions(sqlOf(condition)).own) select.absorb(subquery, condition);
  }
}

export function exists(select: Select): Condition {
  if (select.isEmpty || !select.hasTables) return all(select.conditions);
  const folded = select.target.folding?.exists(select);
  if (folded) return folded;
  joinScans(select);
  const { catalog, dialect } = select.target.options;
  const plan = catalog && decorrelation(select, []);
  const [only, ...more] = plan?.correlations ?? [];
  // SQLite runs EXISTS for each row, but starts from the rows of IN. Those are few where they are violations.
  if (
    dialect === 'sqlite' &&
    plan &&
    only &&
    !only.nullsEqual &&
    more.length === 0 &&
    (!plan.isIndexed || isForEveryRow(plan))
  ) {
    const opposite = plan.isIndexed ? sql`NOT EXISTS (${select.toSql([sql`1`])})` : undefined;
    return test(sql`${only.outer} IN (${select.toSql([only.inner], plan)})`, { isTotal: false, opposite });
  }
  if (!plan || plan.isIndexed) return correlatedExistence(select);
  const query = select.toSql([...namedKeys(plan), sql`1 AS value`], { ...plan, distinct: true });
  return not(isNull(joinedValue(plan, query)));
}

/** Whether two rows have the same keys. NULLs are the same, as they are to GROUP BY. */
export function hasRepeats(select: Select, keys: readonly Sql[]): Condition {
  if (select.isEmpty || !select.hasTables) return FALSE;
  const folded = select.target.folding?.hasRepeats(select, keys);
  if (folded) return folded;
  const plan = decorrelated(select, keys);
  const repeated = (count: number) => sql` GROUP BY ${positions(count)} HAVING COUNT(*) > 1`;
  if (!plan) return existence(select.toSql(keys, { tail: repeated(keys.length) }));
  const [only, ...more] = keys;
  const { name } = select.target.dialect;
  // MariaDB and PostgreSQL sort into few groups faster than they fill a table of many.
  if (only && more.length === 0 && (name === 'postgres' || (name === 'mysql' && !plan.isIndexed))) {
    const nulls = sql`(COUNT(${only}) < COUNT(*))`;
    const tail = sql` GROUP BY ${positions(plan.correlations.length)} HAVING COUNT(DISTINCT ${only}) + ${name === 'mysql' ? nulls : sql`CAST(${nulls} AS integer)`} < COUNT(*)`;
    return not(isNull(joinedValue(plan, select.toSql([...namedKeys(plan), sql`1 AS value`], { ...plan, tail }))));
  }
  const named = keys.map((key, index) => sql`${key} AS ${identifier(`part${index + 1}`)}`);
  const groups = select.toSql([...namedKeys(plan), ...named], {
    ...plan,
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
  const folded = select.target.folding?.aggregate(select, values, over, whenNone);
  if (folded) return folded;
  // An aggregate that mentions only outer columns would belong to the outer query.
  const own = values.map((value) =>
    value.aliases.size > 0 && !select.mentions(value).own ? caseOf(select.hasRow(), value) : value,
  );
  const result = over(...own);
  const plan = decorrelated(select, [result]);
  const value = plan
    ? joinedValue(
        plan,
        select.toSql([...namedKeys(plan), sql`${result} AS value`], {
          ...plan,
          tail: sql` GROUP BY ${positions(plan.correlations.length)}`,
        }),
      )
    : sql`(${select.toSql([result])})`;
  return whenNone && (plan || values.length > 0) ? sql`COALESCE(${value}, ${whenNone})` : value;
}

export function countRows(select: Select): Sql {
  if (select.hasTables)
    return select.target.folding?.count(select) ?? aggregate(select, [], () => sql`COUNT(*)`, sql`0`);
  return caseOf(all(select.conditions), sql`1`, sql`0`);
}

/** A column of the one row that the query has, or NULL. */
export function single(select: Select, column: Sql, tail?: Sql): Sql {
  return select.hasTables && column !== NULL
    ? sql`(${select.toSql([column], { tail })})`
    : caseOf(all(select.conditions), column);
}
