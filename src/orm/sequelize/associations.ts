import type { Association, Model, ModelStatic } from 'sequelize';
import type { PropertyDefinition } from '../../model/definition.js';
import { camelCase } from '../../model/names.js';

type Table = ModelStatic<Model>;

/** With what Sequelize's declarations leave out. The keys are names of attributes. */
interface Link extends Association {
  readonly scope?: object;
  readonly sourceKey?: string;
  readonly targetKey?: string;
  readonly otherKey?: string;
  readonly through?: { readonly model: Table; readonly scope?: object };
  readonly options?: { readonly through?: { readonly model: unknown } };
}

type Properties = ReadonlyMap<string, Map<string, PropertyDefinition>>;

export const linksOf = (model: Table): Link[] => Object.values(model.associations);

/** On MySQL, Sequelize makes a schema a prefix of the table's name. */
export function tableOf(model: Table): { table: string; schema?: string } {
  const name = model.getTableName();
  if (typeof name === 'string') return { table: name };
  if (model.sequelize?.getDialect() === 'postgres') return { table: name.tableName, schema: name.schema };
  return { table: name.schema + name.delimiter + name.tableName };
}

/** Whether Sequelize made the model for a `through` that is only a name. */
export function isGeneratedLink(model: Table, all: readonly Table[]): boolean {
  const links = all.flatMap(linksOf);
  const users = links.filter(({ through }) => through?.model === model);
  const keys = users.flatMap(({ foreignKey, otherKey }) => [foreignKey, otherKey]);
  const isAutomatic = (name: string) => keys.includes(name) || /^(?:created|updated)_?at$/i.test(name);
  return (
    users.length > 0 &&
    users.every(({ options }) => typeof options?.through?.model === 'string') &&
    Object.keys(model.getAttributes()).every(isAutomatic) &&
    ![...links.map(({ target }) => target.name), ...links.map(({ source }) => source.name)].includes(model.name)
  );
}

const columnOf = (model: Table, attribute = ''): string => model.getAttributes()[attribute]?.field ?? attribute;

const isId = ({ primaryKeyAttributes: ids, primaryKeyAttribute }: Table, key = primaryKeyAttribute) =>
  ids.length === 1 && ids[0] === key;

function foreignKey(holder: Table, attribute: string, target: Table, key?: string): PropertyDefinition {
  const { allowNull, primaryKey } = holder.getAttributes()[attribute] ?? {};
  return {
    type: allowNull === false || primaryKey ? target.name : `${target.name}?`,
    column: columnOf(holder, attribute),
    ...(!isId(target, key) && { references: columnOf(target, key) }),
  };
}

/** A scope is a condition on the rows, which a model can't express. So is the soft deletion of a link. */
const isPlain = ({ scope, through, source, target, sourceKey, targetKey }: Link): boolean =>
  Object.keys({ ...scope, ...through?.scope }).length === 0 &&
  (!through || (!through.model.options.paranoid && isId(source, sourceKey) && isId(target, targetKey)));

function ownDefinition(link: Link): PropertyDefinition {
  const { source, target, through } = link;
  if (link.associationType === 'BelongsTo') return foreignKey(source, link.foreignKey, target, link.targetKey);
  if (!through) return { type: link.isMultiAssociation ? `Set(${target.name})` : `${target.name}?` };
  const [from, to] = [columnOf(through.model, link.foreignKey), columnOf(through.model, link.otherKey)];
  return { type: `Set(${target.name})`, through: { ...tableOf(through.model), from, to } };
}

function areOpposites(near: Link, far: Link): boolean {
  if (near === far || far.source.name !== near.target.name || far.target.name !== near.source.name) return false;
  if (near.through)
    return (
      far.through?.model === near.through.model && far.foreignKey === near.otherKey && far.otherKey === near.foreignKey
    );
  const keyOf = (key?: string) => key ?? near.source.primaryKeyAttribute;
  return (
    far.associationType === 'BelongsTo' &&
    far.foreignKey === near.foreignKey &&
    keyOf(far.targetKey) === keyOf(near.sourceKey)
  );
}

/** A `hasMany` or `hasOne` without a `belongsTo` gets one, since that end holds the key. */
function addMissingEnd(
  { source, target, foreignKey: key, sourceKey }: Pick<Link, 'source' | 'target' | 'foreignKey' | 'sourceKey'>,
  properties: Properties,
): string {
  const taken = properties.get(target.name);
  let name = camelCase(source.name);
  while (taken?.has(name) || Object.hasOwn(target.associations, name)) name += 'Ref';
  taken?.set(name, foreignKey(target, key, source, sourceKey));
  return name;
}

/** A `through` model is tied to each side, unless the application has done that itself. */
function addLinkEnds(link: Link, properties: Properties): void {
  const { source, target, through, foreignKey: own, otherKey = '' } = link;
  const linked = through && properties.get(through.model.name);
  if (!through || !linked) return;
  for (const [side, key] of [
    [source, own],
    [target, otherKey],
  ] as const) {
    const column = columnOf(through.model, key);
    const isTied = [...linked.values()].some(
      (property) => property.column === column && property.type.replace('?', '') === side.name,
    );
    if (isTied) continue;
    const opposite = addMissingEnd({ source: side, target: through.model, foreignKey: key }, properties);
    const name = through.model.options.name?.plural ?? '';
    if (!properties.get(side.name)?.has(name))
      properties.get(side.name)?.set(name, { type: `Set(${through.model.name})`, opposite });
  }
}

/** Adds the associations to the properties of each class. A rule that names one that is left out fails at start-up. */
export function addAssociations(models: readonly Table[], properties: Properties): void {
  const links = models.flatMap(linksOf).filter((link) => properties.has(link.target.name) && isPlain(link));
  const paired = new Set<Link>();
  for (const link of links) {
    let opposite: string | undefined;
    if (link.associationType !== 'BelongsTo' && !paired.has(link)) {
      const far = links.find((other) => !paired.has(other) && areOpposites(link, other));
      if (far) paired.add(link).add(far);
      opposite = far?.as ?? (link.through ? undefined : addMissingEnd(link, properties));
    }
    properties.get(link.source.name)?.set(link.as, { ...ownDefinition(link), ...(opposite && { opposite }) });
  }
  for (const link of links) addLinkEnds(link, properties);
}
