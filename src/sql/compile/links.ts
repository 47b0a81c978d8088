// Follows a many-to-many through its link table.
import { columnOf, identifier, list, sql } from '../../code/sql.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import { type CollectionType, isUnique } from '../../model/types.js';
import { columnsOfEntity, orderById, orderByPosition, type Storage } from './columns.js';
import { type Condition, FALSE, not, or } from './conditions.js';
import { Select } from './select.js';
import { exists } from './subqueries.js';
import { columnIn, concreteOf, hasRowIn, isOfClass, keysMatch, rowsOfTable } from './tables.js';
import type { Target } from './target.js';
import { type Branch, DEFINED, type Entity, invalidWhen, type Rows } from './terms.js';

/** Whether the link table can have the same pair twice. */
function linksMayRepeat(
  property: Property,
  { table, from, to }: Storage<'linkTable'>,
  { options: { catalog } }: Target,
): boolean {
  const pair = [...from.columns, ...to.columns].map((name) => catalog?.column(table, name)?.name);
  const isList = ({ type }: Property) => type.kind === 'collection' && !isUnique(type.collection);
  const indexes = catalog?.table(table)?.indexes;
  if (indexes)
    return !indexes.some(({ columns, isUnique }) => isUnique && columns.every((name) => pair.includes(name)));
  return isList(property) || (property.opposite !== undefined && isList(property.opposite));
}

export function throughLinks(
  source: Entity,
  property: Property,
  storage: Storage<'linkTable'>,
  type: CollectionType,
  modelClass: ModelClass,
  target: Target,
): Rows {
  const { table, from, to, position } = storage;
  const mayRepeat = linksMayRepeat(property, storage, target);
  // The other end's position tells links of the same pair apart, although it means no order on this end.
  const otherEnd = property.opposite?.storage;
  const tieBreak = position ?? (otherEnd?.kind === 'linkTable' ? otherEnd.position : undefined);
  const isPlain = !mayRepeat || tieBreak !== undefined || !isUnique(type.collection);
  const pair = list([...from.columns, ...to.columns].map((name) => identifier(name)));
  const branch: Branch = (select) => {
    const alias = select.from(
      isPlain ? rowsOfTable(table, target) : sql`(SELECT DISTINCT ${pair} FROM ${rowsOfTable(table, target)} AS links)`,
      table.name,
    );
    const columns = (names: readonly string[]) =>
      names.map((name) => columnIn(alias, isPlain ? [table] : [], name, target));
    select.where(
      keysMatch(columns(from.columns), columnsOfEntity(source, source.class, from.references, target), false, target),
    );
    if (source.scope) select.where(isOfClass(source, concreteOf(property.owner), target));
    const element: Entity = { kind: 'entity', class: modelClass, key: columns(to.columns), ...DEFINED };
    select.anyColumn ??= element.key[0];
    const byPosition = tieBreak === undefined ? [] : [orderByPosition(columnOf(alias, tieBreak), false)];
    return {
      element,
      order: position ? [...byPosition, ...orderById(element, target)] : [...orderById(element, target), ...byPosition],
    };
  };
  const isDangling = () => (target.options.faulty?.has(property) ? hasDanglingLink(branch, modelClass, target) : FALSE);
  return {
    kind: 'rows',
    type,
    branches: [branch],
    hasRepeats: mayRepeat && isPlain && isUnique(type.collection),
    ...invalidWhen(() => or(source.isUndefined(), isDangling())),
  };
}

export function hasDanglingLink(branch: Branch, modelClass: ModelClass, target: Target): Condition {
  const select = new Select(target);
  const { element } = branch(select);
  if (element.kind === 'entity') select.where(not(hasRowIn(element, modelClass, target)));
  return exists(select);
}
