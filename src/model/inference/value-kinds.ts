/** Kinds of value, as bits, so that the kinds seen under one key add up to one number. */
export const Kind = {
  null: 1 << 0,
  boolean: 1 << 1,
  integer: 1 << 2,
  /** A number with at most six decimals. */
  decimal: 1 << 3,
  /** A decimal object, whose digits a Real would lose. */
  exact: 1 << 4,
  real: 1 << 5,
  notFinite: 1 << 6,
  string: 1 << 7,
  dayText: 1 << 8,
  instantText: 1 << 9,
  dateObject: 1 << 10,
  object: 1 << 11,
  array: 1 << 12,
  set: 1 << 13,
  /** Something that no type describes, such as a Map or a Buffer. */
  opaque: 1 << 14,
} as const;

export const COLLECTIONS = Kind.array | Kind.set;
const NUMBERS = Kind.integer | Kind.decimal | Kind.exact | Kind.real | Kind.notFinite;
const TEXTS = Kind.string | Kind.dayText | Kind.instantText;
export const ID_VALUES = NUMBERS | TEXTS | Kind.dateObject;

/** Whether every kind but null is among the allowed ones. */
export const onlyKinds = (kinds: number, allowed: number): boolean => (kinds & ~(allowed | Kind.null)) === 0;

const ISO_DATE =
  /^\d{4}-\d\d-\d\d(?:[Tt ](?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)? ?(?:[Zz]|[-+](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?)?$/;
const DAYS_IN_MONTH = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];

const twoDigits = (text: string, at: number): number => (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;

function kindOfText(text: string): number {
  if (!ISO_DATE.test(text)) return Kind.string;
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const isLeapYear = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const lastDay = month === 2 && isLeapYear ? 29 : (DAYS_IN_MONTH[month] ?? 0);
  if (year === 0 || day === 0 || day > lastDay) return Kind.string;
  return text.length === 10 ? Kind.dayText : Kind.instantText;
}

function kindOfNumber(value: number): number {
  if (Number.isSafeInteger(value)) return Kind.integer;
  if (!Number.isFinite(value)) return Kind.notFinite;
  if (Number.isInteger(value)) return Kind.real;
  // Scaling is much faster than printing, but exact only while the product is a safe integer.
  const rounded = Math.abs(value) < 1e9 ? Math.round(value * 1e6) / 1e6 : Number(value.toFixed(6));
  return rounded === value ? Kind.decimal : Kind.real;
}

export function isPlainObject(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** Decimal libraries have no class in common, but they all print as a numeral. An entity that prints its id isn't one. */
function isDecimalObject(value: object): boolean {
  if (typeof value.toString !== 'function' || 'id' in value) return false;
  return /^-?\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i.test(value.toString());
}

function kindOfObject(value: object): number {
  if (Array.isArray(value)) return Kind.array;
  if (isPlainObject(value)) return Kind.object;
  if (value instanceof Date) return Kind.dateObject;
  if (value instanceof Set) return Kind.set;
  const isOpaque = value instanceof Map || value instanceof Promise || value instanceof RegExp;
  if (isOpaque || value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return Kind.opaque;
  return isDecimalObject(value) ? Kind.exact : Kind.object;
}

/** Functions and symbols are no data, and have no kind. `seen` spares looking for dates among plain strings. */
export function kindOf(value: unknown, seen = 0): number {
  if (typeof value === 'number') return kindOfNumber(value);
  if (typeof value === 'string') return seen & Kind.string ? Kind.string : kindOfText(value);
  if (value === null || value === undefined) return Kind.null;
  if (typeof value === 'object') return kindOfObject(value);
  if (typeof value === 'boolean') return Kind.boolean;
  return typeof value === 'bigint' ? Kind.integer : 0;
}

/** The narrowest built-in type that holds values of all these kinds. */
export function typeOfKinds(kinds: number): string {
  if (onlyKinds(kinds, 0)) return 'OclVoid';
  if (onlyKinds(kinds, Kind.boolean)) return 'Boolean';
  if (onlyKinds(kinds, Kind.integer)) return 'Integer';
  if (onlyKinds(kinds, NUMBERS)) {
    const isReal = kinds & Kind.notFinite || (kinds & Kind.real && !(kinds & Kind.exact));
    return isReal ? 'Real' : 'Decimal';
  }
  if (onlyKinds(kinds, Kind.dayText)) return 'Date';
  if (onlyKinds(kinds, Kind.dayText | Kind.instantText | Kind.dateObject)) return 'DateTime';
  return onlyKinds(kinds, TEXTS) ? 'String' : 'OclAny';
}
