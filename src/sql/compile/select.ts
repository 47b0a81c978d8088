import { type Alias, list, Sql, sql } from '../../code/sql.js';
import { all, and, type Condition, conjunctsOf, FALSE, sqlOf, TRUE, test } from './conditions.js';
import type { Target } from './target.js';

interface Table {
  readonly alias: Alias;
  readonly source: Sql;
  /** Set for a LEFT JOIN that matches at most one row, and so can be left out if nothing reads it. */
  readonly on?: Condition;
}

export interface Clauses {
  readonly distinct?: boolean;
  /** In place of the query's own conditions. */
  readonly conditions?: readonly Condition[];
  /** What follows WHERE. */
  readonly tail?: Sql;
  /** A query around it. The tables that it reads from there are repeated in it, under the same names. */
  readonly repeating?: Select;
}

/** A query that is being put together. Translating an expression adds the joins that it needs. */
export class Select {
  readonly serial: number;
  readonly conditions: Condition[] = [];
  /** A column of one of its tables. */
  anyColumn?: Sql;
  /** The id of the object in its first table, if that is a class's table with an index on it. */
  subjectKey?: readonly Sql[];
  readonly tables: Table[] = [];
  private readonly lookups = new Map<string, unknown>();

  constructor(
    readonly target: Target,
    /** `root` for the statement's own query; `recursive` for one that can't take a grouped join. */
    readonly role: 'root' | 'nested' | 'recursive' = 'nested',
  ) {
    this.serial = target.nextSerial();
  }

  get hasTables(): boolean {
    return this.tables.length > 0;
  }

  get isEmpty(): boolean {
    return this.conditions.includes(FALSE);
  }

  /** Always true, but in a way that mentions one of its tables. */
  hasRow(): Condition {
    const column = this.anyColumn;
    return column ? test(sql`(${column} IS NULL OR ${column} IS NOT NULL)`, { isTotal: true }) : TRUE;
  }

  /** Whether the fragment mentions one of its tables, and whether it mentions any other. */
  mentions({ aliases }: Sql): { own: boolean; outer: boolean } {
    const owners = [...aliases].map((alias) => this.target.owners.get(alias));
    return { own: owners.includes(this), outer: owners.some((owner) => owner !== this) };
  }

  /** With `on`, it is a LEFT JOIN. */
  from(source: Sql, name: string, on?: (alias: Alias) => Condition): Alias {
    const alias = this.target.alias(name);
    this.target.owners.set(alias, this);
    this.tables.push({ alias, source, on: on?.(alias) });
    return alias;
  }

  /** What `join` gives the first time that it is asked for this purpose. */
  once<Joined>(purpose: Sql, join: () => Joined): Joined {
    const key = purpose.print(this.target.dialect.name);
    if (!this.lookups.has(key)) this.lookups.set(key, join());
    return this.lookups.get(key) as Joined;
  }

  where(condition: Condition): void {
    this.conditions.push(...conjunctsOf(condition));
  }

  /** Joins the tables of a subquery in place of `test`, which asks whether it has a row. Rows may then repeat. */
  absorb(subquery: Select, test: Condition): void {
    for (const { alias } of subquery.tables) this.target.owners.set(alias, this);
    this.tables.push(...subquery.tables);
    this.conditions.splice(this.conditions.indexOf(test), 1, ...subquery.conditions);
  }

  /** Whether all that the fragment mentions is the first table, or is looked up from it. */
  followsFromSubject(fragment: Sql): boolean {
    const read = new Set(fragment.aliases);
    for (const { alias, source, on } of this.tables.slice(1).reverse()) {
      if (on && read.delete(alias))
        for (const other of sql`${source} ${sqlOf(on)}`.declaring([alias]).aliases) read.add(other);
    }
    return [...read].every((alias) => alias === this.tables[0]?.alias);
  }

  private tablesFor(fragments: readonly Sql[], repeating?: Select): Table[] {
    const repeated = repeating?.tables.filter(({ on }, index) => on || index === 0) ?? [];
    const read = new Set(fragments.flatMap(({ aliases }) => [...aliases]));
    const needed = [...repeated, ...this.tables].reverse().filter(({ alias, source, on }) => {
      if (on && !read.has(alias)) return false;
      for (const other of [...source.aliases, ...(on ? sqlOf(on).aliases : [])]) read.add(other);
      return true;
    });
    return needed.reverse();
  }

  /**
   * MariaDB reuses a subquery's result for an outer string that is equal in the column's collation, 'A' for 'a'. An audit
   * turns that off for its session; elsewhere only a function with side effects can.
   */
  private againstCaching(fragments: readonly Sql[]): Condition {
    const { dialect, options, owners, withText } = this.target;
    const readsOuterText = fragments.some(({ aliases }) =>
      [...aliases].some((alias) => withText.has(alias) && owners.get(alias) !== this),
    );
    return dialect.name === 'mysql' && options.scope === 'few' && readsOuterText
      ? test(sql`RAND() >= 0`, { isTotal: true })
      : TRUE;
  }

  toSql(columns: readonly Sql[], clauses: Clauses = {}): Sql {
    const { distinct, conditions = this.conditions, tail = sql``, repeating } = clauses;
    const tests = [...new Set(conditions)].map((condition) => ({ condition, text: sqlOf(condition) }));
    const tables = this.tablesFor([...columns, ...tests.map(({ text }) => text), tail], repeating);
    const declared = tables.map(({ alias }) => alias);
    // An equality between two of its tables goes with the later one, as the condition of the join.
    const placeOf = ({ condition, text }: (typeof tests)[number]) => {
      const isJoin =
        condition.kind === 'test' &&
        condition.equality &&
        text.aliases.size > 1 &&
        text.declaring(declared).aliases.size === 0;
      const last = isJoin ? tables.findLast(({ alias }) => text.aliases.has(alias)) : undefined;
      return last?.on ? undefined : last;
    };
    const placedAt = (table: Table | undefined) =>
      all(tests.filter((each) => placeOf(each) === table).map(({ condition }) => condition));
    const gap = this.role === 'root' ? sql`\n` : sql` `;
    const joins = tables.map((table, index) => {
      const named = sql`${table.source} AS ${Sql.alias(table.alias)}`;
      const on = table.on ?? placedAt(table);
      if (index === 0) return sql`${gap}FROM ${named}`;
      return table.on || on !== TRUE
        ? sql`${gap}${table.on ? sql`LEFT ` : sql``}JOIN ${named} ON ${sqlOf(on)}`
        : sql`${gap}CROSS JOIN ${named}`;
    });
    const where = and(
      placedAt(undefined),
      this.againstCaching([...columns, ...tests.map(({ text }) => text), ...joins]),
    );
    const nowhere =
      tables.length === 0 && where !== TRUE && this.target.dialect.name === 'mysql' ? sql` FROM DUAL` : sql``;
    const lock = this.target.options.locksRows && tables.length > 0 ? sql` LOCK IN SHARE MODE` : sql``;
    const filter = where === TRUE ? sql`` : sql`${gap}WHERE ${sqlOf(where)}`;
    const text = sql`SELECT ${distinct ? sql`DISTINCT ` : sql``}${list(columns)}${Sql.join(joins, sql``)}${nowhere}${filter}${tail}${lock}`;
    return text.declaring(declared);
  }
}
