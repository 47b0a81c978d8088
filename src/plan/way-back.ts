import { isSubclass } from '../model/conformance.js';
import type { ModelClass, Property } from '../model/metamodel.js';
import { elementOf, instanceOf } from '../model/types.js';
import { oclAsSet } from '../stdlib/any.js';
import { selectByKind } from '../stdlib/collection-algebra.js';
import { equals } from '../stdlib/comparisons.js';
import { closure, collect, select } from '../stdlib/iterators.js';
import { allInstances, call, each, read, typeLiteral } from '../typecheck/build.js';
import type { Expression } from '../typecheck/tree.js';
import { type Place, type Reference, reverseOf, type Step } from './impact.js';

const asMany = (node: Expression) => (node.type.kind === 'collection' ? node : call(oclAsSet, [node]));

export function ofClass(objects: Expression, modelClass: ModelClass): Expression {
  const known = elementOf(objects.type);
  if (known.kind === 'class' && isSubclass(known.class, modelClass)) return asMany(objects);
  return call(selectByKind, [asMany(objects), typeLiteral(instanceOf(modelClass), objects.span)]);
}

function referrers(objects: Expression, property: Property): Expression {
  const reverse = reverseOf(property as Reference);
  return each(collect, ofClass(objects, reverse.owner), (object) => asMany(read(object, reverse)));
}

function stepBack(objects: Expression, step: Exclude<Step, { kind: 'any' }>): Expression {
  if (step.kind === 'property') return referrers(objects, step.property);
  if (step.kind === 'closure')
    return each(closure, ofClass(objects, step.property.owner), (object) => referrers(object, step.property));
  const { key, probe } = step;
  return each(collect, ofClass(objects, key.owner), (object) =>
    each(select, allInstances(probe.owner, objects.span), (other) =>
      call(equals, [read(other, probe), read(object, key)]),
    ),
  );
}

/** Objects at a place, as an expression over the object that changed. */
export interface Stage {
  readonly place: Place;
  readonly objects: Expression;
}

/**
 * From a changed object at a place, stage by stage, to the objects whose verdict it can affect. Undefined if those
 * could be any. It may find more than it needs to, never fewer.
 */
export function wayBack(place: Place, changed: Expression): Stage[] | undefined {
  const objects = asMany(changed);
  if (!place.from) return [{ place, objects: ofClass(objects, place.modelClass) }];
  const { parent, step } = place.from;
  const rest = step.kind === 'any' ? undefined : wayBack(parent, stepBack(objects, step));
  return rest && [{ place, objects }, ...rest];
}
