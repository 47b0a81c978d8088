import type { EntityMetadata } from 'typeorm';
import { UNKNOWN } from '../adapter.js';
import type { Reading } from '../metadata/plain-view.js';
import { type Column, membersOf, nameOf, type Relation } from './members.js';

/** Reading a lazy relation would load it, so only what is there already counts. */
function relatedTo(object: object, relation: Relation): unknown {
  const path = relation.embeddedMetadata?.parentPropertyNames ?? [];
  const owner = path.reduce<object | undefined>((outer, key) => outer && Reflect.get(outer, key), object);
  if (!owner) return undefined;
  const value = relation.getEntityValue(object);
  return value === undefined ? Object.getOwnPropertyDescriptor(owner, relation.propertyName)?.value : value;
}

/** A function stands for SQL, and a numeric enum is stored as text. */
function asStored({ type }: Column, value: unknown): unknown {
  if (typeof value === 'function') return UNKNOWN;
  return /enum$/.test(String(type)) && typeof value === 'number' ? String(value) : value;
}

function storedValueOf(column: Column, object: object): unknown {
  const given = column.getEntityValue(object);
  if (given === undefined || typeof given === 'function') return asStored(column, given);
  // TypeORM takes the day of a JavaScript date in the local time zone.
  if (column.type === 'date' && !column.isArray)
    return column.entityMetadata.dataSource.driver.preparePersistentValue(given, column);
  return asStored(column, column.getEntityValue(object, true));
}

const byColumn = (entity: EntityMetadata, read: (column: Column) => unknown): Record<string, unknown> =>
  Object.fromEntries(
    membersOf(entity)
      .columns.map((column) => [nameOf(column), read(column)])
      .filter(([, value]) => value !== undefined),
  );

export const defaultsOf = (entity: EntityMetadata): Record<string, unknown> =>
  byColumn(entity, (column) => {
    if (column.databaseName === entity.discriminatorColumn?.databaseName) return entity.discriminatorValue;
    if (column.isCreateDate || column.isUpdateDate) return new Date();
    if (column.isVersion) return 1;
    return column.generationStrategy === 'uuid' && !column.isPrimary ? UNKNOWN : asStored(column, column.default);
  });

export function readEntity(declared: EntityMetadata, object: object): Reading<EntityMetadata> {
  const entity =
    declared.childEntityMetadatas.find(({ target }) => target === object.constructor) ??
    declared.findInheritanceMetadata(object);
  return {
    className: entity.name,
    values: byColumn(entity, (column) => storedValueOf(column, object)),
    relations: membersOf(entity).relations.map((relation) => ({
      name: nameOf(relation),
      target: relation.inverseEntityMetadata,
      value: relatedTo(object, relation),
    })),
  };
}

/** A path of the model's properties as the entities spell it: `addressCity` is `address.city`. */
export function entityPath(entity: EntityMetadata, path: string): string {
  let owner: EntityMetadata | undefined = entity;
  const steps = path.split('.').map((step) => {
    if (!owner || /^\d+$/.test(step)) return step;
    const relation: Relation | undefined = owner.relations.find((one) => nameOf(one) === step);
    const member = relation ?? owner.columns.find((one) => nameOf(one) === step);
    owner = relation?.inverseEntityMetadata;
    return member ? [...(member.embeddedMetadata?.parentPropertyNames ?? []), member.propertyName].join('.') : step;
  });
  return steps.join('.');
}
