import { limitExceeded, limitOf } from '../../diagnostics/limits.js';
import { suggest } from '../../diagnostics/suggest.js';
import type { Property } from '../../model/metamodel.js';
import { type NumberType, type Type, typeName } from '../../model/types.js';
import { Collection } from '../../values/collection.js';
import { Day, Instant, MILLISECONDS_A_DAY } from '../../values/dates.js';
import { type Exact, fitsDecimal, isWhole, LongDecimal, parseDecimal, toReal, wholeOf } from '../../values/decimal.js';
import { printBriefly } from '../../values/print.js';
import type { Element } from '../../values/value.js';

/** Why a JavaScript value is not of the type that the model gives it. */
export class Misfit {
  constructor(readonly problem: string) {}
}

export const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

export const isList = (value: unknown): value is Iterable<unknown> =>
  Array.isArray(value) || (isObject(value) && Symbol.iterator in value && !(value instanceof Map));

/** What every object inherits, such as `constructor`, is no value of the user's. */
export function storedUnder(object: object, key: string): unknown {
  const value = (object as Record<string, unknown>)[key];
  if ((typeof value !== 'function' && key !== '__proto__') || Object.hasOwn(object, key)) return value;
  if (!(key in Object.prototype)) return value;
  for (
    let holder = Object.getPrototypeOf(object);
    holder && Object.getPrototypeOf(holder);
    holder = Object.getPrototypeOf(holder)
  ) {
    const getter = Object.getOwnPropertyDescriptor(holder, key)?.get;
    if (getter) return getter.call(object);
  }
  return undefined;
}

export function describe(value: unknown): string {
  if (typeof value === 'string') return printBriefly(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? 'an invalid date' : value.toISOString();
  if (isList(value)) return 'a list';
  if (isObject(value)) return value instanceof LongDecimal ? String(value) : 'an object';
  return typeof value === 'function' ? 'a function' : String(value);
}

export const misfit = (value: unknown, wanted: string, hint?: string): Misfit =>
  new Misfit(`is ${describe(value)}, but must be ${wanted}${hint ? `; ${hint}` : ''}`);

/** Numbers also come as bigints, numeric strings and the objects of decimal libraries. */
function exactOf(value: unknown): Exact | undefined {
  if (typeof value === 'number')
    return Math.abs(value) <= Number.MAX_SAFE_INTEGER ? value + 0 : parseDecimal(String(value));
  if (typeof value === 'bigint') return wholeOf(value);
  if (typeof value === 'string') return parseDecimal(value);
  const hasOwnText = isObject(value) && !isList(value) && typeof value.toString === 'function';
  return hasOwnText ? parseDecimal(String(value.toString())) : undefined;
}

function readNumber(value: unknown, type: NumberType): Element | Misfit {
  const exact = exactOf(value);
  if (type.kind === 'Integer') {
    if (type.unlimited && (value === '*' || value === Infinity)) return Infinity;
    return isWhole(exact) ? exact : misfit(value, 'an Integer');
  }
  if (exact === undefined) return misfit(value, 'a number');
  if (type.kind === 'Real')
    return Number.isFinite(toReal(exact)) ? toReal(exact) : misfit(value, 'within the range of a Real');
  const { precision, scale = 0 } = type;
  if (precision === undefined || fitsDecimal(exact, precision, scale)) return exact;
  return new Misfit(`is ${exact}, which has more digits than Decimal(${precision},${scale}) holds`);
}

/** Drivers give a calendar day as midnight, some in UTC and some in the local zone. */
function dayOf(date: Date): Day | undefined {
  const days = date.getTime() / MILLISECONDS_A_DAY;
  if (Number.isInteger(days)) return Day.at(days);
  const isLocalMidnight = date.getHours() + date.getMinutes() + date.getSeconds() + date.getMilliseconds() === 0;
  return Instant.of(
    isLocalMidnight ? new Date(date.getTime() + 12 * 3_600_000 - date.getTimezoneOffset() * 60_000) : date,
  )?.day;
}

export function readDay(value: unknown): Day | undefined {
  if (value instanceof Date) return dayOf(value);
  if (typeof value !== 'string') return undefined;
  const day = Day.parse(value);
  if (day) return day;
  const instant = Instant.parse(value);
  return instant?.equals(instant.day.midnight) ? instant.day : undefined;
}

export function readInstant(value: unknown): Instant | undefined {
  if (value instanceof Date) return Instant.of(value);
  return typeof value === 'string' ? Instant.parse(value) : undefined;
}

function readAnything(value: unknown, depth: number): Element | Misfit {
  if (value === null || value === undefined) return null;
  if (typeof value === 'string' || typeof value === 'boolean') return value;
  if (isList(value) && depth > 0) return readElements(value, 'Sequence', (each) => readAnything(each, depth - 1));
  // A structure without a class has no properties that a rule could read, so its text stands for it.
  return readInstant(value) ?? exactOf(value) ?? (isObject(value) ? textOfStructure(value) : misfit(value, 'data'));
}

function textOfStructure(value: object): string | Misfit {
  const open: unknown[] = [];
  try {
    return JSON.stringify(value, function (this: unknown, _, part) {
      while (open.length > 0 && open.at(-1) !== this) open.pop();
      if (typeof part === 'bigint' || part instanceof LongDecimal) return String(part);
      if (isObject(part) && open.push(part) > limitOf('dataNesting'))
        limitExceeded('dataNesting', `a value is nested more than ${limitOf('dataNesting')} levels deep`);
      return part;
    });
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return misfit(value, 'data without cycles');
  }
}

function readElements(list: Iterable<unknown>, kind: Collection['kind'], read: (each: unknown) => Element | Misfit) {
  const elements: Element[] = [];
  for (const each of list) {
    const element = read(each);
    if (element instanceof Misfit) return new Misfit(`has at position ${elements.length + 1} what ${element.problem}`);
    elements.push(element);
  }
  return Collection.of(kind, elements);
}

const DEEPEST_UNTYPED_LIST = 32;

/** A JavaScript value, which is neither null nor undefined, as a value of a type that is not a class. */
export function readValue(value: unknown, type: Type, nullElements = false): Element | Misfit {
  switch (type.kind) {
    case 'Boolean':
      return typeof value === 'boolean' ? value : misfit(value, 'true or false');
    case 'String':
      return typeof value === 'string' ? value : misfit(value, 'a String');
    case 'Integer':
    case 'Decimal':
    case 'Real':
      return readNumber(value, type);
    case 'Date':
      return readDay(value) ?? misfit(value, 'a Date of the form YYYY-MM-DD');
    case 'DateTime':
      return readInstant(value) ?? misfit(value, 'a DateTime of the form YYYY-MM-DDThh:mm:ssZ');
    case 'enum': {
      const { name, literals, byStoredText } = type.enumeration;
      if (typeof value === 'string' && literals.includes(value)) return value;
      if (typeof value === 'string' && byStoredText?.has(value)) return byStoredText.get(value) ?? value;
      return misfit(value, `a value of ${name}`, suggest(typeof value === 'string' ? value : '', literals));
    }
    case 'collection': {
      if (!isList(value)) return misfit(value, 'a list');
      const read = (each: unknown) => {
        if (each !== null && each !== undefined) return readValue(each, type.element, nullElements);
        return nullElements ? null : new Misfit('is null');
      };
      return readElements(value, type.collection === 'Collection' ? 'Sequence' : type.collection, read);
    }
    case 'OclAny':
      return readAnything(value, DEEPEST_UNTYPED_LIST);
    default:
      return misfit(
        value,
        type.kind === 'OclVoid' ? 'null, as long as the model gives it no other type' : typeName(type),
      );
  }
}

export const isBounded = ({ min, max }: Property): boolean => Boolean(min) || max !== undefined;

export function outOfBounds({ min = 0, max = Infinity }: Property, size: number): string | undefined {
  if (size >= min && size <= max) return undefined;
  return `has ${size} element${size === 1 ? '' : 's'}, but must have ${size < min ? `at least ${min}` : `at most ${max}`}`;
}
