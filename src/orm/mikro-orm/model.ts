import { type EntityMetadata, type MikroORM, Utils } from '@mikro-orm/core';
import { fail } from '../../diagnostics/error.js';
import type { ClassDefinition, ModelDefinition, PropertyDefinition } from '../../model/definition.js';
import { type DeclaredColumn, TypeNames } from '../metadata/type-names.js';
import { isClass, isRelation, type Member, membersOf, nameOf } from './members.js';

function declared(entity: EntityMetadata, property: Member): DeclaredColumn {
  const { columnTypes: [type = ''] = [], runtimeType, nullable, items, nativeEnumName } = property;
  const literals = property.enum && items?.every((item) => typeof item === 'string') ? items : undefined;
  // SQLite and MySQL keep a Boolean as a number, and a list as text.
  return {
    type: runtimeType === 'boolean' ? 'boolean' : type.replace(/\[\]$/, ''),
    isOptional: nullable === true,
    isArray: type.endsWith('[]'),
    enumeration:
      literals && Boolean(property.array) === type.endsWith('[]')
        ? { name: nativeEnumName ?? `${entity.className}_${nameOf(property)}`, literals }
        : undefined,
  };
}

class ModelReader {
  private readonly entities: ReadonlyMap<string, EntityMetadata>;
  private readonly types: TypeNames;

  constructor(private readonly orm: MikroORM) {
    const all = Object.values(orm.getMetadata().getAll()).filter(isClass);
    this.entities = new Map(all.map((entity) => [entity.className, entity]));
    this.types = new TypeNames(new Set(this.entities.keys()));
  }

  private parentOf(entity: EntityMetadata): EntityMetadata | undefined {
    return entity.root === entity || !entity.root.discriminatorColumn
      ? undefined
      : (this.entities.get(entity.extends) ?? entity.root);
  }

  private ownMembersOf(entity: EntityMetadata): Member[] {
    const parent = this.parentOf(entity);
    const inherited = new Set(parent && membersOf(parent).map(({ name }) => name));
    return membersOf(entity).filter(({ name }) => !inherited.has(name));
  }

  private placeOf({ tableName: table, schema, className }: EntityMetadata): { table: string; schema?: string } {
    if (schema === '*')
      fail(
        `${className} has a wildcard schema, so its table is known only when it is used`,
        'install the rules in each schema with enforce',
      );
    const chosen = schema ?? this.orm.config.get('schema');
    return { table, ...(chosen && { schema: chosen }) };
  }

  private storageOf(property: Member): Omit<PropertyDefinition, 'type'> {
    const { kind, owner, fieldNames, referencedColumnNames, joinColumns, inverseJoinColumns } = property;
    if (kind !== 'm:n')
      return kind === 'm:1' || (kind === '1:1' && owner)
        ? { column: fieldNames, references: referencedColumnNames }
        : {};
    const position = property.fixedOrder && owner ? { position: property.fixedOrderColumn } : {};
    const pivot = this.orm.getMetadata().get(property.pivotEntity);
    return { through: { ...this.placeOf(pivot), from: joinColumns, to: inverseJoinColumns, ...position } };
  }

  /** Undefined for one that leads to no class. A rule that names it fails at start-up. */
  private referenceOf(entity: EntityMetadata, property: Member): PropertyDefinition | undefined {
    const { kind, owner, nullable, mappedBy, inversedBy, fixedOrder } = property;
    const target = this.entities.get(property.targetMeta?.className ?? '');
    if (!target) return undefined;
    const opposite = this.ownMembersOf(target).find(
      (far) =>
        far.targetMeta?.className === entity.className &&
        (far.name === (mappedBy ?? inversedBy) || far.mappedBy === property.name),
    );
    const storage = this.storageOf(property);
    if (!opposite && !storage.column && !storage.through) return undefined;
    const { className } = target;
    const type =
      kind === '1:m' || kind === 'm:n'
        ? `${fixedOrder && owner ? 'OrderedSet' : 'Set'}(${className})`
        : `${className}${nullable || !storage.column ? '?' : ''}`;
    return { type, ...(opposite && { opposite: nameOf(opposite) }), ...storage };
  }

  private classOf(entity: EntityMetadata): ClassDefinition {
    const properties = this.ownMembersOf(entity).flatMap((property) => {
      const definition = isRelation(property)
        ? this.referenceOf(entity, property)
        : { type: this.types.typeOf(declared(entity, property)), column: property.fieldNames[0] };
      return definition ? [[nameOf(property), definition] as const] : [];
    });
    const { discriminatorColumn, discriminatorValue, abstract } = entity;
    const own = {
      ...(abstract && { abstract }),
      ...(discriminatorValue !== undefined && { discriminatorValue }),
      properties: Object.fromEntries(properties),
    };
    const parent = this.parentOf(entity);
    if (parent) return { extends: parent.className, ...own };
    const discriminator =
      discriminatorColumn === undefined ? undefined : entity.properties[discriminatorColumn]?.fieldNames[0];
    return { ...this.placeOf(entity), id: entity.primaryKeys, ...(discriminator && { discriminator }), ...own };
  }

  read(): ModelDefinition {
    const classes = Object.fromEntries(Array.from(this.entities, ([name, entity]) => [name, this.classOf(entity)]));
    return { ...this.types.declarations, classes };
  }
}

export function definitionOf(orm: MikroORM): ModelDefinition {
  if (typeof orm?.getMetadata !== 'function')
    fail('this is not an instance of MikroORM', 'pass what MikroORM.init() resolves to');
  const version = Utils.getORMVersion();
  if (!version.startsWith('6.'))
    fail(`MikroORM ${version} is not supported`, 'use MikroORM 6.6, or install the rules with enforce');
  return new ModelReader(orm).read();
}
