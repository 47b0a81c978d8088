import type { EntityMetadata } from 'typeorm';
import { fail } from '../../diagnostics/error.js';

export type Column = EntityMetadata['columns'][number];
export type Relation = EntityMetadata['relations'][number];

/** The columns of an embedded value belong to its owner: `address.city` is `addressCity`. */
export const nameOf = ({ embeddedMetadata, propertyName }: Column | Relation): string =>
  [...(embeddedMetadata?.parentPropertyNames ?? []), propertyName]
    .map((part, index) => (index === 0 ? part : part.charAt(0).toUpperCase() + part.slice(1)))
    .join('');

const isSubclass = (sub: unknown, base: unknown): boolean =>
  typeof sub === 'function' && typeof base === 'function' && sub.prototype instanceof base;

/** TypeORM's own `parentEntityMetadata` is the root of the family. */
export function parentOf(entity: EntityMetadata): EntityMetadata | undefined {
  const root = entity.parentEntityMetadata;
  if (entity.tableType !== 'entity-child' || !root) return undefined;
  const between = root.childEntityMetadatas.filter(({ target }) => isSubclass(entity.target, target));
  return between.find((one) => !between.some((other) => isSubclass(other.target, one.target))) ?? root;
}

/** With inherited ones, but without those of subclasses, which TypeORM lists too. */
export function membersOf(entity: EntityMetadata): { columns: Column[]; relations: Relation[] } {
  const applies = ({ target }: Column | Relation) => !isSubclass(target, entity.target);
  const relations = entity.relations.filter(applies);
  const isRelation = ({ relationMetadata, propertyName }: Column) => relationMetadata?.propertyName === propertyName;
  const columns = entity.columns.filter(
    (column) => applies(column) && !column.isVirtual && !column.isVirtualProperty && !isRelation(column),
  );
  const paths = new Map<string, string>();
  for (const member of [...columns, ...relations]) {
    const other = paths.get(nameOf(member)) ?? member.propertyPath;
    if (other !== member.propertyPath)
      fail(
        `in ${entity.name}, both ${other} and ${member.propertyPath} would be called '${nameOf(member)}'`,
        'rename one of them',
      );
    paths.set(nameOf(member), member.propertyPath);
  }
  return { columns, relations };
}

export function ownMembersOf(entity: EntityMetadata): ReturnType<typeof membersOf> {
  const parent = parentOf(entity);
  const inherited = new Set(parent ? Object.values(membersOf(parent)).flat().map(nameOf) : []);
  const isOwn = (member: Column | Relation) => !inherited.has(nameOf(member));
  const { columns, relations } = membersOf(entity);
  return { columns: columns.filter(isOwn), relations: relations.filter(isOwn) };
}
