import type { DataSource, EntityMetadata } from 'typeorm';
import { fail } from '../../diagnostics/error.js';
import type { ClassDefinition, ModelDefinition, PropertyDefinition } from '../../model/definition.js';
import { oneOrMore } from '../../model/names.js';
import { type DeclaredColumn, TypeNames } from '../metadata/type-names.js';
import { type Column, nameOf, ownMembersOf, parentOf, type Relation } from './members.js';

function declared(entity: EntityMetadata, column: Column): DeclaredColumn {
  const { type, precision, scale, enumName } = column;
  // MySQL's driver would make a tinyint of a Boolean, and SQLite's a text of the two simple types.
  const name =
    type === Boolean || type === 'bool'
      ? 'boolean'
      : /^(?:boolean|simple-)/.test(String(type))
        ? String(type)
        : entity.dataSource.driver.normalizeType(column);
  const isEnum = type === 'enum' || type === 'simple-enum';
  return {
    type: precision && name !== 'tinyint' ? `${name}(${precision},${scale ?? 0})` : name,
    isOptional: column.isNullable || entity.tableType === 'view',
    isArray: column.isArray,
    enumeration: isEnum
      ? { name: enumName ?? `${entity.name}_${nameOf(column)}`, literals: (column.enum ?? []).map(String) }
      : undefined,
  };
}

/** The names of these join columns in the order of the id of `target`, if that is what they point at. */
function keyTo(target: EntityMetadata, columns: readonly Column[]): string | readonly string[] | undefined {
  const names = target.primaryColumns.flatMap(
    ({ databaseName }) =>
      columns.find((column) => column.referencedColumn?.databaseName === databaseName)?.databaseName ?? [],
  );
  return names.length === columns.length && names.length === target.primaryColumns.length
    ? oneOrMore(names)
    : undefined;
}

function storageOf(owner: EntityMetadata, relation: Relation): Omit<PropertyDefinition, 'type'> | undefined {
  const { joinColumns, inverseEntityMetadata: target, junctionEntityMetadata: junction, inverseRelation } = relation;
  if (relation.isManyToMany) {
    const [near, far] = relation.isOwning
      ? [joinColumns, relation.inverseJoinColumns]
      : [inverseRelation?.inverseJoinColumns ?? [], inverseRelation?.joinColumns ?? []];
    const [from, to] = [keyTo(owner, near), keyTo(target, far)];
    return junction && from && to ? { through: { table: junction.tablePath, from, to } } : undefined;
  }
  if (!relation.isWithJoinColumn || joinColumns.length === 0) return undefined;
  const column = keyTo(target, joinColumns);
  if (column) return { column };
  return {
    column: oneOrMore(joinColumns.map(({ databaseName }) => databaseName)),
    references: oneOrMore(joinColumns.map(({ referencedColumn }) => referencedColumn?.databaseName ?? '')),
  };
}

/** The end that names this one as its inverse side, or that this one names, if each leads to the other's class. */
function oppositeOf(owner: EntityMetadata, relation: Relation): Relation | undefined {
  const endsAt = (near: Relation, at: EntityMetadata) =>
    ownMembersOf(near.inverseEntityMetadata).relations.find(
      (far) =>
        far.inverseEntityMetadata === at &&
        far.isOwning !== near.isOwning &&
        (far.isOwning
          ? near.inverseSidePropertyPath === far.propertyPath
          : far.inverseSidePropertyPath === near.propertyPath),
    );
  const far = endsAt(relation, owner);
  return far && endsAt(far, relation.inverseEntityMetadata) === relation ? far : undefined;
}

/** Undefined for a relation that a model can't express. A rule that names it fails at start-up. */
function referenceOf(owner: EntityMetadata, relation: Relation): PropertyDefinition | undefined {
  const { name } = relation.inverseEntityMetadata;
  const storage = storageOf(owner, relation);
  const opposite = oppositeOf(owner, relation);
  if (!storage && (!opposite || relation.isManyToMany)) return undefined;
  const isOptional = !storage || relation.joinColumns.some(({ isNullable }) => isNullable);
  const type = relation.isOneToMany || relation.isManyToMany ? `Set(${name})` : isOptional ? `${name}?` : name;
  return { type, ...(opposite && { opposite: nameOf(opposite) }), ...storage };
}

function classOf(entity: EntityMetadata, types: TypeNames): ClassDefinition {
  const { columns, relations } = ownMembersOf(entity);
  const properties = Object.fromEntries([
    ...columns.map((column) => [
      nameOf(column),
      { type: types.typeOf(declared(entity, column)), column: column.databaseName },
    ]),
    ...relations
      .map((relation) => [nameOf(relation), referenceOf(entity, relation)])
      .filter(([, reference]) => reference),
  ]);
  const { discriminatorColumn, discriminatorValue } = entity;
  const parent = parentOf(entity);
  if (parent) return { extends: parent.name, discriminatorValue, properties };
  return {
    table: entity.tablePath,
    id: oneOrMore([...new Set(entity.primaryColumns.map(nameOf))]),
    ...(discriminatorColumn && { discriminator: discriminatorColumn.databaseName, discriminatorValue }),
    properties,
  };
}

export function definitionOf(dataSource: DataSource): ModelDefinition {
  if (!dataSource?.isInitialized)
    fail('this is not a TypeORM data source that has been initialized', 'await dataSource.initialize() first');
  const entities = dataSource.entityMetadatas.filter(
    ({ isJunction, isClosureJunction }) => !isJunction && !isClosureJunction,
  );
  if (entities.length === 0) fail('the data source has no entities', "list them in its option 'entities'");

  // TypeORM 0.3 calls it `connection`.
  if (entities.some((entity) => entity.dataSource === undefined))
    fail('this version of TypeORM is not supported', 'use TypeORM 1.1, or install the rules with enforce');
  const names = new Set<string>();
  for (const { name } of entities) {
    if (names.has(name))
      fail(`two entities are called ${name}`, 'rename one of them, so that rules can tell them apart');
    names.add(name);
  }
  const types = new TypeNames(names);
  const classes = Object.fromEntries(entities.map((entity) => [entity.name, classOf(entity, types)]));
  return { ...types.declarations, classes };
}
