import type { Problems } from '../problems.js';
import { collectionOf, instanceOf, typeName } from '../types.js';
import { type DraftClass, DraftProperty } from './draft.js';

function makeOpposite(name: string, owner: DraftClass, target: DraftClass): DraftProperty {
  const type = collectionOf('Set', instanceOf(target));
  const made = new DraftProperty(name, owner, { type, optional: false }, { type: typeName(type) });
  for (const { properties } of owner.descendants) {
    if (!properties.has(name)) properties.set(name, made);
  }
  return made;
}

/** Why two properties can't be the ends of one reference, and what to do about it. */
function disagreement(near: DraftProperty, far: DraftProperty): [message: string, hint: string] | undefined {
  const taken = [far, near].find((end) => end.opposite && end.opposite !== (end === far ? near : far));
  if (taken) {
    const message = `${taken.fullName} is already the opposite of ${taken.opposite?.fullName}`;
    return [message, 'give each reference an opposite of its own'];
  }
  if (far.target !== near.owner) {
    const message = `its opposite ${far.fullName} is ${far.definition.type}, which does not lead back to ${near.owner.name}`;
    return [message, `make it ${near.owner.name} or Set(${near.owner.name}), or name another opposite`];
  }
  if (far.owner !== near.target) {
    const message = `its opposite ${far.fullName} is inherited by ${near.target?.name}, not declared there`;
    return [message, `refer to ${far.owner.name}, or move '${far.name}' to ${near.target?.name}`];
  }
  const named = far.definition.opposite ?? near.name;
  if (named === near.name) return undefined;
  return [`its opposite ${far.fullName} names '${named}' as its own opposite`, 'make the two ends name each other'];
}

/** Joins a reference to its other end, which is made if the target doesn't declare it. */
export function resolveOpposite(near: DraftProperty, problems: Problems): void {
  const name = near.definition.opposite;
  if (name === undefined || near.unreadable) return;
  if (!near.target) {
    problems.add(near.place, `only a reference has an opposite, and ${near.definition.type} is not one`, 'remove it');
    return;
  }
  const far = near.target.properties.get(name) ?? makeOpposite(name, near.target, near.owner);
  if (far.unreadable) return;
  const problem = disagreement(near, far);
  if (problem) problems.add(near.place, ...problem);
  else [near.opposite, far.opposite] = [far, near];
}
