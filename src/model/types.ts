import type { Enumeration, ModelClass } from './metamodel.js';

export type CollectionKind = 'Set' | 'Bag' | 'Sequence' | 'OrderedSet';

export interface CollectionType {
  readonly kind: 'collection';
  readonly collection: CollectionKind | 'Collection';
  readonly element: Type;
}

export interface NumberType {
  readonly kind: 'Integer' | 'Decimal' | 'Real';
  /** Of a declared `Decimal(p,s)`. */
  readonly precision?: number;
  readonly scale?: number;
  /** An Integer type that is OCL's UnlimitedNatural. */
  readonly unlimited?: boolean;
  /** Holds numbers of narrower types too, as the elements of `Set{1, 2.5}` do, so a type test looks at the value. */
  readonly mixed?: boolean;
}

export type Type =
  | { readonly kind: 'Boolean' | 'String' | 'Date' | 'DateTime' | 'OclVoid' | 'OclInvalid' }
  /** `unsupported` marks a column that no rule may read. */
  | { readonly kind: 'OclAny'; readonly unsupported?: boolean }
  /** The type of a type. `denotes` is known where the type is written out. */
  | { readonly kind: 'OclType'; readonly denotes?: Type }
  | NumberType
  | { readonly kind: 'enum'; readonly enumeration: Enumeration }
  | { readonly kind: 'class'; readonly class: ModelClass }
  | CollectionType
  | { readonly kind: 'tuple'; readonly parts: ReadonlyMap<string, Type> };

export const BOOLEAN: Type = { kind: 'Boolean' };
export const INTEGER: Type = { kind: 'Integer' };
export const UNLIMITED_NATURAL: Type = { kind: 'Integer', unlimited: true };
export const DECIMAL: Type = { kind: 'Decimal' };
export const REAL: Type = { kind: 'Real' };
export const STRING: Type = { kind: 'String' };
export const DATE: Type = { kind: 'Date' };
export const DATE_TIME: Type = { kind: 'DateTime' };
export const OCL_ANY: Type = { kind: 'OclAny' };
export const UNSUPPORTED: Type = { kind: 'OclAny', unsupported: true };
export const OCL_VOID: Type = { kind: 'OclVoid' };
export const OCL_INVALID: Type = { kind: 'OclInvalid' };
export const OCL_TYPE: Type = { kind: 'OclType' };

export const collectionOf = (collection: CollectionType['collection'], element: Type): CollectionType => ({
  kind: 'collection',
  collection,
  element,
});

export const instanceOf = (modelClass: ModelClass): Type => ({ kind: 'class', class: modelClass });

export function typeName(type: Type): string {
  switch (type.kind) {
    case 'enum':
      return type.enumeration.name;
    case 'class':
      return type.class.name;
    case 'collection':
      return `${type.collection}(${typeName(type.element)})`;
    case 'tuple': {
      const parts = [...type.parts].map(([name, part]) => `${name} : ${typeName(part)}`);
      return `Tuple(${parts.sort().join(', ')})`;
    }
    case 'Integer':
      return type.unlimited ? 'UnlimitedNatural' : 'Integer';
    case 'OclAny':
      return type.unsupported ? 'Unsupported' : 'OclAny';
    default:
      return type.kind;
  }
}

export const BUILT_IN_TYPES: ReadonlyMap<string, Type> = new Map(
  [
    BOOLEAN,
    INTEGER,
    UNLIMITED_NATURAL,
    DECIMAL,
    REAL,
    STRING,
    DATE,
    DATE_TIME,
    OCL_ANY,
    OCL_VOID,
    OCL_INVALID,
    OCL_TYPE,
  ].map((type) => [typeName(type), type]),
);

export const isNumber = (type: Type): type is NumberType =>
  type.kind === 'Integer' || type.kind === 'Decimal' || type.kind === 'Real';

/** The types of `null` and `invalid`, which conform to every other. */
export const isBottom = (type: Type): boolean => type.kind === 'OclVoid' || type.kind === 'OclInvalid';

export const isOrdered = (kind: CollectionType['collection']): boolean => kind === 'Sequence' || kind === 'OrderedSet';

export const isUnique = (kind: CollectionType['collection']): boolean => kind === 'Set' || kind === 'OrderedSet';

/** A collection's element type; any other type is its own. */
export const elementOf = (type: Type): Type => (type.kind === 'collection' ? type.element : type);

export const innermostOf = (type: Type): Type => (type.kind === 'collection' ? innermostOf(type.element) : type);
