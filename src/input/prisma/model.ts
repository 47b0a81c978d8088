import type { ClassDefinition, ModelDefinition, PropertyDefinition } from '../../model/definition.js';
import { oneOrMore, snakeCase } from '../../model/names.js';
import { BUILT_IN_PREFIX } from '../../model/type-text.js';
import type { Datamodel, PrismaEnum, PrismaField, PrismaModel } from './dmmf.js';
import { builtInTypeOf } from './types.js';

/** A relation field and the model that has it. */
interface End {
  readonly model: PrismaModel;
  readonly field: PrismaField;
}

const storedName = ({ name, dbName }: Pick<PrismaField, 'name' | 'dbName'>): string => dbName ?? name;

const columnsOf = ({ fields }: PrismaModel, names: readonly string[]): string[] =>
  names.flatMap((name) => fields.filter((field) => field.name === name).map(storedName));

/** Without a primary key, Prisma too goes by the first unique key that can't be null. A view may have neither. */
export function idOf({ fields, primaryKey, uniqueFields }: PrismaModel): readonly string[] {
  const single = (accepts: (field: PrismaField) => boolean) => fields.filter(accepts).map(({ name }) => [name]);
  const isRequired = (name: string) => fields.some((field) => field.name === name && field.isRequired && !field.isList);
  const unique = [...single((field) => field.isUnique), ...uniqueFields].filter((key) => key.every(isRequired));
  return primaryKey?.fields ?? single((field) => field.isId)[0] ?? unique[0] ?? [];
}

function foreignKeyOf({ model, field }: End, target: PrismaModel): Partial<PropertyDefinition> {
  const { relationFromFields: from = [], relationToFields: to = [] } = field;
  const id = idOf(target);
  if (id.length === to.length && id.every((part) => to.includes(part))) {
    const inOrderOfId = id.flatMap((part) => from[to.indexOf(part)] ?? []);
    return { column: oneOrMore(columnsOf(model, inOrderOfId)) };
  }
  return { column: oneOrMore(columnsOf(model, from)), references: oneOrMore(columnsOf(target, to)) };
}

/** Whether column A of an implicit many-to-many points at this end's owner. Prisma goes by the order of names. */
const isSideA = (near: End, far: End): boolean =>
  near.model === far.model ? near.field.name < far.field.name : near.model.name < far.model.name;

const literalsOf = ({ values }: PrismaEnum) =>
  values.every((value) => storedName(value) === value.name)
    ? values.map(({ name }) => name)
    : Object.fromEntries(values.map((value) => [value.name, storedName(value)]));

class Translation {
  private readonly models: ReadonlyMap<string, PrismaModel>;
  private readonly typeNames: ReadonlySet<string>;

  constructor(
    { models, enums }: Datamodel,
    private readonly defaultSchema: string | undefined,
  ) {
    this.models = new Map(models.map((model) => [model.name, model]));
    this.typeNames = new Set([...models, ...enums].map(({ name }) => name));
  }

  classOf(model: PrismaModel): ClassDefinition {
    const id = idOf(model);
    const properties = model.fields.flatMap((field) => {
      const definition = field.relationName === undefined ? this.attribute(field) : this.reference({ model, field });
      if (!definition) return [];
      return [[field.name, Object.keys(definition).length === 1 ? definition.type : definition] as const];
    });
    return {
      ...this.table(storedName(model), model),
      ...(id.join() === 'id' ? {} : { id: oneOrMore(id) }),
      properties: Object.fromEntries(properties),
    };
  }

  private table(table: string, beside: PrismaModel): { table: string; schema?: string } {
    const schema = beside.schema ?? this.defaultSchema;
    return schema === undefined ? { table } : { table, schema };
  }

  private attribute(field: PrismaField): PropertyDefinition {
    const builtIn = builtInTypeOf(field);
    const name = field.kind === 'enum' ? field.type : (this.typeNames.has(builtIn) ? BUILT_IN_PREFIX : '') + builtIn;
    const isSequence = field.isList && (field.kind === 'enum' || builtIn !== 'Unsupported');
    const type = isSequence ? `Sequence(${name})` : field.isRequired && !field.isList ? name : `${name}?`;
    const column = storedName(field);
    return column === snakeCase(field.name) ? { type } : { type, column };
  }

  private reference(near: End): PropertyDefinition | undefined {
    const { field } = near;
    const target = this.models.get(field.type);
    if (!target) return undefined;
    const type = field.isList ? `Set(${target.name})` : field.isRequired ? target.name : `${target.name}?`;
    const other = target.fields.find(
      (each) => each !== field && each.relationName === field.relationName && each.type === near.model.name,
    );
    const ends = other ? { type, opposite: other.name } : { type };
    if (!field.isList && field.relationFromFields?.length) return { ...ends, ...foreignKeyOf(near, target) };
    // The end that says how they are joined is `@ignore`d.
    if (!other) return undefined;
    if (!field.isList || !other.isList || !isSideA(near, { model: target, field: other })) return ends;
    return { ...ends, through: { ...this.table(`_${field.relationName}`, near.model), from: 'A', to: 'B' } };
  }
}

/** `defaultSchema` is for the models that have no `@@schema`. */
export function definitionOf(datamodel: Datamodel, defaultSchema?: string): ModelDefinition {
  const translation = new Translation(datamodel, defaultSchema);
  const enums = datamodel.enums.map((each) => [each.name, literalsOf(each)]);
  return {
    ...(enums.length > 0 ? { enums: Object.fromEntries(enums) } : {}),
    classes: Object.fromEntries(datamodel.models.map((model) => [model.name, translation.classOf(model)])),
  };
}
