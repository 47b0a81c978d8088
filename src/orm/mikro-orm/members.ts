// Which of MikroORM's entities and properties are classes and properties of the model, and under which names.
import type { EntityMetadata, EntityProperty } from '@mikro-orm/core';
import { pascalCase } from '../../model/names.js';

export const isRelation = ({ kind }: EntityProperty): boolean => kind !== 'scalar' && kind !== 'embedded';

/** A property with the keys that lead to its value: through the embeddables that hold it, if any do. */
export type Member = EntityProperty & { readonly path: readonly string[] };

/** `address.city` is `addressCity`. */
export const nameOf = ({ path }: Member): string =>
  path.map((step, index) => (index === 0 ? step : pascalCase(step))).join('');

const isMadePivot = ({ pivotTable, relations }: EntityMetadata) =>
  pivotTable && relations.every(({ name }) => /_(?:owner|inverse)$/.test(name));

/** The base classes that only lend properties, and the pivot tables that MikroORM makes itself, are no classes. */
export const isClass = (entity: EntityMetadata): boolean =>
  !entity.embeddable &&
  !entity.virtual &&
  !isMadePivot(entity) &&
  (!entity.abstract || entity.root.discriminatorColumn !== undefined);

/** Those that are stored as they are. An embeddable is there through its parts, unless it is kept as JSON. */
export function membersOf(entity: EntityMetadata): Member[] {
  const pathOf = ({ name, embedded }: EntityProperty): string[] => {
    const holder = embedded && entity.properties[embedded[0]];
    return holder ? [...pathOf(holder), embedded[1]] : [name];
  };
  const isInJson = ({ embedded }: EntityProperty): boolean => {
    const holder = embedded && entity.properties[embedded[0]];
    return holder !== undefined && (holder.object === true || holder.array === true || isInJson(holder));
  };
  return Object.values(entity.properties)
    .filter(
      (property) =>
        property.kind !== 'embedded' &&
        property.persist !== false &&
        !property.formula &&
        !property.inherited &&
        !(property.name === entity.root.discriminatorColumn && property.userDefined === false) &&
        !property.stiFieldNames &&
        !isInJson(property),
    )
    .map((property) => ({ ...property, path: pathOf(property) }));
}
