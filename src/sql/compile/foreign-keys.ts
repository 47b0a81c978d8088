// Follows foreign keys, from either end.
import { type Alias, columnOf, type Sql, sql } from '../../code/sql.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { ForeignKey } from '../../model/storage.js';
import { columnsOfEntity, mayLackValue, orderById, orderByPosition, type Storage } from './columns.js';
import { and, any, caseOf, FALSE, isNull, not, or, test } from './conditions.js';
import { wasBad } from './file-tables.js';
import { Select } from './select.js';
import { countRows } from './subqueries.js';
import {
  columnOfEntity,
  concreteOf,
  hasRowIn,
  holderOf,
  isOfClass,
  keyColumnsOf,
  keysMatch,
  lookUp,
  openClass,
  storedAs,
} from './tables.js';
import type { Target } from './target.js';
import { DEFINED, type Entity, stateOfValue } from './terms.js';

/** The object of a class that has these values in these columns, as far as its key tells. */
function keyFoundBy(
  modelClass: ModelClass,
  holder: ModelClass,
  names: readonly string[],
  values: readonly Sql[],
  target: Target,
): Sql[] {
  const columns = keyColumnsOf(modelClass);
  const given = columns.map((column) => values[names.indexOf(column)]);
  if (given.every((part) => part !== undefined)) return given;
  const matching = (alias: Alias) =>
    keysMatch(
      names.map((name) => columnOf(alias, name)),
      values,
    );
  const read = lookUp(holder, matching, values, sql`by ${names.join()}`, target);
  return columns.map((column) => read((alias) => columnOf(alias, column)));
}

/** The foreign key's columns, and whether they point at no object of the target class. */
export function foreignKeyIn(
  source: Entity,
  property: Property,
  { columns, references }: ForeignKey,
  modelClass: ModelClass,
  target: Target,
) {
  const values = columnsOfEntity(source, holderOf(property, source.class), columns, target);
  const isAbsent = any(values.map(isNull));
  const key = keyFoundBy(modelClass, modelClass, references, values, target);
  const isDangling = () => {
    const claimed: Entity = { kind: 'entity', class: modelClass, key, ...DEFINED };
    const { inheritance, root } = modelClass.storage;
    const isOfKind =
      inheritance === 'single' ? isOfClass({ ...claimed, class: root }, concreteOf(modelClass), target) : undefined;
    return and(
      not(isAbsent),
      not(isOfKind ? and(hasRowIn(claimed, modelClass, target), isOfKind) : hasRowIn(claimed, modelClass, target)),
    );
  };
  return { key, isAbsent, isDangling };
}

export function followKey(
  source: Entity,
  property: Property,
  storage: Storage<'foreignKey'>,
  modelClass: ModelClass,
  target: Target,
): Entity {
  const found = foreignKeyIn(source, property, storage, modelClass, target);
  const holder = holderOf(property, source.class);
  const mayBeNull = mayLackValue(
    property,
    storage.columns.some((name) => storedAs(holder, name, target).nullable),
    target,
  );
  const mayDangle = target.options.faulty?.has(property) && !target.options.catalog?.isOfFiles;
  const isDangling = mayDangle ? found.isDangling() : FALSE;
  // A key of several columns is absent when any of them is NULL.
  const isUnusable = or(mayBeNull && found.key.length > 1 ? found.isAbsent : FALSE, isDangling);
  const key = found.key.map((part) => {
    const usable = caseOf(not(isUnusable), part);
    return target.remote?.guarded(usable, part) ?? usable;
  });
  const [first = sql`NULL`] = key;
  return {
    kind: 'entity',
    class: modelClass,
    key,
    ...stateOfValue(first, mayBeNull, or(source.isUndefined(), isDangling, wasBad(first, source, property, target))),
  };
}

export function openReferrers(
  select: Select,
  source: Entity,
  property: Property,
  storage: Storage<'oppositeKey'>,
  modelClass: ModelClass,
) {
  const { target } = select;
  const element = openClass(select, modelClass);
  const holder = property.opposite ? holderOf(property.opposite, modelClass) : modelClass;
  select.where(
    keysMatch(
      columnsOfEntity(element, holder, storage.columns, target),
      columnsOfEntity(source, holderOf(property, source.class), storage.references, target),
      false,
      target,
    ),
  );
  if (source.scope) select.where(isOfClass(source, concreteOf(property.owner), target));
  const { position } = storage;
  const placed =
    position === undefined
      ? []
      : [
          orderByPosition(
            columnOfEntity(element, holder, position, target),
            storedAs(holder, position, target).nullable,
          ),
        ];
  return { element, order: [...placed, ...orderById(element, target)] };
}

/** The other end of a one-to-one. It is invalid when several rows claim to be it. */
export function followBack(
  source: Entity,
  property: Property,
  storage: Storage<'oppositeKey'>,
  modelClass: ModelClass,
  target: Target,
): Entity {
  const parts = keyColumnsOf(modelClass).map((_, index) => {
    const select = new Select(target);
    const { element } = openReferrers(select, source, property, storage, modelClass);
    return sql`(${select.toSql([element.key[index] ?? sql`NULL`], { tail: sql` LIMIT 1` })})`;
  });
  const isUniqueKey = target.options.catalog
    ?.table(modelClass.storage.table ?? { name: '' })
    ?.indexes.some(({ columns, isUnique }) => isUnique && columns.every((name) => storage.columns.includes(name)));
  const isTrusted = isUniqueKey || (target.options.faulty && !target.options.faulty.has(property));
  const isContested = isTrusted ? FALSE : hasSeveralReferrers(source, property, storage, modelClass, target);
  const key = isTrusted
    ? (joinedReferrer(source, property, storage, modelClass, target) ?? parts)
    : parts.map((part) => caseOf(not(isContested), part));
  return {
    kind: 'entity',
    class: modelClass,
    key,
    ...stateOfValue(key[0] ?? sql`NULL`, true, or(source.isUndefined(), isContested)),
  };
}

function joinedReferrer(
  source: Entity,
  property: Property,
  { columns, references }: Storage<'oppositeKey'>,
  modelClass: ModelClass,
  target: Target,
) {
  if (
    modelClass.ancestors.length > 1 ||
    modelClass.descendants.length > 1 ||
    source.scope ||
    keyColumnsOf(modelClass).every((name) => columns.includes(name))
  )
    return undefined;
  return keyFoundBy(
    modelClass,
    modelClass,
    columns,
    columnsOfEntity(source, holderOf(property, source.class), references, target),
    target,
  );
}

export function countReferrers(
  source: Entity,
  property: Property,
  storage: Storage<'oppositeKey'>,
  modelClass: ModelClass,
  target: Target,
): Sql {
  const select = new Select(target);
  openReferrers(select, source, property, storage, modelClass);
  return countRows(select);
}

const hasSeveralReferrers = (...given: Parameters<typeof countReferrers>) =>
  test(sql`${countReferrers(...given)} > 1`, { isTotal: true });
