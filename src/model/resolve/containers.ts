import type { Problems } from '../problems.js';
import type { PropertyStorage } from '../storage.js';
import { instanceOf } from '../types.js';
import { DraftProperty } from './draft.js';

const storageBack = (storage: PropertyStorage): PropertyStorage =>
  storage.kind === 'foreignKey'
    ? { ...storage, kind: 'oppositeKey' }
    : storage.kind === 'linkTable'
      ? { kind: 'linkTable', table: storage.table, from: storage.to, to: storage.from }
      : storage;

/** Gives a containment its way back. Where the model names none, the end that is made is no property of any class. */
export function resolveContainer(property: DraftProperty, problems: Problems): void {
  const { definition, owner, target, opposite, place } = property;
  if (!definition.containment || property.unreadable) return;
  if (!target) {
    problems.add(place, `only a reference can be a containment, and ${definition.type} is not one`, 'remove it');
  } else if (property.derived) {
    problems.add(place, 'a derived reference cannot be a containment', "remove 'containment'");
  } else if (opposite?.many) {
    const hint = `declare '${opposite.name}' in ${target.name} as "${owner.name}?"`;
    problems.add(place, `an object has one container, but the opposite ${opposite.fullName} is a collection`, hint);
  } else if (opposite) {
    property.container = opposite;
  } else {
    const type = { type: instanceOf(owner), optional: true };
    const container = new DraftProperty(`container by ${property.fullName}`, target, type, { type: owner.name });
    container.opposite = property;
    container.storage = storageBack(property.storage);
    container.link = property.link && { ...property.link, from: property.link.to, to: property.link.from };
    property.container = container;
  }
}
