import type { Model, ModelAttributeColumnOptions, ModelStatic, Sequelize } from 'sequelize';
import { fail } from '../../diagnostics/error.js';
import type { ModelDefinition, PropertyDefinition } from '../../model/definition.js';
import { type DeclaredColumn, TypeNames } from '../metadata/type-names.js';
import { addAssociations, isGeneratedLink, tableOf } from './associations.js';

/** What Sequelize's data types have besides their SQL. */
interface DataType {
  readonly key?: string;
  readonly values?: readonly string[];
  readonly type?: DataType;
}

export const storedAttributesOf = (model: ModelStatic<Model>): [string, ModelAttributeColumnOptions][] =>
  Object.entries(model.getAttributes()).filter(([, { type }]) => (type as DataType).key !== 'VIRTUAL');

function declared(name: string, attribute: ModelAttributeColumnOptions): DeclaredColumn {
  const whole = attribute.type as DataType;
  const type = (whole.key === 'ARRAY' && whole.type) || whole;
  const isEnum = type.key === 'ENUM';
  const spelling = isEnum ? 'enum' : String(type);
  return {
    type: spelling,
    isOptional: attribute.allowNull !== false && !attribute.primaryKey,
    isArray: type !== whole || spelling.endsWith('[]'),
    enumeration: isEnum ? { name, literals: attribute.values ?? type.values ?? [] } : undefined,
  };
}

export function definitionOf(sequelize: Sequelize): ModelDefinition {
  if (typeof sequelize?.getQueryInterface !== 'function') fail('this is not an instance of Sequelize');
  const all = Object.values(sequelize.models);
  if (all.length === 0) fail('Sequelize has no models', 'define the models and their associations first');
  const models = all.filter((model) => !isGeneratedLink(model, all));
  const types = new TypeNames(new Set(models.map(({ name }) => name)));
  const columnsOf = (model: ModelStatic<Model>) =>
    new Map<string, PropertyDefinition>(
      storedAttributesOf(model).map(([name, attribute]) => [
        name,
        { type: types.typeOf(declared(`${model.name}_${name}`, attribute)), column: attribute.field ?? name },
      ]),
    );
  const properties = new Map(models.map((model) => [model.name, columnsOf(model)]));
  addAssociations(models, properties);
  const classes = models.map((model) => {
    const ids = model.primaryKeyAttributes;
    const own = Object.fromEntries(properties.get(model.name) ?? []);
    return [model.name, { ...tableOf(model), id: ids.length === 1 ? ids[0] : ids, properties: own }];
  });
  return { ...types.declarations, classes: Object.fromEntries(classes) };
}
