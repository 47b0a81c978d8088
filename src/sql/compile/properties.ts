import type { ModelClass, Property } from '../../model/metamodel.js';
import { collectionOf, instanceOf } from '../../model/types.js';
import { refuse } from '../dialects/dialect.js';
import { orderById, readAttribute } from './columns.js';
import { followBack, followKey, openReferrers } from './foreign-keys.js';
import { throughLinks } from './links.js';
import { openClass } from './tables.js';
import type { Target } from './target.js';
import { type Branch, DEFINED, type Entity, invalidWhen, type Rows, type Term } from './terms.js';

export function allInstances(modelClass: ModelClass): Rows {
  const branch: Branch = (select) => {
    const element = openClass(select, modelClass);
    return { element, order: orderById(element, select.target) };
  };
  return { kind: 'rows', type: collectionOf('Set', instanceOf(modelClass)), branches: [branch], ...DEFINED };
}

export function readProperty(source: Entity, property: Property, target: Target): Term {
  const { storage, type, target: modelClass } = property;
  if (storage.kind === 'column') return readAttribute(source, property, storage, target);
  if (storage.kind === 'unmapped' || !modelClass) {
    return refuse(
      `the model does not say where ${property.owner.name}.${property.name} is stored: give it an 'opposite' that holds the key, or 'through'`,
    );
  }
  if (storage.kind === 'foreignKey') return followKey(source, property, storage, modelClass, target);
  if (type.kind !== 'collection') {
    return storage.kind === 'oppositeKey'
      ? followBack(source, property, storage, modelClass, target)
      : refuse('a single reference through a link table is not supported');
  }
  if (storage.kind === 'linkTable') return throughLinks(source, property, storage, type, modelClass, target);
  const branch: Branch = (select) => openReferrers(select, source, property, storage, modelClass);
  return { kind: 'rows', type, branches: [branch], ...invalidWhen(source.isUndefined) };
}
