// What a database will store for a value that a statement gives, where that is beyond doubt.
import type { TransactionalDialect } from '../../code/dialects.js';
import type { ColumnType } from '../../sql/catalog.js';
import { Day, Instant } from '../../values/dates.js';
import { fitsDecimal, isWhole, parseDecimal } from '../../values/decimal.js';
import { type Given, Numeral } from '../statements/given.js';

/** So many digits survive in a double, which is how SQLite keeps a decimal. */
const DIGITS_OF_A_DOUBLE = 15;

const TIME_IN_UTC = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d(?:\.(\d*?)0*)?(Z| ?\+00:?(?:00)?)?$/;

function digitsOf(value: unknown): string | undefined {
  if (value instanceof Numeral) return value.digits;
  if (typeof value === 'number') return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? String(value) : undefined;
  return typeof value === 'bigint' || (typeof value === 'string' && /^-?\d+(?:\.\d+)?$/.test(value))
    ? String(value)
    : undefined;
}

function storedNumber(value: unknown, type: ColumnType, dialect: TransactionalDialect): string | undefined {
  const digits = typeof value === 'boolean' ? String(Number(value)) : digitsOf(value);
  const exact = digits === undefined ? undefined : parseDecimal(digits);
  if (exact === undefined) return undefined;
  const { family, precision, scale = 0, name } = type;
  const fits =
    family === 'double'
      ? !name.includes('(')
      : family !== 'decimal'
        ? isWhole(exact) && !name.startsWith('year') && typeof value !== (name.startsWith('bit') ? 'string' : '')
        : (precision === undefined || fitsDecimal(exact, precision, scale)) &&
          (dialect !== 'sqlite' || String(exact).length <= DIGITS_OF_A_DOUBLE);
  return fits ? String(exact) : undefined;
}

function storedTime(value: unknown, { family, name }: ColumnType, dialect: TransactionalDialect): string | undefined {
  // The driver of PostgreSQL sends a Date in the process's zone, with an offset that only a zoned column heeds.
  const isExactDate =
    value instanceof Date && dialect === 'postgres' && (family === 'zoned' || value.getTimezoneOffset() === 0);
  const text = isExactDate ? String(Instant.of(value)) : value;
  const [matched, fraction = '', zone] = (typeof text === 'string' && TIME_IN_UTC.exec(text)) || [];
  const places = Number(/\((\d)\)/.exec(name)?.[1] ?? (dialect === 'mysql' ? 0 : 6));
  const isInSessionZone = dialect === 'mysql' ? family === 'zoned' || zone !== undefined : family === 'zoned' && !zone;
  return matched && fraction.length <= places && !isInSessionZone ? matched : undefined;
}

/** As text; null for NULL; undefined if the database might round, cut or convert it. */
export function storedValue(
  given: Given | undefined,
  type: ColumnType,
  dialect: TransactionalDialect,
): string | null | undefined {
  if (given?.kind !== 'value') return undefined;
  const { value, isCast } = given;
  if (value === null) return null;
  if (type.literals) return typeof value === 'string' && type.literals.includes(value) ? value : undefined;
  if (isCast) return undefined;
  switch (type.family) {
    case 'text':
      // Spaces that don't fit are dropped without an error.
      return typeof value === 'string' && !/ $|\p{Surrogate}/u.test(value) ? value : undefined;
    case 'textLike':
      return typeof value === 'string' &&
        /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/.test(value) &&
        !/^(?:bp)?char/.test(dialect === 'postgres' ? type.name : '')
        ? value
        : undefined;
    case 'boolean':
    case 'integer':
    case 'decimal':
    case 'double':
      return storedNumber(value, type, dialect);
    case 'date':
      return typeof value === 'string' && Day.parse(value) ? value : undefined;
    case 'timestamp':
    case 'zoned':
      return storedTime(value, type, dialect);
    default:
      return undefined;
  }
}
