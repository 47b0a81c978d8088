import { Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { type Dialect, declaredSize, hasTooManyDigits, isWider, refuse, withoutZone } from './dialect.js';

const TEXT = sql`text`;
const NUMERIC = sql`numeric`;
const DOUBLE = sql`double precision`;

const TYPES: Partial<Record<Type['kind'], Sql>> = {
  Boolean: sql`boolean`,
  Integer: NUMERIC,
  Decimal: NUMERIC,
  Real: DOUBLE,
  Date: sql`date`,
  DateTime: sql`timestamp`,
};

const cast = (value: Sql, type: Sql) => sql`CAST(${value} AS ${type})`;
const inCodePoints = (text: Sql) => sql`(${text} COLLATE "C")`;

function readInstant(column: Sql, stored: ColumnType | undefined): Sql {
  if (stored?.family === 'zoned') return sql`(${column} AT TIME ZONE 'UTC')`;
  if (stored) return stored.family === 'date' ? cast(column, sql`timestamp`) : column;
  // Right for a column with a time zone and for one without, whatever the session's zone.
  return sql`(TIMESTAMP '1970-01-01' + (${column} - '1970-01-01 00:00:00+00'))`;
}

function read(column: Sql, type: Type, stored: ColumnType | undefined): Sql {
  const family = stored?.family;
  // By way of its shortest text, a float is the number that was written to it.
  const number =
    family === 'float' || (family === 'double' && type.kind !== 'Real') ? cast(cast(column, TEXT), NUMERIC) : column;
  switch (type.kind) {
    case 'String':
    case 'enum':
      // Two collations of their own would clash, however exact each is.
      return family === 'text' && stored?.comparesExactly && (stored.collation ?? 'default') === 'default'
        ? column
        : inCodePoints(cast(column, TEXT));
    case 'Real':
      return family === 'double' ? column : cast(number, DOUBLE);
    case 'Boolean':
      return family === 'integer' ? sql`(${column} <> 0)` : column;
    case 'Date':
      return !family || family === 'date' ? column : cast(readInstant(column, stored), sql`date`);
    case 'DateTime':
      return readInstant(column, stored);
    default:
      return number;
  }
}

export const postgres: Dialect = {
  name: 'postgres',
  scalesDecimals: false,
  correlatesRecursion: true,
  read,
  sizeOf: (type, stored) =>
    (stored?.family === 'integer' && declaredSize(type, stored)) || {
      digits: 1000,
      scale: type.kind === 'Integer' ? 0 : 1000,
    },
  misfit(column, type, stored) {
    const { family } = stored;
    const value = read(column, type, stored);
    if (type.kind === 'Boolean') return family === 'integer' ? sql`(${column} NOT IN (0, 1))` : undefined;
    if (type.kind === 'Date' || type.kind === 'DateTime')
      return sql`(${value} NOT BETWEEN '0001-01-01' AND '9999-12-31 23:59:59.999999')`;
    if (!['integer', 'decimal', 'float', 'double'].includes(family) || type.kind === 'String') return undefined;
    const isNoNumber = family === 'integer' ? undefined : sql`${column} IN ('NaN', 'Infinity', '-Infinity')`;
    if (!isWider(stored, type)) return isNoNumber && sql`(${isNoNumber})`;
    return sql`(${isNoNumber ?? sql`FALSE`} OR ${hasTooManyDigits(cast(value, NUMERIC), type)})`;
  },

  typedNull: (type) => cast(sql`NULL`, TYPES[type.kind] ?? TEXT),
  text: (value) => (value.includes('\0') ? refuse('its strings cannot hold U+0000') : cast(sql`${value}`, TEXT)),
  exactNumber: (numeral, _, bound) => (bound ? cast(Sql.numeral(numeral, true), NUMERIC) : Sql.numeral(numeral)),
  double: (numeral, bound) => cast(Sql.numeral(numeral, bound), DOUBLE),
  day: (value) => cast(sql`${String(value)}`, sql`date`),
  instant: (value) => cast(sql`${withoutZone(value)}`, sql`timestamp`),

  exact: (text) => text,
  sortable: inCodePoints,
  asText: (value) => value,
  same: (left, right) => sql`${left} IS NOT DISTINCT FROM ${right}`,
  notSame: (left, right) => sql`${left} IS DISTINCT FROM ${right}`,
  // Arrays compare their NULLs as equal, and unlike IS NOT DISTINCT FROM they can be hashed.
  sameInJoin: (left, right, type) =>
    Sql.join(
      [left, right].map((side) => sql`ARRAY[${cast(side, TYPES[type.kind] ?? TEXT)}]`),
      sql` = `,
    ),
  concatenate: (parts) => sql`(${Sql.join(parts, sql` || `)})`,

  widened: (value, { digits, scale }) => cast(value, scale === 0 && digits <= 18 ? sql`bigint` : NUMERIC),
  guarded: (value) => value,
  overflow: (value) => sql`(9223372036854775807 + CAST(${value} IS NOT NULL AS integer))`,
  toDouble: (value) => cast(value, DOUBLE),
  finite: (value) => value,
  floorOfDouble: (value) => cast(sql`floor(${value})`, sql`bigint`),
  quotient: (left, right) => sql`div(${left}, ${right})`,
  remainder: (left, right) => sql`mod(${left}, ${right})`,
  decimalAsText: (value) => cast(sql`trim_scale(${value})`, TEXT),
  dayAsText: (value) => sql`to_char(${cast(value, sql`timestamp`)}, 'YYYY-MM-DD')`,
};
