import { list, NULL, Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { type Dialect, declaredSize, hasTooManyDigits, isWider, refuse, type Size, withoutZone } from './dialect.js';

const MOST_DIGITS = 65;
const LARGEST_SCALE = 30;

/** Past these, the server rounds or clamps without an error. */
function decimal({ digits, scale }: Size): Sql {
  if (digits + scale > MOST_DIGITS || scale > LARGEST_SCALE) {
    refuse(
      `the result could have more than ${MOST_DIGITS} digits, or ${LARGEST_SCALE} after the point; declare narrower types as Decimal(p,s)`,
    );
  }
  return sql`DECIMAL(${Math.max(1, digits + scale)}, ${scale})`;
}

const asText = (value: Sql) => sql`CONVERT(${value} USING utf8mb4)`;
/** For converted text that was in UTF-8 already: the column, whose bytes are the same. */
const unconverted = new WeakMap<Sql, Sql>();
const asBytes = (text: Sql) => sql`CAST(${unconverted.get(text) ?? text} AS BINARY)`;
const asDouble = (value: Sql) => sql`CAST(${value} AS DOUBLE)`;
const overflow = (value: Sql) => sql`(~0 + (${value} IS NOT NULL) + LENGTH(${value}) * 0)`;

function readInstant(column: Sql, stored: ColumnType | undefined): Sql {
  if (stored?.family === 'date') return sql`CAST(${column} AS DATETIME(6))`;
  // A TIMESTAMP is shown in the session's zone, but its Unix time is what is stored.
  return stored?.family === 'zoned'
    ? sql`(TIMESTAMP '1970-01-01 00:00:00' + INTERVAL UNIX_TIMESTAMP(${column}) * 1000000 MICROSECOND)`
    : column;
}

function read(column: Sql, type: Type, stored: ColumnType | undefined, size: Size): Sql {
  const family = stored?.family;
  const number = family === 'float' ? sql`CAST(${column} AS CHAR)` : column;
  switch (type.kind) {
    case 'String':
    case 'enum': {
      const text = asText(column);
      if (family === 'text' && stored?.collation?.startsWith('utf8')) unconverted.set(text, column);
      return text;
    }
    case 'Real':
      return family === 'double' ? column : asDouble(number);
    case 'Boolean':
      return stored?.name.startsWith('bit') ? sql`(${column} <> 0)` : column;
    case 'Date':
      return !family || family === 'date' ? column : sql`DATE(${readInstant(column, stored)})`;
    case 'DateTime':
      return readInstant(column, stored);
    default:
      return family === 'float' || family === 'double' ? sql`CAST(${number} AS ${decimal(size)})` : column;
  }
}

export const mysql: Dialect = {
  name: 'mysql',
  scalesDecimals: false,
  correlatesRecursion: false,
  read,
  sizeOf: (type, stored) =>
    declaredSize(type, stored) ?? { digits: MOST_DIGITS - LARGEST_SCALE - 15, scale: LARGEST_SCALE },
  misfit(column, type, stored) {
    if (type.kind === 'Boolean') return sql`(${column} NOT IN (0, 1))`;
    if (type.kind === 'Date' || type.kind === 'DateTime')
      return sql`(YEAR(${column}) = 0 OR MONTH(${column}) = 0 OR DAY(${column}) = 0)`;
    const isNumeric = ['integer', 'decimal', 'float', 'double'].includes(stored.family);
    return isNumeric && isWider(stored, type) ? hasTooManyDigits(column, type) : undefined;
  },

  typedNull: (type) => (type.kind === 'String' || type.kind === 'enum' ? asText(NULL) : NULL),
  text: (value) => asText(sql`${value}`),
  exactNumber(numeral, size, bound) {
    const type = decimal(size);
    return bound ? sql`CAST(${Sql.numeral(numeral, true)} AS ${type})` : Sql.numeral(numeral);
  },
  double: (numeral, bound) =>
    bound ? asDouble(Sql.numeral(numeral, true)) : Sql.numeral(numeral.includes('e') ? numeral : `${numeral}e0`),
  day: (value) => sql`CAST(${String(value)} AS DATE)`,
  instant: (value) => sql`CAST(${withoutZone(value)} AS DATETIME(6))`,

  // The two servers share no collation that is both binary and blind to padding, but UTF-8's bytes sort by code point.
  exact: asBytes,
  sortable: asBytes,
  asText,
  same: (left, right) => sql`${left} <=> ${right}`,
  notSame: (left, right) => sql`NOT (${left} <=> ${right})`,
  sameInJoin: (left, right) => sql`${left} <=> ${right}`,
  concatenate: (parts) => sql`CONCAT(${list(parts)})`,

  widened: (value, size) => sql`CAST(${value} AS ${decimal(size)})`,
  guarded(value, size) {
    decimal(size);
    return value;
  },
  overflow,
  toDouble: asDouble,
  finite: (value) => value,
  floorOfDouble: (value) =>
    sql`CASE WHEN ABS(${value}) >= 9e18 THEN ${overflow(value)} ELSE CAST(FLOOR(${value}) AS SIGNED) END`,
  quotient: (left, right) => sql`(${left} DIV ${right})`,
  remainder: (left, right) => sql`MOD(${left}, ${right})`,
  decimalAsText(value, size) {
    // With a digit to spare after the point, there is always a point for the trimming to stop at.
    const padded = sql`CAST(${value} AS ${decimal({ ...size, scale: Math.max(1, size.scale) })})`;
    return asText(sql`TRIM(TRAILING '.' FROM TRIM(TRAILING '0' FROM ${padded}))`);
  },
  dayAsText: (value) => asText(sql`DATE_FORMAT(${value}, '%Y-%m-%d')`),
};
