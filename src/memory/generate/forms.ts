// In generated code an object is the user's own and a collection is an array. All else is as the interpreter has it.
import { type CollectionKind, isBottom, type Type, typeName } from '../../model/types.js';
import { Collection } from '../../values/collection.js';
import { Instance } from '../../values/instance.js';
import { remember } from '../../values/remember.js';
import { type Element, invalid, type Value } from '../../values/value.js';
import type { Run } from '../run.js';
import { WORTH_KEEPING } from '../store/links.js';

export type ArrayType = Type & { readonly kind: 'collection'; readonly collection: CollectionKind };

export const isArray = (type: Type): type is ArrayType =>
  type.kind === 'collection' && type.collection !== 'Collection';

export const needsBoxing = (type: Type): boolean => type.kind === 'class' || isArray(type);

export function haveSameForm(from: Type, to: Type): boolean {
  if (isArray(from) && isArray(to)) return haveSameForm(from.element, to.element);
  return isBottom(from) || (from.kind === 'class' && to.kind === 'class') || (!needsBoxing(from) && !needsBoxing(to));
}

export function box(run: Run, value: unknown, type: Type): Value {
  if (value === null || value === invalid) return value;
  if (type.kind === 'class') return run.store.population.instance(value as object, type.class);
  if (!isArray(type)) return value as Value;
  const array = value as readonly Element[];
  const make = () =>
    Collection.ofDistinct(
      type.collection,
      needsBoxing(type.element) ? array.map((each) => box(run, each, type.element) as Element) : array,
    );
  return array.length < WORTH_KEEPING ? make() : run.boxed(array, make, typeName(type));
}

const unboxedArrays = new WeakMap<Collection, Map<string, unknown[]>>();

export function unbox(run: Run, value: Value, type: Type): unknown {
  if (type.kind === 'class' && value instanceof Instance) {
    run.store.population.listing.meet(value.object, value.modelClass);
    return value.object;
  }
  if (!isArray(type) || !(value instanceof Collection)) return value;
  const make = () => value.elements.toArray().map((each) => unbox(run, each, type.element));
  return value.size < WORTH_KEEPING
    ? make()
    : remember(
        remember(unboxedArrays, value, () => new Map()),
        typeName(type),
        make,
      );
}
