import { commonType, conforms } from '../model/conformance.js';
import {
  BOOLEAN,
  type CollectionKind,
  collectionOf,
  DECIMAL,
  elementOf,
  INTEGER,
  isBottom,
  isOrdered,
  REAL,
  STRING,
  type Type,
  typeName,
} from '../model/types.js';
import type { Collection } from '../values/collection.js';
import type { Day, Instant } from '../values/dates.js';
import type { Exact, Whole } from '../values/decimal.js';
import type { Element, Truth, TypeValue, Value } from '../values/value.js';
import type { Operand, Result } from './operation.js';

function operand<Taken>(label: string, accepts: (type: Type) => boolean): Operand<Taken> {
  return { label, accepts: (type) => isBottom(type) || accepts(type) };
}

export const conformingTo = <Taken>(expected: Type): Operand<Taken> =>
  operand(typeName(expected), (type) => conforms(type, expected));

export const anything: Operand<Value> = { label: 'OclAny', accepts: () => true, admits: 'null or invalid' };
export const element: Operand<Element> = { label: 'T', accepts: () => true, admits: 'null' };
export const truth: Operand<Truth> = { ...conformingTo(BOOLEAN), admits: 'null or invalid' };
export const string = conformingTo<string>(STRING);
export const number: Operand<Exact> = { ...conformingTo<Exact>(REAL), label: 'Number' };
export const integer: Operand<Whole> = { ...conformingTo<Whole>(INTEGER), staysWhole: true };
export const typeLiteral: Operand<TypeValue> = {
  label: 'Type',
  accepts: (type) => type.kind === 'OclType' && type.denotes !== undefined,
};

const isTemporal = ({ kind }: Type) => kind === 'Date' || kind === 'DateTime';

export const temporal = operand<Day | Instant>('Date or DateTime', isTemporal);

export const comparable = operand<Element>(
  'Comparable',
  (type) => conforms(type, REAL) || type.kind === 'String' || isTemporal(type),
);

export const collection = operand<Collection>('Collection(T)', ({ kind }) => kind === 'collection');

export const ordered = operand<Collection>(
  'Ordered(T)',
  (type) => type.kind === 'collection' && isOrdered(type.collection),
);

export const ofKind = (...kinds: CollectionKind[]): Operand<Collection> =>
  operand(
    kinds.map((kind) => `${kind}(T)`).join(' or '),
    (type) => type.kind === 'collection' && kinds.some((kind) => kind === type.collection),
  );

export const collectionWith = ({ label, accepts }: Operand): Operand<Collection> =>
  operand(`Collection(${label})`, (type) => type.kind === 'collection' && accepts(type.element));

export const returns = (type: Type): Result => ({ label: typeName(type), of: () => type });

export const kindOf = (type: Type) => (type.kind === 'collection' ? type.collection : 'Set');

/** The narrowest of Integer, Decimal and Real that holds them all. */
export const widest = (...types: Type[]): Type =>
  [INTEGER, DECIMAL].find((candidate) => types.every((type) => conforms(type, candidate))) ?? REAL;

export const sameAsSource: Result = { label: 'Self', of: (source) => source };

export const anElement: Result = { label: 'T', of: elementOf };

export const asKind = (kind: CollectionKind): Result => ({
  label: `${kind}(T)`,
  of: (source) => collectionOf(kind, elementOf(source)),
});

/** The source's kind, with room for what the operation adds. */
export const sourceWith = (added: (second: Type, third: Type) => Type): Result => ({
  label: 'Self',
  of: (source, second, third) => collectionOf(kindOf(source), commonType(elementOf(source), added(second, third))),
});
