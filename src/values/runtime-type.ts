import { commonType, conforms } from '../model/conformance.js';
import * as types from '../model/types.js';
import { Collection } from './collection.js';
import { Day, Instant } from './dates.js';
import { compareExact, type Exact, isExact, isWhole, toReal } from './decimal.js';
import { Instance } from './instance.js';
import { type Element, Tuple } from './value.js';

type Type = types.Type;

const partType = (type: Type, name: string): Type => (type.kind === 'tuple' && type.parts.get(name)) || types.OCL_ANY;

const elementType = (type: Type): Type => (type.kind === 'collection' ? type.element : types.OCL_ANY);

/** `2` and `2.0` are one value, so the static type tells them apart wherever it can. */
function numberType(value: Exact, known: Type): Type {
  if (value === Infinity) return types.UNLIMITED_NATURAL;
  if (types.isNumber(known) && !known.mixed) return { kind: known.kind };
  if (isWhole(value)) return types.INTEGER;
  const isBeyondDecimals = typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return known.kind === 'Real' || isBeyondDecimals ? types.REAL : types.DECIMAL;
}

/** The most specific type of a value whose static type is `known`. */
export function runtimeType(value: Element, known: Type): Type {
  if (value === null) return types.OCL_VOID;
  if (typeof value === 'boolean') return types.BOOLEAN;
  if (typeof value === 'string') return known.kind === 'enum' ? known : types.STRING;
  if (isExact(value)) return numberType(value, known);
  if (value instanceof Instance) return types.instanceOf(value.modelClass);
  if (value instanceof Day) return types.DATE;
  if (value instanceof Instant) return types.DATE_TIME;
  if (value instanceof Tuple) {
    const parts = [...value.parts].map(([name, part]) => [name, runtimeType(part, partType(known, name))] as const);
    return { kind: 'tuple', parts: new Map(parts) };
  }
  if (value instanceof Collection) {
    const widen = (sofar: Type, element: Element) => commonType(sofar, runtimeType(element, elementType(known)));
    return types.collectionOf(value.kind, value.elements.reduce(widen, types.OCL_VOID));
  }
  return types.OCL_TYPE;
}

export function isKindOf(value: Element, known: Type, wanted: Type): boolean {
  if (wanted.kind === 'Integer' && wanted.unlimited && isExact(value) && compareExact(value, 0) < 0) return false;
  if (wanted.kind === 'enum' && known.kind === 'OclAny')
    return wanted.enumeration.literals.some((name) => name === value);
  return conforms(runtimeType(value, known), wanted);
}

export function isTypeOf(value: Element, known: Type, wanted: Type): boolean {
  const actual = runtimeType(value, known);
  // Standard OCL has no Decimal, and its rules expect `0.5` to be a Real.
  const standardName = types.typeName(actual).replace(/\bDecimal\b/g, 'Real');
  return [types.typeName(actual), standardName].includes(types.typeName(wanted));
}

/** Turns numbers into doubles wherever `type` has a Real. */
export function widened(value: Element, type: Type): Element {
  if (isExact(value)) return type.kind === 'Real' ? toReal(value) : value;
  if (value instanceof Tuple) {
    return new Tuple(new Map([...value.parts].map(([name, part]) => [name, widened(part, partType(type, name))])));
  }
  if (!(value instanceof Collection)) return value;
  return Collection.of(
    value.kind,
    value.elements.map((element) => widened(element, elementType(type))),
  );
}
