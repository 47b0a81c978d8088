// Rows whose values the guard holds as text, and the SQL that finds them again or stands in for them.
import type { TransactionalDialect } from '../../code/dialects.js';
import { identifier, list, NULL, Sql, sql } from '../../code/sql.js';
import type { CatalogTable, ColumnType } from '../../sql/catalog.js';
import { tableSql } from '../../sql/compile/tables.js';
import type { Cell } from '../../sql/session.js';
import { Instant } from '../../values/dates.js';
import { asText } from '../session.js';

/** Some of a row's values, by column. */
export type Row = Readonly<Record<string, Cell>>;

export const rowOf = (columns: readonly string[], cells: readonly Cell[]): Row =>
  Object.fromEntries(columns.map((column, index) => [column, cells[index] ?? null]));

export const keyOf = (row: Row, columns: readonly string[]): string => JSON.stringify(columns.map((name) => row[name]));

export const distinctOn = (rows: readonly Row[], columns: readonly string[]): Row[] => [
  ...new Map(rows.map((row) => [keyOf(row, columns), row])).values(),
];

const NUMERAL = /^-?\d+(\.\d+)?(e[-+]?\d+)?$/;

export const isTextual = ({ family }: ColumnType): boolean => family === 'text' || family === 'textLike';

export const isIn = (values: readonly Sql[], listed: Sql): Sql =>
  values.length === 1 ? sql`${list(values)} IN (${listed})` : sql`(${list(values)}) IN (${listed})`;

/** Writes SQL about the rows of one table. */
export class RowWriter {
  constructor(
    private readonly table: CatalogTable,
    private readonly dialect: TransactionalDialect,
  ) {}

  private typeOf(column: string): ColumnType {
    return this.table.columns.find(({ name }) => name === column)?.type ?? { name: '', family: 'other' };
  }

  /** A value as text from which `literal` can make it again. */
  text(value: Sql, column: string): Sql {
    const { family } = this.typeOf(column);
    if (this.dialect === 'postgres') return asText(value, this.dialect);
    if (family === 'other') return this.dialect === 'mysql' ? sql`HEX(${value})` : sql`quote(${value})`;
    if (this.dialect === 'mysql')
      return asText(family === 'boolean' || family === 'integer' ? sql`${value} + 0` : value, 'mysql');
    return sql`CASE typeof(${value}) WHEN 'real' THEN quote(${value}) ELSE ${asText(value, 'sqlite')} END`;
  }

  private literal(row: Row, column: string): Sql {
    const [cell = null, type] = [row[column], this.typeOf(column)];
    if (cell === null) return NULL;
    if (this.dialect === 'postgres' || isTextual(type)) return sql`${cell}`;
    if (type.family === 'other' && this.dialect === 'mysql') return sql`UNHEX(${cell})`;
    if (NUMERAL.test(cell)) return Sql.numeral(cell);
    if (this.dialect === 'sqlite') return type.family === 'other' ? fromSqliteQuote(cell) : sql`${cell}`;
    if (type.family === 'date') return sql`CAST(${cell} AS DATE)`;
    // A TIMESTAMP is read and written in the session's zone.
    const instant = cell.endsWith('Z') ? Instant.parse(cell) : undefined;
    if (instant && type.family === 'zoned') return sql`FROM_UNIXTIME(${instant.count} * 0.000001)`;
    return sql`CAST(${cell.replace('T', ' ').replace('Z', '')} AS DATETIME(6))`;
  }

  private tuples(rows: readonly Row[], columns: readonly string[]): Sql[] {
    return rows.map((row) => list(columns.map((column) => this.literal(row, column))));
  }

  /** A query whose rows are these, with the types of the table's columns. */
  query(rows: readonly Row[], columns: readonly string[]): Sql {
    const [names, table] = [list(columns.map((name) => identifier(name))), tableSql(this.table.name)];
    if (this.dialect === 'postgres')
      return sql`SELECT ${names} FROM json_populate_recordset(CAST(NULL AS ${table}), ${JSON.stringify(rows)}) LIMIT ${rows.length}`;
    const none = sql`SELECT ${names} FROM ${table} WHERE FALSE`;
    const tuples = this.tuples(rows, columns);
    if (tuples.length === 0) return none;
    return this.dialect === 'mysql'
      ? Sql.join([none, ...tuples], sql` UNION ALL SELECT `)
      : sql`${none} UNION ALL SELECT * FROM (VALUES (${Sql.join(tuples, sql`), (`)}))`;
  }

  /** Whether `values`, which stand for these columns, are those of one of the rows. There must be some. */
  among(values: readonly Sql[], rows: readonly Row[], columns: readonly string[]): Sql {
    return isIn(values, this.listed(rows, columns));
  }

  /** These columns of the rows, as the right side of `isIn`. */
  listed(rows: readonly Row[], columns: readonly string[]): Sql {
    const distinct = distinctOn(rows, columns);
    const tuples = this.tuples(distinct, columns);
    if (columns.length === 1) return list(tuples);
    return this.dialect === 'mysql' || (this.dialect === 'postgres' && distinct.length === 1)
      ? sql`(${Sql.join(tuples, sql`), (`)})`
      : sql`SELECT * FROM (${this.query(distinct, columns)}) AS listed`;
  }
}

const fromSqliteQuote = (quoted: string): Sql =>
  quoted === 'NULL'
    ? NULL
    : quoted.startsWith("X'")
      ? sql`unhex(${quoted.slice(2, -1)})`
      : sql`${quoted.slice(1, -1).replaceAll("''", "'")}`;
