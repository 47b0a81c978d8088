import type { DialectName } from '../../code/dialects.js';
import { Alias, columnOf, type Sql } from '../../code/sql.js';
import type { Property } from '../../model/metamodel.js';
import type { TableName } from '../../model/storage.js';
import type { Instant } from '../../values/dates.js';
import { remember } from '../../values/remember.js';
import type { Element } from '../../values/value.js';
import type { Catalog } from '../catalog.js';
import type { Dialect } from '../dialects/dialect.js';
import { duckdb } from '../dialects/duckdb.js';
import { mysql } from '../dialects/mysql.js';
import { postgres } from '../dialects/postgres.js';
import { sqlite } from '../dialects/sqlite.js';
import type { Select } from './select.js';
import type { Folding } from './shards/folding.js';
import { Remote } from './shards/remote.js';

const DIALECTS: Record<DialectName, Dialect> = { sqlite, postgres, mysql, duckdb };

export interface TargetOptions {
  readonly dialect: DialectName;
  /** Without it, the SQL is right for any column type that fits the model. */
  readonly catalog?: Catalog;
  readonly parameters?: ReadonlyMap<string, Element>;
  /** Without it, the time is refused. */
  readonly now?: Instant;
  /** Whether SQLite has our functions. */
  readonly hasFunctions?: boolean;
  /** How many of the context's objects a statement is about, which decides whether a subquery is better off as a join. */
  readonly scope?: 'all' | 'some' | 'few';
  /** Where the structure has been checked: the properties that have faults. */
  readonly faulty?: ReadonlySet<Property>;
  /** Whether the statement reads rows that PostgreSQL has on other servers. */
  readonly isSharded?: boolean;
  /** Leaves to the database even what could be worked out beforehand. */
  readonly keepsConstants?: boolean;
  /** For an index or a constraint, whose SQL must not depend on anything that can change. */
  readonly isInIndex?: boolean;
  /** For MySQL's triggers: whether every query locks the rows that it reads. */
  readonly locksRows?: boolean;
  /** For a state that is not stored: a query to read in place of a table. */
  readonly standInFor?: (table: TableName) => Sql | undefined;
  /** Why recursion can't be used, if it can't. */
  readonly withoutRecursion?: string;
}

/** The database that one statement is compiled for. */
export class Target {
  readonly dialect: Dialect;
  readonly remote?: Remote;
  /** Set while subqueries are to become aggregates of the statement's own query. */
  folding?: Folding;
  /** The query that declares each alias, where joins can still be added to it. */
  readonly owners = new WeakMap<Alias, Select>();
  /** Columns that an index starts with. */
  readonly indexed = new WeakSet<Sql>();
  /** The name of the type of each column of whole numbers. */
  readonly integerTypes = new WeakMap<Sql, string>();
  /** For a column of the id, in a statement about some objects: the list of its values. */
  readonly chosenValues = new WeakMap<Sql, Sql>();
  /** Tables that a string has been read from. */
  readonly withText = new WeakSet<Alias>();
  private readonly columns = new WeakMap<Alias, Map<string, Sql>>();
  private readonly taken = new Set<string>();
  private readonly counts = new Map<string, number>();
  private serial = 0;

  /** `reserved` are names that the surrounding statement uses. */
  constructor(
    readonly options: TargetOptions,
    reserved: readonly string[] = [],
  ) {
    this.remote = options.isSharded ? new Remote(options.catalog, options.faulty) : undefined;
    this.dialect = this.remote?.dialect ?? DIALECTS[options.dialect];
    for (const name of reserved) this.taken.add(name.toLowerCase());
  }

  /** Whether any query has been made. */
  get hasAliases(): boolean {
    return this.counts.size > 0;
  }

  /** The same fragment each time, so that what is known of a column holds wherever it is read. */
  column(alias: Alias, name: string): Sql {
    return remember(
      remember(this.columns, alias, () => new Map<string, Sql>()),
      name,
      () => columnOf(alias, name),
    );
  }

  nextSerial(): number {
    return ++this.serial;
  }

  /** An initial and a number, which no keyword is. */
  alias(after: string): Alias {
    const initial = /[a-z]/i.exec(after)?.[0].toLowerCase() ?? 't';
    const count = (this.counts.get(initial) ?? 0) + 1;
    this.counts.set(initial, count);
    return this.taken.has(initial + count) ? this.alias(after) : new Alias(initial + count);
  }

  /** The innermost query that the fragments mention a table of. Undefined if a join can't be added there. */
  hostOf(...fragments: Sql[]): Select | undefined {
    const owners = fragments.flatMap(({ aliases }) => [...aliases].map((alias) => this.owners.get(alias)));
    // DuckDB has no LEFT JOIN whose condition mentions an outer query.
    if (this.dialect.name === 'duckdb' && new Set(owners).size > 1) return undefined;
    return owners.reduce((inner, owner) => (owner && owner.serial > (inner?.serial ?? 0) ? owner : inner), undefined);
  }
}
