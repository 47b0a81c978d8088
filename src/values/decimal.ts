import Big from 'big.js';
import { hash, type ValueObject } from 'immutable';
import { limitExceeded, limitOf, spend } from '../diagnostics/limits.js';
import { noteAllocation } from '../diagnostics/memory.js';

/** A fraction with more digits than a double keeps. */
export class LongDecimal implements ValueObject {
  constructor(private readonly digits: string) {}

  equals(other: unknown): boolean {
    return other instanceof LongDecimal && other.digits === this.digits;
  }

  hashCode(): number {
    return hash(this.digits);
  }

  toString(): string {
    return this.digits;
  }
}

/** A `number` while that is safe, and a `bigint` beyond. */
export type Whole = number | bigint;

/**
 * An Integer or a Decimal. Each has one spelling, so equality and hashing need no conversion: a `number` stands for
 * the shortest decimal that reads back as it, and only what no `number` stands for is a `bigint` or a `LongDecimal`.
 */
export type Exact = Whole | LongDecimal;

/** The exponent is bounded, because the digits that it stands for are written out. */
const NUMERAL = /^[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d{1,4})?$/;

/** No two decimals of fifteen digits share a double. */
export const DISTINCT_IN_A_DOUBLE = 1e15;

const COMMON_SCALE = 1e6;

const LONG_PRODUCT = 100;

const ZERO = 48;
const POINT = 46;

export const isExact = (value: unknown): value is Exact =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof LongDecimal;

export const isWhole = (value: unknown): value is Whole => Number.isSafeInteger(value) || typeof value === 'bigint';

export function wholeOf(value: bigint): Whole {
  const number = Number(value);
  if (!Number.isFinite(number)) {
    const digits = (value.toString(16).length - 2) * Math.log10(16);
    if (digits > limitOf('digits')) tooManyDigits();
    spend(digits);
  }
  return Number.isSafeInteger(number) ? number : value;
}

function tooManyDigits(): never {
  return limitExceeded('digits', `a number would have more than ${limitOf('digits')} digits`);
}

function toBig(value: Exact): Big {
  const big = new Big(String(value));
  spend(big.c.length);
  return big;
}

/** Before and after the point, with the zeros that lie between the point and the first or last other digit. */
const digitsOf = ({ c: { length }, e: exponent }: Big) => Math.max(length, exponent + 1, length - exponent - 1);

function computed(value: Big): Exact {
  if (digitsOf(value) > limitOf('digits')) tooManyDigits();
  noteAllocation(digitsOf(value));
  return fromBig(value);
}

/** By whole numbers, since big.js takes quadratic time. */
function product(left: Big, right: Big): Big {
  const digits = left.c.length + right.c.length;
  if (digits < LONG_PRODUCT) return left.times(right);
  if (Math.max(digitsOf(left), digitsOf(right)) > 2 * limitOf('digits')) tooManyDigits();
  const unitsIn = ({ c, s: sign }: Big) => BigInt(sign) * BigInt(c.join(''));
  return new Big(`${unitsIn(left) * unitsIn(right)}e${left.e + right.e + 2 - digits}`);
}

function fromBig(value: Big): Exact {
  const digits = value.toFixed();
  if (!digits.includes('.')) return wholeOf(BigInt(digits));
  const number = Number(digits);
  return Math.abs(number) <= Number.MAX_SAFE_INTEGER && value.eq(number) ? number : new LongDecimal(digits);
}

/** The value of digits with at most one point, in up to fifteen characters after any minus. NaN for other text. */
export function parseShortNumeral(text: string): number {
  const start = text.startsWith('-') ? 1 : 0;
  if (text.length - start > 15) return Number.NaN;
  let units = 0;
  let digits = 0;
  let divisor = 0;
  for (let index = start; index < text.length; index++) {
    const digit = text.charCodeAt(index) - ZERO;
    if (digit >= 0 && digit <= 9) {
      units = units * 10 + digit;
      divisor *= 10;
      digits++;
    } else if (digit === POINT - ZERO && divisor === 0) divisor = 1;
    else return Number.NaN;
  }
  // Both are exact, so the quotient is the double nearest to the numeral.
  return digits === 0 ? Number.NaN : (start === 0 ? units : 0 - units) / (divisor || 1);
}

/** Undefined unless the text is a numeral. */
export function parseDecimal(text: string): Exact | undefined {
  const short = parseShortNumeral(text);
  if (!Number.isNaN(short)) return short;
  if (!NUMERAL.test(text)) return undefined;
  return fromBig(new Big(text.replace('+', '')));
}

/** All the digits, with no exponent and no trailing zeros. */
export function formatDecimal(value: Exact): string {
  const text = String(value);
  return text.includes('e') ? toBig(value).toFixed() : text;
}

export const toReal = (value: Exact): number => (typeof value === 'number' ? value : Number(String(value)));

export function compareExact(left: Exact, right: Exact): number {
  if (!(left instanceof LongDecimal || right instanceof LongDecimal)) return left < right ? -1 : left > right ? 1 : 0;
  if (left === Infinity || right === Infinity) return left === Infinity ? 1 : -1;
  return toBig(left).cmp(toBig(right));
}

/** The value in units of `1 / scale`, or NaN when that is not a whole number of at most fifteen digits. */
function unitsOf(value: number, scale: number): number {
  const units = Math.round(value * scale);
  return units / scale === value && Math.abs(units) < DISTINCT_IN_A_DOUBLE ? units : Number.NaN;
}

/** The least power of ten that makes the value whole, or NaN past the common scale. */
function scaleOf(value: number): number {
  for (let scale = 1; scale <= COMMON_SCALE; scale *= 10) if (!Number.isNaN(unitsOf(value, scale))) return scale;
  return Number.NaN;
}

export function add(left: Exact, right: Exact): Exact {
  if (typeof left === 'number' && typeof right === 'number') {
    if (Number.isInteger(left) && Number.isInteger(right) && Number.isSafeInteger(left + right)) return left + right;
    const units = unitsOf(left, COMMON_SCALE) + unitsOf(right, COMMON_SCALE);
    if (Math.abs(units) < DISTINCT_IN_A_DOUBLE) return units / COMMON_SCALE;
  }
  return computed(toBig(left).plus(toBig(right)));
}

export function multiply(left: Exact, right: Exact): Exact {
  if (typeof left === 'number' && typeof right === 'number') {
    if (Number.isInteger(left) && Number.isInteger(right) && Number.isSafeInteger(left * right))
      return left * right + 0;
    const leftScale = scaleOf(left);
    const rightScale = scaleOf(right);
    const units = Math.round(left * leftScale) * Math.round(right * rightScale);
    if (Math.abs(units) < DISTINCT_IN_A_DOUBLE) return units / (leftScale * rightScale) + 0;
  }
  return computed(product(toBig(left), toBig(right)));
}

export function negate(value: Exact): Exact {
  if (typeof value === 'number') return 0 - value;
  return typeof value === 'bigint' ? -value : fromBig(toBig(value).neg());
}

export const subtract = (left: Exact, right: Exact): Exact => add(left, negate(right));

export function floor(value: Exact): Whole {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isSafeInteger(Math.floor(value)) ? Math.floor(value) : BigInt(value);
  const [integer = '0'] = String(value).split('.');
  return wholeOf(BigInt(integer) - (integer.startsWith('-') ? 1n : 0n));
}

/** Halves go up, as OCL has it. */
export const round = (value: Exact): Whole =>
  floor(typeof value === 'number' ? Math.round(value) + 0 : add(value, 0.5));

/** Whether the value has no more digits, before and after the point, than `Decimal(precision, scale)`. */
export function fitsDecimal(value: Exact, precision: number, scale: number): boolean {
  const [integer = '', fraction = ''] = formatDecimal(value).replace(/^-?0*/, '').split('.');
  return integer.length <= precision - scale && fraction.length <= scale;
}
