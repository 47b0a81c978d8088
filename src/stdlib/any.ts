import { BOOLEAN, collectionOf, isNumber, OCL_ANY, OCL_TYPE, STRING, type Type } from '../model/types.js';
import { Collection } from '../values/collection.js';
import { Day, Instant } from '../values/dates.js';
import { printValue } from '../values/print.js';
import { isKindOf, isTypeOf, runtimeType, widened } from '../values/runtime-type.js';
import { type Element, invalid, TypeValue } from '../values/value.js';
import { operation } from './operation.js';
import { anything, conformingTo, element, returns, typeLiteral } from './signatures.js';
import { BY_THE_COMPILER, everywhere, unsupported } from './translation.js';

const defined = conformingTo<Element>(OCL_ANY);
const typeTest = { notation: 'dot', operands: [defined, typeLiteral], result: returns(BOOLEAN) } as const;

export const denoted = (type: Type): Type => (type.kind === 'OclType' && type.denotes) || OCL_ANY;

/** A cast changes no value, so a number keeps answering type tests as what it is. */
export const castTo = (type: Type): Type =>
  isNumber(type) ? { kind: type.kind, unlimited: type.unlimited, mixed: true } : type;

export const oclIsUndefined = operation({
  name: 'oclIsUndefined',
  notation: 'dot',
  operands: [anything],
  result: returns(BOOLEAN),
  doc: 'Whether it is null or invalid.',
  examples: [
    ['null.oclIsUndefined()', 'true'],
    ['0.oclIsUndefined()', 'false'],
  ],
  evaluate: (value) => value === null || value === invalid,
  sql: BY_THE_COMPILER,
});

export const oclIsInvalid = operation({
  name: 'oclIsInvalid',
  notation: 'dot',
  operands: [anything],
  result: returns(BOOLEAN),
  doc: 'Whether it is invalid.',
  examples: [
    ['(1 / 0).oclIsInvalid()', 'true'],
    ['null.oclIsInvalid()', 'false'],
  ],
  evaluate: (value) => value === invalid,
  sql: BY_THE_COMPILER,
});

export const oclIsKindOf = operation({
  ...typeTest,
  name: 'oclIsKindOf',
  doc: 'Whether it is of the type or of a subtype. Invalid for null.',
  examples: [
    ['1.oclIsKindOf(Real)', 'true'],
    ["'1'.oclIsKindOf(Real)", 'false'],
  ],
  evaluateFor: (known) => (value, wanted) => isKindOf(value, known, wanted.type),
  sql: BY_THE_COMPILER,
});

export const oclIsTypeOf = operation({
  ...typeTest,
  name: 'oclIsTypeOf',
  doc: 'Whether it is of exactly the type. A Decimal also counts as a Real, which it is in standard OCL.',
  examples: [
    ['1.oclIsTypeOf(Real)', 'false'],
    ['1.5.oclIsTypeOf(Real)', 'true'],
  ],
  evaluateFor: (known) => (value, wanted) => isTypeOf(value, known, wanted.type),
  sql: BY_THE_COMPILER,
});

export const oclAsType = operation({
  name: 'oclAsType',
  notation: 'dot',
  operands: [element, typeLiteral],
  result: { label: 'Type', of: (_, type) => castTo(denoted(type)) },
  doc: 'The same value, seen as the type, or invalid if it is not of that kind. Null stays null.',
  examples: [
    ['1.oclAsType(Decimal) + 0.5', '1.5'],
    ['1.oclAsType(String)', 'invalid'],
  ],
  evaluateFor:
    (known) =>
    (value, { type }) => {
      // `*` conforms to Integer and Real, yet is neither of them.
      if (value === Infinity && isNumber(type) && !type.unlimited) return invalid;
      return value === null || isKindOf(value, known, type) ? widened(value, type) : invalid;
    },
  sql: BY_THE_COMPILER,
});

export const oclType = operation({
  name: 'oclType',
  notation: 'dot',
  operands: [element],
  result: returns(OCL_TYPE),
  doc: 'Its type, which can be compared with another.',
  examples: [["'a'.oclType() = String", 'true']],
  evaluateFor: (known) => (value) => new TypeValue(runtimeType(value, known)),
  sql: everywhere(unsupported('a type is no value in SQL; use oclIsTypeOf')),
});

export const oclAsSet = operation({
  name: 'oclAsSet',
  notation: 'dot',
  operands: [element],
  result: { label: 'Set(T)', of: (source) => collectionOf('Set', source) },
  doc: 'A Set of the one value, or an empty Set for null. `->` on a single value does this first.',
  examples: [
    ['1.oclAsSet()', 'Set{1}'],
    ['null.oclAsSet()', 'Set{}'],
  ],
  evaluate: (value) => Collection.ofDistinct('Set', value === null ? [] : [value]),
  sql: BY_THE_COMPILER,
});

export const toText = operation({
  name: 'toString',
  notation: 'dot',
  operands: [defined],
  result: returns(STRING),
  doc: 'The value as text.',
  examples: [
    ['2.50.toString()', "'2.5'"],
    ['true.toString()', "'true'"],
    ["Date('2024-11-05').toString()", "'2024-11-05'"],
  ],
  evaluateFor: (known) => (value) =>
    typeof value === 'string' || value instanceof Day || value instanceof Instant
      ? String(value)
      : printValue(value, known),
  sql: everywhere({ by: 'compiler', limit: 'not of a Real, a DateTime, an object or a collection' }),
});
