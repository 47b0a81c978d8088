import type { DialectName } from '../../code/dialects.js';
import { type Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import type { Day, Instant } from '../../values/dates.js';
import type { ColumnType } from '../catalog.js';

/** How many digits an exact number can have before the point, and after it. */
export interface Size {
  readonly digits: number;
  readonly scale: number;
}

/** A construct that a dialect can't do exactly. The compiler adds the rule and the place. */
export class Refusal extends Error {}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

/** What differs between databases, beyond single operations. Every result needs no parentheses. */
export interface Dialect {
  readonly name: DialectName;
  /** Whether a Decimal is a whole number of its smallest unit, for want of a decimal type. */
  readonly scalesDecimals: boolean;
  /** Whether a recursive query may mention the rows of the query around it. */
  readonly correlatesRecursion: boolean;

  /** A column's value in the one form that its OCL type has in this dialect. `stored` is known from a live database. */
  read(column: Sql, type: Type, stored: ColumnType | undefined, size: Size): Sql;
  sizeOf(type: Type, stored: ColumnType | undefined): Size;
  /** A test for a value, not NULL, that is not of the type, where the column could hold one. */
  misfit(column: Sql, type: Type, stored: ColumnType, size: Size): Sql | undefined;

  typedNull(type: Type): Sql;
  text(value: string): Sql;
  /** `numeral` is in smallest units where decimals are scaled. */
  exactNumber(numeral: string, size: Size, bound: boolean): Sql;
  double(numeral: string, bound: boolean): Sql;
  day(value: Day): Sql;
  instant(value: Instant): Sql;

  /** A string that is equal only to the same code points, and one that also sorts by them. */
  exact(text: Sql): Sql;
  sortable(text: Sql): Sql;
  /** Undoes `sortable`. */
  asText(value: Sql): Sql;
  /** Equality under which NULL equals NULL, its opposite, and a form of it that a join can hash or index. */
  same(left: Sql, right: Sql): Sql;
  notSame(left: Sql, right: Sql): Sql;
  sameInJoin(left: Sql, right: Sql, type: Type): Sql;
  concatenate(parts: readonly Sql[]): Sql;

  /** A decimal as one of a larger size, where the database would not see to that itself. */
  resized?(value: Sql, size: Size): Sql;
  /** The left operand of exact arithmetic, made wide enough for a result of this size. */
  widened(value: Sql, size: Size): Sql;
  /** The result of exact arithmetic, with an error in place of a silent overflow. */
  guarded(value: Sql, size: Size): Sql;
  /** Raises the error for a number that is too large. */
  overflow(value: Sql): Sql;
  toDouble(value: Sql, size: Size): Sql;
  /** NULL in place of an infinite double. */
  finite(value: Sql): Sql;
  /** The largest Integer that is not above a double. */
  floorOfDouble(value: Sql): Sql;
  quotient(left: Sql, right: Sql): Sql;
  remainder(left: Sql, right: Sql): Sql;
  decimalAsText(value: Sql, size: Size): Sql;
  dayAsText(value: Sql): Sql;
}

const LONGEST_INTEGER = 19;

/** The size that the column or else the model declares. */
export function declaredSize(type: Type, stored: ColumnType | undefined): Size | undefined {
  const isExact = stored?.family === 'integer' || stored?.family === 'decimal';
  const { precision, scale = 0 } =
    isExact && stored.precision !== undefined
      ? stored
      : type.kind === 'Decimal'
        ? type
        : { precision: LONGEST_INTEGER };
  return precision === undefined ? undefined : { digits: precision - scale, scale };
}

/** Whether a decimal column can hold what the type can't. */
export function isWider({ precision, scale = 0 }: ColumnType, type: Type): boolean {
  if (type.kind === 'Integer') return precision === undefined || scale > 0;
  if (type.kind !== 'Decimal' || type.precision === undefined) return false;
  return precision === undefined || scale > (type.scale ?? 0) || precision - scale > type.precision - (type.scale ?? 0);
}

/** For databases with a decimal type: a test for a number with more digits than the type allows. */
export function hasTooManyDigits(value: Sql, type: Type): Sql {
  if (type.kind !== 'Decimal' || type.precision === undefined) return sql`(${value} <> ROUND(${value}))`;
  const { precision, scale = 0 } = type;
  return sql`(${value} <> ROUND(${value}, ${scale}) OR ABS(${value}) >= ${10n ** BigInt(precision - scale)})`;
}

export const withoutZone = (instant: Instant): string => String(instant).replace('T', ' ').replace('Z', '');
