import type { ModelClass } from './metamodel.js';
import { collectionOf, instanceOf, isBottom, isNumber, OCL_ANY, type Type } from './types.js';

const NUMBER_WIDTH = { Integer: 0, Decimal: 1, Real: 2 };

export const isSubclass = (candidate: ModelClass, of: ModelClass): boolean => candidate.ancestors.includes(of);

/** Whether a value of `type` may stand where `expected` is wanted. */
export function conforms(type: Type, expected: Type): boolean {
  if (type.kind === 'OclInvalid' || expected.kind === 'OclAny') return true;
  if (type.kind === 'OclVoid') return expected.kind !== 'OclInvalid';
  if (isNumber(type) && isNumber(expected)) return NUMBER_WIDTH[type.kind] <= NUMBER_WIDTH[expected.kind];
  if (type.kind === 'class' && expected.kind === 'class') return isSubclass(type.class, expected.class);
  if (type.kind === 'enum' && expected.kind === 'enum') return type.enumeration === expected.enumeration;
  if (type.kind === 'collection' && expected.kind === 'collection') {
    return [type.collection, 'Collection'].includes(expected.collection) && conforms(type.element, expected.element);
  }
  if (type.kind === 'tuple' && expected.kind === 'tuple') {
    return pairedParts(type.parts, expected.parts)?.every(([, part, wanted]) => conforms(part, wanted)) ?? false;
  }
  return type.kind === expected.kind;
}

/** Undefined unless both tuple types have the same part names. */
function pairedParts(left: ReadonlyMap<string, Type>, right: ReadonlyMap<string, Type>) {
  const pairs = [...left].flatMap(([name, part]) => {
    const other = right.get(name);
    return other ? [[name, part, other] as const] : [];
  });
  return pairs.length === left.size && pairs.length === right.size ? pairs : undefined;
}

/** The most specific type that both conform to. */
export function commonType(left: Type, right: Type): Type {
  if (left === right) return left;
  if (isBottom(left) || isBottom(right)) return conforms(left, right) ? right : left;
  if (isNumber(left) && isNumber(right)) {
    const { kind } = conforms(left, right) ? right : left;
    if (kind === 'Integer') return { kind, unlimited: left.unlimited || right.unlimited };
    return { kind, mixed: left.kind !== right.kind || left.mixed || right.mixed };
  }
  if (left.kind === 'class' && right.kind === 'class') {
    const shared = left.class.ancestors.find((ancestor) => isSubclass(right.class, ancestor));
    return shared ? instanceOf(shared) : OCL_ANY;
  }
  if (left.kind === 'collection' && right.kind === 'collection') {
    const kind = left.collection === right.collection ? left.collection : 'Collection';
    return collectionOf(kind, commonType(left.element, right.element));
  }
  if (left.kind === 'tuple' && right.kind === 'tuple') {
    const parts = pairedParts(left.parts, right.parts)?.map(([name, a, b]) => [name, commonType(a, b)] as const);
    return parts ? { kind: 'tuple', parts: new Map(parts) } : OCL_ANY;
  }
  return conforms(left, right) ? right : OCL_ANY;
}

/** Whether some value, other than null, has both types. */
export function overlap(left: Type, right: Type): boolean {
  if (conforms(left, right) || conforms(right, left)) return true;
  if (left.kind === 'class' && right.kind === 'class') {
    return left.class.descendants.some((descendant) => isSubclass(descendant, right.class));
  }
  if (left.kind === 'collection' && right.kind === 'collection') {
    const kinds = [left.collection, right.collection];
    return (
      (left.collection === right.collection || kinds.includes('Collection')) && overlap(left.element, right.element)
    );
  }
  if (left.kind === 'tuple' && right.kind === 'tuple') {
    return pairedParts(left.parts, right.parts)?.every(([, a, b]) => overlap(a, b)) ?? false;
  }
  return [left.kind, right.kind].sort().join() === 'String,enum';
}
