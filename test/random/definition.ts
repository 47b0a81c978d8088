import { STATUSES } from './pools.js';
import { type Field, type Link, type Schema, type SchemaClass, typeOf } from './schema.js';

const declaredType = (field: Field): string =>
  typeOf(field).replace('Decimal', 'Decimal(20,2)') + (field.optional ? '?' : '');

function throughOf({ from, to, forward }: Link) {
  const columns = (prefix: string, { id }: SchemaClass) =>
    id.length === 1 ? `${prefix}_id` : id.map(({ name }) => `${prefix}_${name}`);
  return {
    table: `${forward.name}_link`,
    from: columns('from', from),
    to: columns('to', to),
    ...(forward.collection === 'OrderedSet' && { position: 'position' }),
  };
}

function propertiesOf({ links }: Schema, owner: SchemaClass) {
  const properties: Record<string, unknown> = {};
  for (const field of [...(owner.parent ? [] : owner.id), ...owner.attributes]) {
    properties[field.name] = declaredType(field);
  }
  for (const link of links) {
    const { from, to, forward, backward } = link;
    if (from === owner) {
      properties[forward.name] = {
        type: declaredType(forward),
        ...(backward && { opposite: backward.name }),
        ...(forward.collection &&
          (backward?.collection ? { through: throughOf(link) } : { position: `${forward.name}_position` })),
      };
    }
    // An opposite that is a Set is made without being declared.
    if (to === owner && backward && !backward.collection) {
      properties[backward.name] = { type: declaredType(backward), opposite: forward.name };
    }
  }
  return properties;
}

/** The schema as `defineModel` takes it. */
export function definitionOf(schema: Schema) {
  const declarationOf = (schemaClass: SchemaClass) => {
    const { parent, abstract, inheritance, id } = schemaClass;
    return {
      ...(abstract && { abstract }),
      ...(inheritance && { inheritance }),
      ...(inheritance === 'single' && { discriminator: 'kind' }),
      ...(parent && { extends: parent.name }),
      ...(!parent && id.length > 1 && { id: id.map(({ name }) => name) }),
      properties: propertiesOf(schema, schemaClass),
    };
  };
  return {
    enums: { Status: STATUSES },
    classes: Object.fromEntries(schema.classes.map((schemaClass) => [schemaClass.name, declarationOf(schemaClass)])),
  };
}
