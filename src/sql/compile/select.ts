import { type Alias, list, Sql, sql } from '../../code/sql.js';
import { all, type Condition, conjunctsOf, FALSE, sqlOf, TRUE, test } from './conditions.js';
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
}

/** A query that is being put together. Translating an expression adds the joins that it needs. */
export class Select {
  readonly serial: number;
  readonly conditions: Condition[] = [];
  /** A column of one of its tables. */
  anyColumn?: Sql;
  private readonly tables: Table[] = [];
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

  private tablesFor(fragments: readonly Sql[]): Table[] {
    const read = new Set(fragments.flatMap(({ aliases }) => [...aliases]));
    const needed = this.tables.toReversed().filter(({ alias, source, on }) => {
      if (on && !read.has(alias)) return false;
      for (const other of [...source.aliases, ...(on ? sqlOf(on).aliases : [])]) read.add(other);
      return true;
    });
    return needed.reverse();
  }

  toSql(columns: readonly Sql[], { distinct, conditions = this.conditions, tail = sql`` }: Clauses = {}): Sql {
    const tests = [...new Set(conditions)].map((condition) => ({ condition, text: sqlOf(condition) }));
    const tables = this.tablesFor([...columns, ...tests.map(({ text }) => text), tail]);
    // An equality between two of its tables goes with the later one, as the condition of the join.
    const placeOf = ({ condition, text }: (typeof tests)[number]) => {
      const isJoin =
        condition.kind === 'test' && condition.equality && text.aliases.size > 1 && !this.mentions(text).outer;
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
    const where = placedAt(undefined);
    const nowhere =
      tables.length === 0 && where !== TRUE && this.target.dialect.name === 'mysql' ? sql` FROM DUAL` : sql``;
    const filter = where === TRUE ? sql`` : sql`${gap}WHERE ${sqlOf(where)}`;
    const text = sql`SELECT ${distinct ? sql`DISTINCT ` : sql``}${list(columns)}${Sql.join(joins, sql``)}${nowhere}${filter}${tail}`;
    return text.declaring(tables.map(({ alias }) => alias));
  }
}
