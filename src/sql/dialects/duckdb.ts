import { Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { type Dialect, declaredSize, hasTooManyDigits, isWider, refuse, type Size, withoutZone } from './dialect.js';

/** So many digits fit a DECIMAL or a HUGEINT, so many 64 bits, and so many a double. */
export const MOST_DIGITS = 38;
const IN_A_BIGINT = 18;
const IN_A_DOUBLE = 15;

/** For a Decimal whose size neither the model nor a catalog gives. A value with more decimals is an error. */
const ASSUMED: Size = { digits: 32, scale: 6 };

const TEXT = sql`VARCHAR`;
const DOUBLE = sql`DOUBLE`;
const HUGEINT = sql`HUGEINT`;

const TYPES: Partial<Record<Type['kind'], Sql>> = {
  Boolean: sql`BOOLEAN`,
  Integer: sql`INTEGER`,
  Decimal: sql`INTEGER`,
  Real: DOUBLE,
  Date: sql`DATE`,
  DateTime: sql`TIMESTAMP`,
};

const cast = (value: Sql, type: Sql) => sql`CAST(${value} AS ${type})`;

/** A value that does not fit it is an error, never rounded. */
export function exactType({ digits, scale }: Size): Sql {
  if (scale >= MOST_DIGITS) refuse(`the result could have more than ${MOST_DIGITS - 1} decimals`);
  if (scale === 0) return digits <= IN_A_BIGINT ? sql`BIGINT` : HUGEINT;
  return sql`DECIMAL(${Math.min(digits + scale, MOST_DIGITS)}, ${scale})`;
}

const overflow = (value: Sql) => sql`error('Overflow: ' || ${cast(value, TEXT)})`;

/** DuckDB's own cast rounds a long number twice. */
const toDouble = (value: Sql, { digits, scale }: Size) =>
  cast(digits + scale <= IN_A_DOUBLE ? value : cast(value, TEXT), DOUBLE);

function readInstant(column: Sql, stored: ColumnType | undefined): Sql {
  if (stored?.name === 'TIMESTAMP') return column;
  // DuckDB's own cast would round, where further digits are to be cut.
  if (stored?.name === 'TIMESTAMP_NS')
    return sql`make_timestamp(epoch_ns(${column}) // 1000 - CAST(epoch_ns(${column}) % 1000 < 0 AS INTEGER))`;
  // Right for a column with a time zone and for one without, whatever the session's zone.
  return sql`make_timestamp(epoch_us(${column}))`;
}

function read(column: Sql, type: Type, stored: ColumnType | undefined, size: Size): Sql {
  const family = stored?.family;
  switch (type.kind) {
    case 'String':
    case 'enum':
      return family === 'text' && stored?.comparesExactly ? column : sql`(${cast(column, TEXT)} COLLATE "C")`;
    case 'Real':
      if (family === 'double') return column;
      // By way of its shortest text, a float is the number that was written to it.
      return family === 'integer' || family === 'decimal' ? toDouble(column, size) : cast(cast(column, TEXT), DOUBLE);
    case 'Decimal': {
      if (stored) return column;
      const sized = cast(column, exactType(size));
      return type.precision === undefined
        ? sql`CASE WHEN ${column} <> ${sized} THEN ${overflow(column)} ELSE ${sized} END`
        : sized;
    }
    case 'DateTime':
      return readInstant(column, stored);
    default:
      return column;
  }
}

function misfit(column: Sql, type: Type, stored: ColumnType): Sql | undefined {
  if (type.kind === 'Date') return sql`(${column} NOT BETWEEN DATE '0001-01-01' AND DATE '9999-12-31')`;
  if (type.kind === 'DateTime')
    return sql`CASE WHEN isfinite(${column}) THEN year(${readInstant(column, stored)}) NOT BETWEEN 1 AND 9999 ELSE TRUE END`;
  if (stored.family === 'float' || stored.family === 'double') return sql`(NOT isfinite(${column}))`;
  const isExact = stored.family === 'integer' || stored.family === 'decimal';
  return isExact && isWider(stored, type) ? hasTooManyDigits(column, type) : undefined;
}

export const duckdb: Dialect = {
  name: 'duckdb',
  scalesDecimals: false,
  correlatesRecursion: true,
  read,
  misfit,
  sizeOf: (type, stored) => declaredSize(type, stored) ?? ASSUMED,

  typedNull: (type) => cast(sql`NULL`, TYPES[type.kind] ?? TEXT),
  text: (value) => cast(sql`${value}`, TEXT),
  exactNumber(numeral, size, bound) {
    // A longer numeral would be read as a double.
    if (numeral.replace(/\D/g, '').length > MOST_DIGITS) refuse(`this number has more than ${MOST_DIGITS} digits`);
    const type = exactType(size);
    return bound ? cast(Sql.numeral(numeral, true), type) : Sql.numeral(numeral);
  },
  double: (numeral, bound) =>
    bound ? cast(Sql.numeral(numeral, true), DOUBLE) : Sql.numeral(numeral.includes('e') ? numeral : `${numeral}e0`),
  day: (value) => cast(sql`${String(value)}`, sql`DATE`),
  instant: (value) => cast(sql`${withoutZone(value)}`, sql`TIMESTAMP`),

  exact: (text) => text,
  sortable: (text) => text,
  asText: (value) => value,
  same: (left, right) => sql`${left} IS NOT DISTINCT FROM ${right}`,
  notSame: (left, right) => sql`${left} IS DISTINCT FROM ${right}`,
  sameInJoin: (left, right) => sql`${left} IS NOT DISTINCT FROM ${right}`,
  concatenate: (parts) => sql`(${Sql.join(parts, sql` || `)})`,

  // Arithmetic on two decimals of 64 bits stays within 64 bits, and a CASE of two wide ones rounds to the smaller scale.
  resized: (value, size) => cast(value, exactType(size)),
  widened: (value, size) => cast(value, exactType(size)),
  guarded: (value) => value,
  overflow,
  toDouble,
  finite: (value) => sql`CASE WHEN isfinite(${value}) THEN ${value} END`,
  floorOfDouble: (value) => cast(sql`floor(${value})`, sql`BIGINT`),
  // With a DECIMAL on either side, even one without decimals, this would be a division of doubles.
  quotient: (left, right) => sql`(${left} // ${cast(right, HUGEINT)})`,
  remainder: (left, right) => sql`(${left} % ${cast(right, HUGEINT)})`,
  decimalAsText(value, size) {
    if (size.scale === 0) return cast(value, TEXT);
    // With a digit to spare, there is a 0 before the point.
    return sql`rtrim(rtrim(${cast(cast(value, exactType({ ...size, digits: size.digits + 1 })), TEXT)}, '0'), '.')`;
  },
  dayAsText: (value) => cast(value, TEXT),
};
