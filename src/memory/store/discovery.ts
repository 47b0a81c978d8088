import { limitExceeded, limitOf } from '../../diagnostics/limits.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import { remember } from '../../values/remember.js';
import { isNestedObject } from './ids.js';
import { asObject, type Listing, shareObjects } from './listing.js';
import { isList, storedUnder } from './scalars.js';

export type Reference = Property & { readonly target: ModelClass };

export const isReference = (property: Property): property is Reference => property.target !== undefined;

export const referencesIn = (model: Metamodel): Reference[] => [
  ...new Set([...model.classes.values()].flatMap(({ properties }) => [...properties.values()].filter(isReference))),
];

const routesTowards = new WeakMap<ModelClass, readonly Reference[]>();

/** The references from which a walk can get to objects of the class. */
export function referencesTowards(wanted: ModelClass, model: Metamodel): readonly Reference[] {
  return remember(routesTowards, wanted, () => findReferencesTowards(wanted, model));
}

function findReferencesTowards(wanted: ModelClass, model: Metamodel): Reference[] {
  const all = referencesIn(model);
  const useful = new Set(all.filter(({ target }) => shareObjects(target, wanted)));
  for (const { owner } of useful)
    for (const reference of all) if (shareObjects(reference.target, owner)) useful.add(reference);
  return [...useful];
}

/** Objects nest to any depth, but getters can make new ones without end. */
export function admitNested(count: number): void {
  if (count <= limitOf('collectionSize')) return;
  const hint = 'if a getter makes a new object each time, give the class an id';
  limitExceeded(
    'collectionSize',
    `more than ${limitOf('collectionSize')} objects are nested in others`,
    undefined,
    hint,
  );
}

/**
 * Walks from the starts along the references, without recursion, and shows `isNew` each nested object in the order of
 * the data. The walk goes on from those that it accepts.
 */
export function walkNested(
  starts: Iterable<readonly [ModelClass, readonly object[]]>,
  references: readonly Reference[],
  listing: Listing,
  isNew: (object: object, modelClass: ModelClass) => boolean,
): void {
  const routes = new Map<ModelClass, Reference[]>();
  const routesFrom = (modelClass: ModelClass) => {
    const found =
      routes.get(modelClass) ??
      references.filter(({ owner, name }) => modelClass.ancestors.includes(owner) && modelClass.properties.has(name));
    routes.set(modelClass, found);
    return found;
  };
  const pending: [object, Reference[]][] = [];
  const meet = (value: unknown, target: ModelClass) => {
    if (!isNestedObject(value)) return;
    const own = listing.meet(value, target);
    if (isNew(value, own) && routesFrom(own).length > 0) admitNested(pending.push([value, routesFrom(own)]));
  };
  const leave = (object: object, ways: readonly Reference[]) => {
    for (let index = 0; index < ways.length; index++) {
      const { key, type, target } = ways[index] as Reference;
      const stored = storedUnder(object, key);
      if (stored === undefined) continue;
      if (type.kind !== 'collection') meet(stored, target);
      else if (isList(stored)) for (const each of stored) meet(each, target);
    }
  };
  for (const [declared, objects] of starts) {
    if (!declared.descendants.some((descendant) => routesFrom(descendant).length > 0)) continue;
    const routesOfAll = declared.descendants.length === 1 ? routesFrom(declared) : undefined;
    for (let index = 0; index < objects.length; index++) {
      const object = asObject(objects[index], declared);
      leave(object, routesOfAll ?? routesFrom(listing.classOf(object, declared)));
      if (pending.length === 0) continue;
      for (const next of pending) leave(...next);
      pending.length = 0;
    }
  }
}
