// postgres_fdw sends a shard only some forms of SQL, and trusts the shard to collate text as the coordinator would.
import { type Sql, sql } from '../../../code/sql.js';
import type { Property } from '../../../model/metamodel.js';
import type { TableName } from '../../../model/storage.js';
import { remember } from '../../../values/remember.js';
import type { Catalog, CatalogTable, ColumnType } from '../../catalog.js';
import type { Dialect } from '../../dialects/dialect.js';
import { postgres } from '../../dialects/postgres.js';
import { type Condition, IS_NOT_TRUE, IS_TRUE, isNull, not, sqlOf } from '../conditions.js';

/** The same value, in a form that is never sent to a shard, and of which the planner assumes nothing. */
const pinned = (value: Sql) => sql`GREATEST(${value})`;

/** Equal only for the same code points, under any collation. `convert_to` would say it better, but is not sent. */
const bytesOf = (text: Sql) => sql`decode(quote_literal(${text}), 'escape')`;

const isStoredIn = ({ storage }: Property, name: string) =>
  storage.kind === 'column' ? storage.column === name : storage.kind === 'foreignKey' && storage.columns.includes(name);

/** What one statement knows of the columns that it reads from other servers. */
export class Remote {
  private readonly origins = new WeakMap<Sql, { readonly table: CatalogTable; readonly type?: ColumnType }>();
  private readonly pins = new WeakMap<Sql, Sql>();
  /** By pinned value, and by string that is read from a column: what a shard can be sent in its place. */
  private readonly bareForms = new WeakMap<Sql, Sql>();
  /** By value: one that is the same wherever the value is the same and not NULL. */
  private readonly sources = new WeakMap<Sql, Sql>();
  private readonly spellings = new WeakMap<Sql, Sql>([
    [IS_NOT_TRUE, sql`IS DISTINCT FROM TRUE`],
    [IS_TRUE, sql`IS NOT DISTINCT FROM TRUE`],
  ]);

  /** Strings are told apart as bytes, which a shard can do. All else about them is done on the coordinator. */
  readonly dialect: Dialect = {
    ...postgres,
    read: (column, type, stored, size) => {
      // `AT TIME ZONE` is not sent, and the form for a column of unknown type is.
      if (type.kind === 'DateTime' && stored?.family === 'zoned') return postgres.read(column, type, undefined, size);
      if (type.kind !== 'String' && type.kind !== 'enum') return postgres.read(column, type, stored, size);
      const text = sql`CAST(${this.bare(column)} AS text)`;
      const value = this.derived(this.dialect.sortable(text), column);
      this.bareForms.set(value, text);
      return value;
    },
    misfit: (column, type, stored, size) =>
      type.kind === 'DateTime' && stored.family === 'zoned'
        ? sql`(${column} NOT BETWEEN '0001-01-01 00:00:00+00' AND '9999-12-31 23:59:59.999999+00')`
        : postgres.misfit(column, type, stored, size),
    exact: (text) => this.derived(bytesOf(this.bare(text)), text),
    sortable: (text) => postgres.sortable(pinned(text)),
  };

  constructor(
    private readonly catalog: Catalog | undefined,
    private readonly faulty: ReadonlySet<Property> = new Set(),
  ) {}

  /**
   * A column, as it is safe to use anywhere. Text is pinned, or the shards might sort it in orders of their own for the
   * coordinator to merge. So is a column with faults, or the planner would believe its NOT NULL.
   */
  column(column: Sql, tables: readonly TableName[], name: string): Sql {
    return remember(this.pins, column, () => {
      const found = tables.flatMap((each) => this.catalog?.table(each) ?? []);
      const table = found.find(({ shardKey }) => shardKey);
      if (!table) return column;
      const type = this.catalog?.column(table.name, name)?.type;
      if (found.length === 1) this.origins.set(column, { table, type });
      const isFaulty = [...this.faulty].some((property) => isStoredIn(property, name));
      const isWholeShardKey = found.length === 1 && table.shardKey?.length === 1 && table.shardKey[0] === name;
      const isCollated = (type?.family === 'text' || type?.family === 'textLike') && !type.comparesExactly;
      if (!isFaulty && (!isCollated || isWholeShardKey)) return column;
      const value = this.derived(pinned(column), column);
      this.bareForms.set(value, column);
      if (!isFaulty) this.respell(isNull(value), isNull(column));
      return value;
    });
  }

  /** Notes that `value` is a part of a key, or NULL where the key as a whole is no use. */
  guarded(value: Sql, part: Sql): Sql {
    if (value === part) return value;
    const bare = value.replacing((fragment) => (fragment === part ? this.bare(part) : undefined));
    this.bareForms.set(value, bare);
    if (bare !== value) this.respell(isNull(value), isNull(bare));
    return this.derived(value, part);
  }

  /** Notes that `value` is `source` in another form. */
  private derived(value: Sql, source: Sql): Sql {
    if (value !== source) this.sources.set(value, source);
    return value;
  }

  bare(value: Sql): Sql {
    return this.bareForms.get(value) ?? value;
  }

  sourceOf(value: Sql): Sql {
    const source = this.sources.get(value);
    return source ? this.sourceOf(source) : value;
  }

  originOf(column: Sql) {
    return this.origins.get(column);
  }

  /** Whether the columns have the whole shard key of one of their tables. */
  haveShardKey(columns: readonly Sql[]): boolean {
    return columns.some((one) => {
      const key = this.originOf(one)?.table.shardKey ?? [];
      const isThere = (name: string) =>
        columns.some(({ column }) => column?.name === name && column.alias === one.column?.alias);
      return key.length > 0 && key.every(isThere);
    });
  }

  isInShardKey(column: Sql): boolean {
    return this.originOf(column)?.table.shardKey?.includes(column.column?.name ?? '') ?? false;
  }

  /** An equality of two parts of a key. Partitions are joined one by one only if it names their key outright. */
  equal(left: Sql, right: Sql): Sql {
    const [one, other] = [this.bare(left), this.bare(right)];
    const [first, second] = [this.sourceOf(left), this.sourceOf(right)];
    const isHidden = (first !== one || second !== other) && this.isInShardKey(first) && this.isInShardKey(second);
    return isHidden ? sql`(${one} = ${other} AND ${first} = ${second})` : sql`${one} = ${other}`;
  }

  /** A finished statement, in the spelling that shards are sent. */
  shippable(statement: Sql): Sql {
    return statement.replacing((fragment) => {
      const spelling = this.spellings.get(fragment);
      return spelling && this.shippable(spelling);
    });
  }

  private respell(usual: Condition, shipped: Condition): void {
    this.spellings.set(sqlOf(usual), sqlOf(shipped)).set(sqlOf(not(usual)), sqlOf(not(shipped)));
  }
}
