// postgres_fdw sends a shard joins and a GROUP BY over them, but no subquery, and no join with rows that are grouped.
import { Alias, columnOf, list, Sql, sql } from '../../../code/sql.js';
import type { ModelClass } from '../../../model/metamodel.js';
import { type Condition, caseOf, sqlOf, test } from '../conditions.js';
import type { Select } from '../select.js';
import type { Entity } from '../terms.js';
import { mayHaveSubquery, partsOf, textOf, withoutRepeats } from './fragments.js';
import type { Remote } from './remote.js';

const asCondition = (text: Sql) => test(text, { isTotal: false });

const renamed = (fragment: Sql, names: ReadonlyMap<Alias, Alias>) =>
  fragment.replacing(({ column }) => {
    const alias = column && names.get(column.alias);
    return alias && columnOf(alias, column.name);
  });

function classesFrom(context: ModelClass): ModelClass[] {
  const reached = new Set([context]);
  for (const { properties } of reached) for (const { target } of properties.values()) if (target) reached.add(target);
  return [...reached];
}

/** A table that has many rows for each row of the one before it. */
interface Step {
  readonly alias: Alias;
  /** The condition of its join, which can still be added to. */
  readonly on: Condition[];
}

/**
 * Turns the subqueries about an object's own rows into aggregates over one outer join, grouped by the object. That is
 * right only while they all range over the same rows; otherwise `grouped` gives nothing.
 */
export class Folding {
  private readonly joins = new Map<string, Step>();
  private readonly aggregates = new Set<Sql>();
  private path?: readonly Step[];
  /** The conditions that every subquery has. */
  private shared?: readonly Sql[];
  private hasFailed = false;

  constructor(
    private readonly host: Select,
    private readonly object: Entity,
    private readonly remote: Remote,
  ) {}

  count(select: Select): Sql | undefined {
    return this.fold(select, [], (filter) => sql`COUNT(*) FILTER (WHERE ${filter})`);
  }

  exists(select: Select): Condition | undefined {
    const count = this.count(select);
    return count && test(sql`${count} > 0`, { isTotal: true, opposite: sql`${count} = 0` });
  }

  hasRepeats(select: Select, keys: readonly Sql[]): Condition | undefined {
    // Those that tie the rows to the object are the same in all of them.
    const ties = this.tiesOf(select, select.tables[0]?.alias, this.object.key).map(({ inner }) => inner);
    const [key, ...more] = keys.filter((each) => !ties.includes(this.remote.bare(each)));
    if (!key || more.length > 0) return undefined;
    const repeats = this.fold(select, [this.remote.bare(key)], (filter, value) => {
      const count = (what: Sql) => sql`COUNT(${what}) FILTER (WHERE ${filter})`;
      return sql`(${count(sql`DISTINCT ${value}`)} < ${count(value)} OR ${count(value)} + 1 < ${count(sql`*`)})`;
    });
    return repeats && test(repeats, { isTotal: true });
  }

  aggregate(select: Select, values: readonly Sql[], over: (...values: Sql[]) => Sql, whenNone?: Sql): Sql | undefined {
    // The rows that are left out count as NULLs, which only COUNT(*) would notice.
    if (textOf(over(...values)).includes('COUNT(*)')) return undefined;
    return this.fold(select, values, (filter, ...own) => {
      const result = over(...own.map((value) => caseOf(asCondition(filter), value)));
      // COALESCE is not sent.
      return whenNone ? sql`CASE WHEN ${result} IS NULL THEN ${whenNone} ELSE ${result} END` : result;
    });
  }

  /** The query for the objects that meet a condition, unless there was nothing to fold or something could not be. */
  grouped(columns: readonly Sql[], condition: Condition): Sql | undefined {
    const { host, path, aggregates } = this;
    const last = path?.at(-1);
    const result = list([...columns, sqlOf(condition)]);
    const joins = list(host.tables.flatMap(({ source, on }) => (on ? [source, sqlOf(on)] : [source])));
    if (this.hasFailed || !path || !last || mayHaveSubquery(sql`${result} ${joins}`) || this.hasAggregate(joins))
      return undefined;
    const joined = [host.tables[0]?.alias, ...path.map(({ alias }) => alias)];
    const isKnownThere = ({ aliases }: Sql) => [...aliases].every((alias) => joined.includes(alias));
    last.on.push(...(this.shared ?? []).filter(isKnownThere).map(asCondition));
    const read = partsOf(result, (part) => aggregates.has(part) || part.column !== undefined);
    const keys = [...this.object.key.map((part) => this.remote.bare(part)), ...read.filter(({ column }) => column)];
    return host.toSql(columns, { tail: sql`\nGROUP BY ${list(withoutRepeats(keys))}\nHAVING ${sqlOf(condition)}` });
  }

  private hasAggregate(fragment: Sql): boolean {
    return partsOf(fragment, (part) => this.aggregates.has(part)).length > 0;
  }

  private fold(select: Select, values: readonly Sql[], over: (filter: Sql, ...values: Sql[]) => Sql): Sql | undefined {
    const whole = select.toSql([sql`1`, ...values]);
    const isAboutHost = [...whole.aliases].every((alias) => select.target.owners.get(alias) === this.host);
    const rows = !this.hasFailed && isAboutHost && !this.hasAggregate(whole) ? this.join(select) : undefined;
    if (!rows) {
      this.hasFailed = true;
      return undefined;
    }
    const { names, conditions, isThere } = rows;
    const texts = conditions.map(textOf);
    this.shared = this.shared?.filter((each) => texts.includes(textOf(each))) ?? conditions;
    const filter = Sql.join([isThere, ...conditions], sql` AND `);
    const result = over(filter, ...values.map((value) => renamed(value, names)));
    this.aggregates.add(result);
    return result;
  }

  /** The equalities between columns of a table and the parts of a key. */
  private tiesOf({ conditions }: Select, alias: Alias | undefined, key: readonly Sql[]) {
    const parts = key.map((part) => this.remote.bare(part));
    return conditions.flatMap((condition) => {
      const equality = condition.kind === 'test' && !condition.equality?.nullsEqual ? condition.equality : undefined;
      const sides = equality?.sides.map((side) => this.remote.bare(side)) ?? [];
      const inner = sides.find(({ column }) => column && column.alias === alias);
      const outer = sides.find((side) => parts.includes(side));
      return inner && outer ? [{ condition, inner, outer }] : [];
    });
  }

  private keyAt(alias: Alias, column: Sql): Sql[] {
    const { target } = this.host;
    const table = this.remote.originOf(column)?.table;
    const owner = classesFrom(this.object.class).find(
      ({ storage }) => storage.table && target.options.catalog?.table(storage.table) === table,
    );
    return owner?.storage.idColumns.map((name) => target.column(alias, name)) ?? [];
  }

  /** Joins the tables of a subquery to the host, if each step leads from an id to the rows of the same shard. */
  private join(select: Select) {
    const names = new Map<Alias, Alias>();
    const path: Step[] = [];
    let [key, conditions] = [this.object.key, select.conditions];
    let isThere: Sql | undefined;
    for (const { alias, source, on } of select.tables) {
      if (on) {
        this.joinOnce(source, alias, sqlOf(on), names);
        continue;
      }
      const ties = this.tiesOf(select, alias, key);
      const [inner, outer] = [ties.map((tie) => tie.inner), ties.map((tie) => tie.outer)];
      const isLocal = this.remote.haveShardKey(inner) && this.remote.haveShardKey(outer);
      if (!inner[0] || !isLocal || new Set(outer).size < key.length) return undefined;
      const matching = ties.map((tie) => sql`${tie.inner} = ${tie.outer}`);
      path.push(this.joinOnce(source, alias, Sql.join(matching, sql` AND `), names));
      conditions = conditions.filter((each) => !ties.some(({ condition }) => condition === each));
      isThere = sql`${renamed(inner[0], names)} IS NOT NULL`;
      key = this.keyAt(alias, inner[0]);
    }
    this.path ??= path;
    if (!isThere || this.path.at(-1) !== path.at(-1)) return undefined;
    return { names, isThere, conditions: conditions.map((each) => sql`(${renamed(sqlOf(each), names)})`) };
  }

  private joinOnce(source: Sql, own: Alias, matching: Sql, names: Map<Alias, Alias>): Step {
    const matchingAs = (alias: Alias) => renamed(matching, new Map(names).set(own, alias));
    const purpose = textOf(sql`${source} ${matchingAs(new Alias('joined'))}`);
    let step = this.joins.get(purpose);
    if (!step) {
      const on: Condition[] = [];
      const alias = this.host.from(source, own.name, () => ({ kind: 'and', operands: on }));
      on.push(asCondition(matchingAs(alias)));
      step = { alias, on };
      this.joins.set(purpose, step);
    }
    names.set(own, step.alias);
    return step;
  }
}
