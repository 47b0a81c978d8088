import { NULL, Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { type Dialect, refuse, type Size } from './dialect.js';

/** So many digits fit 64 bits, and so many a double. */
const IN_AN_INTEGER = 18;
const IN_A_DOUBLE = 15;

/** For a Decimal that declares none. A value with more is an error. */
const ASSUMED_SCALE = 6;

const OVERFLOW = sql`abs(-9223372036854775808)`;

const unitOf = ({ scale }: Size) =>
  scale > IN_AN_INTEGER ? refuse(`the result could have more than ${IN_AN_INTEGER} decimals`) : 10n ** BigInt(scale);

const toInteger = (value: Sql) => sql`CAST(${value} AS INTEGER)`;

/** Integer arithmetic goes over to floats when it overflows, and stays there. */
const guarded = (value: Sql, { digits, scale }: Size) =>
  digits + scale <= IN_AN_INTEGER ? value : sql`CASE typeof(${value}) WHEN 'real' THEN ${OVERFLOW} ELSE ${value} END`;

function readDecimal(column: Sql, size: Size): Sql {
  const units = size.scale === 0 ? sql`(${column} + 0)` : sql`(${column} * ${unitOf(size)})`;
  const rounded = toInteger(sql`round${units}`);
  if (size.digits + size.scale <= IN_A_DOUBLE) return rounded;
  return sql`CASE WHEN typeof${units} <> 'real' THEN ${units} WHEN abs${units} < 1e15 THEN ${rounded} ELSE ${OVERFLOW} END`;
}

/** A number is Unix time, in milliseconds from 1973 on and otherwise in seconds, or a Julian day where it could be one. */
const microsecondsInNumber = (column: Sql) =>
  sql`CASE WHEN abs(${column}) >= 1e11 THEN ${toInteger(column)} * 1000 ELSE ${toInteger(sql`round(CASE WHEN ${column} BETWEEN 1721425.5 AND 5373484.5 THEN (${column} - 2440587.5) * 86400 ELSE ${column} END * 1000)`)} * 1000 END`;

/** SQLite's own parser rounds to milliseconds, so the fraction is read apart. */
function readInstant(column: Sql): Sql {
  const seconds = sql`strftime('%s', substr(${column}, 1, 19) || ltrim(substr(${column}, 20), '.0123456789'))`;
  const fraction = sql`CASE substr(${column}, 20, 1) WHEN '.' THEN ${toInteger(sql`round(substr(${column}, 20, 7) * 1e6)`)} ELSE 0 END`;
  return sql`CASE typeof(${column}) WHEN 'text' THEN ${seconds} * 1000000 + ${fraction} ELSE ${microsecondsInNumber(column)} END`;
}

function read(column: Sql, type: Type, stored: ColumnType | undefined, size: Size): Sql {
  switch (type.kind) {
    case 'String':
    case 'enum':
      // A column of another affinity would turn '1' into 1 before comparing.
      return !stored || stored.family === 'text' ? column : sql`CAST(${column} AS TEXT)`;
    case 'Integer':
      return !stored || stored.family === 'integer' ? column : toInteger(column);
    case 'Decimal':
      return readDecimal(column, size);
    case 'Real':
      return sql`CAST(${column} AS REAL)`;
    case 'Date':
      return sql`CASE typeof(${column}) WHEN 'text' THEN date(${column}) ELSE date(${microsecondsInNumber(column)} / 1e6, 'unixepoch') END`;
    case 'DateTime':
      return readInstant(column);
    default:
      return column;
  }
}

/** Text that is a numeral is equal to what it is cast to, since the comparison converts it. */
const isNoNumber = (column: Sql) => sql`CAST(${column} AS NUMERIC) <> ${column}`;

function misfit(column: Sql, type: Type, stored: ColumnType, size: Size): Sql | undefined {
  switch (type.kind) {
    case 'Boolean':
      return sql`(${column} NOT IN (0, 1) OR typeof(${column}) = 'text')`;
    case 'Integer':
      return stored.family === 'integer'
        ? sql`(typeof(${column}) <> 'integer')`
        : sql`(${toInteger(column)} <> ${column})`;
    case 'Real':
      return sql`(${isNoNumber(column)} OR abs(${column}) = 9e999)`;
    case 'Decimal': {
      // Arithmetic in SQL leaves noise in the last bits, which is no digit.
      const units = sql`${column} * ${unitOf(size)}`;
      const hasMoreDecimals = sql`abs(${units} - round(${units})) > 1e-6 + abs(${units}) * 1e-15`;
      if (type.precision === undefined) return sql`(${isNoNumber(column)} OR ${hasMoreDecimals})`;
      return sql`(${isNoNumber(column)} OR ${hasMoreDecimals} OR abs(${column}) >= ${10n ** BigInt(size.digits)})`;
    }
    case 'Date':
    case 'DateTime': {
      const day = sql`substr(${column}, 1, 10)`;
      const isBadText = sql`date(${day}, '+0 days') IS NOT ${day} OR ${read(column, type, stored, size)} IS NULL`;
      return sql`CASE typeof(${column}) WHEN 'text' THEN ${isBadText} WHEN 'blob' THEN 1 ELSE abs(${column}) > 253402300799999 END`;
    }
    default:
      return undefined;
  }
}

const inBinary = (text: Sql) => sql`(${text} COLLATE BINARY)`;

export const sqlite: Dialect = {
  name: 'sqlite',
  scalesDecimals: true,
  correlatesRecursion: true,
  read,
  misfit,
  // A column's declared precision binds nothing here, so only the model's counts.
  sizeOf(type) {
    if (type.kind !== 'Decimal') return { digits: IN_AN_INTEGER + 1, scale: 0 };
    const { precision, scale = 0 } = type;
    return precision === undefined
      ? { digits: IN_AN_INTEGER + 1, scale: ASSUMED_SCALE }
      : { digits: precision - scale, scale };
  },

  typedNull: () => NULL,
  text: (value) => (value.includes('\0') ? refuse('its string functions stop at U+0000') : sql`${value}`),
  exactNumber(numeral, size, bound) {
    unitOf(size);
    if (BigInt.asIntN(64, BigInt(numeral)) !== BigInt(numeral)) refuse('this number has more digits than 64 bits hold');
    return bound ? toInteger(Sql.numeral(numeral, true)) : Sql.numeral(numeral);
  },
  double: (numeral, bound) =>
    bound
      ? sql`CAST(${Sql.numeral(numeral, true)} AS REAL)`
      : Sql.numeral(/[.e]/.test(numeral) ? numeral : `${numeral}.0`),
  day: (value) => sql`${String(value)}`,
  instant: (value) => Sql.numeral(String(value.count)),

  exact: inBinary,
  sortable: inBinary,
  asText: (value) => value,
  same: (left, right) => sql`${left} IS ${right}`,
  notSame: (left, right) => sql`${left} IS NOT ${right}`,
  sameInJoin: (left, right) => sql`${left} IS ${right}`,
  concatenate: (parts) => sql`(${Sql.join(parts, sql` || `)})`,

  widened: (value) => value,
  guarded,
  overflow: () => OVERFLOW,
  toDouble(value, size) {
    if (size.scale === 0) return sql`CAST(${value} AS REAL)`;
    const quotient = sql`(${value} / ${Sql.numeral(`1e${size.scale}`)})`;
    // Units that a double can't hold would be rounded twice.
    return size.digits + size.scale <= IN_A_DOUBLE
      ? quotient
      : sql`CASE WHEN abs(${value}) > 9007199254740992 THEN ${OVERFLOW} ELSE ${quotient} END`;
  },
  finite: (value) => sql`NULLIF(NULLIF(${value}, 9e999), -9e999)`,
  floorOfDouble: (value) =>
    sql`CASE WHEN abs(${value}) >= 9e18 THEN ${OVERFLOW} ELSE ${toInteger(value)} - (${value} < ${toInteger(value)}) END`,
  quotient: (left, right) => sql`(${left} / ${right})`,
  remainder: (left, right) => sql`(${left} % ${right})`,
  decimalAsText(value, size) {
    if (size.scale === 0) return sql`CAST(${value} AS TEXT)`;
    const unit = unitOf(size);
    const fraction = sql`rtrim('.' || substr(abs(${value}) % ${unit} + ${unit}, 2), '0')`;
    return sql`(CASE WHEN ${value} < 0 THEN '-' ELSE '' END || (abs(${value}) / ${unit}) || rtrim(${fraction}, '.'))`;
  },
  dayAsText: (value) => value,
};
