import { type Column, getTableColumns, is, type Relation, type Table, type TablesRelationalConfig } from 'drizzle-orm';
import { MySqlTable, getTableConfig as mysqlConfig } from 'drizzle-orm/mysql-core';
import { PgTable, getTableConfig as postgresConfig } from 'drizzle-orm/pg-core';
import { SQLiteTable, getTableConfig as sqliteConfig } from 'drizzle-orm/sqlite-core';
import { fail } from '../../diagnostics/error.js';
import { classNameFor, pascalCase } from '../../model/names.js';

/** What `drizzle()` gives, for any driver. */
export interface DrizzleDatabase {
  /** Where Drizzle keeps the schema that it was given. */
  readonly _: {
    readonly schema: TablesRelationalConfig | undefined;
    readonly fullSchema: Record<string, unknown>;
  };
}

type Columns = readonly { readonly name: string }[];

/** What the configurations of the dialects' tables have in common. */
interface TableConfig {
  readonly name: string;
  readonly schema?: string;
  readonly primaryKeys: readonly { readonly columns: Columns }[];
  readonly uniqueConstraints: readonly { readonly columns: Columns }[];
  readonly indexes: readonly { config: { unique?: boolean; where?: unknown; columns: readonly object[] } }[];
  readonly foreignKeys: readonly { reference(): { columns: Columns; foreignTable: Table; foreignColumns: Columns } }[];
}

function configOf(table: unknown, key: string): TableConfig {
  if (is(table, PgTable)) return postgresConfig(table);
  if (is(table, MySqlTable)) return mysqlConfig(table);
  if (is(table, SQLiteTable)) return sqliteConfig(table);
  return fail(`'${key}' is not a table of PostgreSQL, MySQL or SQLite`, 'take it out of the schema');
}

interface Casing {
  getColumnCasing(column: Column): string;
}

/** The `casing` option is kept nowhere else. */
function casingOf(db: DrizzleDatabase): Casing {
  const casing = (db as { dialect?: { casing?: Partial<Casing> } }).dialect?.casing;
  if (typeof casing?.getColumnCasing === 'function') return casing as Casing;
  return fail('this version of Drizzle does not say how it names columns', 'use drizzle-orm 0.45');
}

/** A table of a Drizzle schema. Its keys are lists of property names. */
export class SchemaTable {
  readonly columns: ReadonlyMap<string, Column>;
  readonly id: readonly string[];
  readonly hasPrimaryKey: boolean;
  private readonly uniqueKeys: readonly (readonly string[])[];

  constructor(
    readonly className: string,
    readonly table: Table,
    readonly config: TableConfig,
    readonly relations: Readonly<Record<string, Relation>>,
    private readonly casing: Casing,
  ) {
    this.columns = new Map(Object.entries(getTableColumns(table)));
    const single = (accepts: (column: Column) => boolean) =>
      [...this.columns].filter(([, column]) => accepts(column)).map(([name]) => [name]);
    const indexed = config.indexes.flatMap(({ config: { unique, where, columns } }) =>
      unique && !where && columns.every((column) => 'name' in column) ? [{ columns: columns as Columns }] : [],
    );
    const keysOf = (constraints: TableConfig['primaryKeys']) =>
      constraints.map(({ columns }) => this.propertiesOf(columns));
    const primary = [...single((column) => column.primary), ...keysOf(config.primaryKeys)];
    const unique = [...single((column) => column.isUnique), ...keysOf([...config.uniqueConstraints, ...indexed])];
    this.hasPrimaryKey = primary.length > 0;
    this.uniqueKeys = [...primary, ...unique];
    this.id = primary[0] ?? unique.find((key) => key.every((name) => this.columns.get(name)?.notNull)) ?? [];
  }

  /** By name, since a table's constraints are given copies of its columns. */
  propertiesOf(columns: Columns): string[] {
    return columns.map(({ name }) => [...this.columns].find(([, column]) => column.name === name)?.[0] ?? name);
  }

  storedName(property: string): string {
    const column = this.columns.get(property);
    return column ? this.casing.getColumnCasing(column) : property;
  }

  isOptional(property: string): boolean {
    return !this.columns.get(property)?.notNull && !this.id.includes(property);
  }

  isUnique(properties: readonly string[]): boolean {
    return this.uniqueKeys.some((key) => key.every((name) => properties.includes(name)));
  }
}

/** The tables that `drizzle()` was given. One that is exported as `orderLines` or `orderLinesTable` is `OrderLine`. */
export function tablesOf(db: DrizzleDatabase): SchemaTable[] {
  if (!db?._?.fullSchema) fail('this is not a Drizzle database', 'give what drizzle() returns');
  const entries = Object.entries(db._.schema ?? {});
  if (entries.length === 0) fail('Drizzle was given no tables', 'name them: drizzle(client, { schema })');
  const casing = casingOf(db);
  const tables = new Map<Table, SchemaTable>();
  const taken = new Set<string>();
  for (const [key, { columns, relations }] of entries) {
    const table = Object.values(columns)[0]?.table;
    if (!table || tables.has(table)) continue;
    let name = classNameFor(key.replace(/(?<=.)(?:Table|_table)$/, ''));
    if (taken.has(name)) name = pascalCase(key);
    for (let number = 2; taken.has(name); number++) name = `${pascalCase(key)}${number}`;
    taken.add(name);
    tables.set(table, new SchemaTable(name, table, configOf(table, key), relations, casing));
  }
  return [...tables.values()];
}
