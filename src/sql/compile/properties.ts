import { type Alias, columnOf, identifier, list, Sql, sql } from '../../code/sql.js';
import type { Enumeration, ModelClass, Property } from '../../model/metamodel.js';
import type { ForeignKey, PropertyStorage } from '../../model/storage.js';
import {
  type CollectionType,
  collectionOf,
  INTEGER,
  instanceOf,
  isUnique,
  type Type,
  typeName,
} from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { refuse } from '../dialects/dialect.js';
import { nothing } from './choice.js';
import { and, any, type Condition, caseOf, FALSE, isNull, not, or, test } from './conditions.js';
import { shownIdOf, wasBad } from './file-tables.js';
import { Select } from './select.js';
import { countRows, exists } from './subqueries.js';
import {
  columnIn,
  columnOfEntity,
  concreteOf,
  hasRowIn,
  holderOf,
  isOfClass,
  keyColumnsOf,
  keysMatch,
  keyTypesOf,
  lookUp,
  openClass,
  rowsOfTable,
  storedAs,
} from './tables.js';
import type { Target } from './target.js';
import {
  type Branch,
  DEFINED,
  type Entity,
  invalidWhen,
  NULL_STATE,
  type OrderKey,
  type Rows,
  type Scalar,
  type State,
  stateOf,
  stateOfValue,
  type Term,
  truthOfValue,
  WHOLE,
} from './terms.js';

type Storage<Kind> = Extract<PropertyStorage, { kind: Kind }>;

const SCALAR_KINDS = ['Boolean', 'String', 'enum', 'Integer', 'Decimal', 'Real', 'Date', 'DateTime'];

const storedTextsOf = ({ literals, byStoredText }: Enumeration) => (byStoredText ? [...byStoredText.keys()] : literals);

/** Turns what an enum's column holds into the literal that rules know it by. */
function asLiteral(text: Sql, { byStoredText }: Enumeration, { dialect }: Target): Sql {
  if (!byStoredText) return text;
  const cases = [...byStoredText].map(
    ([stored, literal]) => sql`WHEN ${dialect.exact(dialect.text(stored))} THEN ${dialect.text(literal)}`,
  );
  return sql`CASE ${dialect.exact(text)} ${Sql.join(cases, sql` `)} ELSE ${text} END`;
}

function scalarIn(column: Sql, type: Type, stored: ColumnType | undefined, state: State, target: Target): Scalar {
  const { dialect, options } = target;
  if (!SCALAR_KINDS.includes(type.kind)) refuse(`a column can't be read as ${typeName(type)}`);
  const size = dialect.sizeOf(type, stored);
  if (type.kind === 'String' || type.kind === 'enum') for (const alias of column.aliases) target.withText.add(alias);
  // PostgreSQL allows no cast of an enum in an index, since its labels can be renamed.
  const labels =
    options.isInIndex &&
    dialect.name === 'postgres' &&
    (stored ? stored.literals : type.kind === 'enum' && storedTextsOf(type.enumeration));
  const read = labels
    ? sql`CASE ${column} ${Sql.join(
        labels.map((label) => sql`WHEN ${label} THEN ${dialect.text(label)}`),
        sql` `,
      )} END`
    : dialect.read(column, type, stored, size);
  const value = type.kind === 'enum' ? asLiteral(read, type.enumeration, target) : read;
  return { kind: 'scalar', type, value, size, ...stateOf(state) };
}

const asTerm = (scalar: Scalar): Term => (scalar.type.kind === 'Boolean' ? truthOfValue(scalar.value, scalar) : scalar);

/** The parts of an object's id, where those are not its key. Some may be missing, and several objects may have the same. */
export const idBesideKey = (entity: Entity, target: Target): Scalar[] =>
  (shownIdOf(entity, target) ?? []).map(({ value, type, stored }) =>
    scalarIn(value, type, stored, stateOfValue(value, true, FALSE), target),
  );

/** The parts of an object's key, as values. */
export function idOf(entity: Entity, target: Target): Scalar[] {
  const [columns, types] = [keyColumnsOf(entity.class), keyTypesOf(entity.class)];
  return entity.key.map((part, index) =>
    scalarIn(part, types[index] ?? INTEGER, storedAs(entity.class, columns[index] ?? '', target).type, entity, target),
  );
}

export const orderById = (entity: Entity, target: Target): OrderKey[] => [
  ...[...idBesideKey(entity, target), ...idOf(entity, target)].map((by) => ({ by })),
  ...(entity.scope
    ? [
        {
          by: { kind: 'scalar', type: { kind: 'String' }, value: entity.scope, size: WHOLE, ...stateOf(entity) },
        } as const,
      ]
    : []),
];

const orderByPosition = (column: Sql, nullable: boolean): OrderKey => ({
  by: { kind: 'scalar', type: INTEGER, value: column, size: WHOLE, ...stateOfValue(column, nullable, FALSE) },
});

/** Where nobody has looked at the data, a column that allows NULL is taken to have some. */
const mayLackValue = (property: Property, nullable: boolean, { options: { faulty } }: Target) =>
  property.optional || (faulty ? faulty.has(property) : nullable);

/** Whether a value that is not NULL is not of the property's type. FALSE where the column can hold no such value. */
export function misfitIn(
  column: Sql,
  { type }: Property,
  stored: ColumnType | undefined,
  { dialect, options }: Target,
): Condition {
  if (!stored || options.catalog?.isOfFiles || type.kind === 'collection') return FALSE;
  const size = dialect.sizeOf(type, stored);
  if (type.kind !== 'enum') {
    const misfit = dialect.misfit(column, type, stored, size);
    return misfit ? and(not(isNull(column)), test(misfit, { isTotal: false })) : FALSE;
  }
  const literals = storedTextsOf(type.enumeration);
  if (stored.literals?.every((literal) => literals.includes(literal)) || literals.length === 0) return FALSE;
  const allowed = list(literals.map((literal) => dialect.exact(dialect.text(literal))));
  return test(sql`${dialect.exact(dialect.read(column, type, stored, size))} NOT IN (${allowed})`, { isTotal: false });
}

function readAttribute(source: Entity, property: Property, { column: name }: Storage<'column'>, target: Target): Term {
  const holder = holderOf(property, source.class);
  const column = columnOfEntity(source, holder, name, target);
  const { type: stored, nullable } = storedAs(holder, name, target);
  if (property.type.kind === 'collection') return readArray(column, property, property.type, stored, source, target);
  // Files give this type to a column that is empty throughout.
  if (property.type.kind === 'OclVoid' && target.options.catalog?.isOfFiles)
    return nothing(property.type, { ...NULL_STATE, isInvalid: source.isUndefined }, target);
  const misfit = target.options.faulty?.has(property) ? misfitIn(column, property, stored, target) : FALSE;
  const sound = misfit === FALSE ? column : caseOf(not(misfit), column);
  const mayBeNull = mayLackValue(property, nullable && !source.class.id.includes(property), target);
  return asTerm(
    scalarIn(
      sound,
      property.type,
      stored,
      stateOfValue(sound, mayBeNull, or(source.isUndefined(), misfit, wasBad(column, source, property, target))),
      target,
    ),
  );
}

function readArray(
  column: Sql,
  { optional }: Property,
  type: CollectionType,
  stored: ColumnType | undefined,
  source: Entity,
  target: Target,
): Rows {
  if (!['postgres', 'duckdb'].includes(target.dialect.name)) refuse('it has no array columns');
  const branch: Branch = (select) => {
    const alias = select.from(
      sql`LATERAL (SELECT * FROM unnest(${column}) WITH ORDINALITY AS elements (value, position))`,
      'element',
    );
    const value = columnOf(alias, 'value');
    select.anyColumn ??= value;
    const element = asTerm(
      scalarIn(value, type.element, stored?.element, stateOfValue(value, optional, FALSE), target),
    );
    return { element, order: [orderByPosition(columnOf(alias, 'position'), false)] };
  };
  const hasNull = optional ? FALSE : test(sql`array_position(${column}, NULL) IS NOT NULL`, { isTotal: true });
  return {
    kind: 'rows',
    type,
    branches: [branch],
    hasRepeats: isUnique(type.collection),
    ...invalidWhen(() => or(source.isUndefined(), hasNull)),
  };
}

const columnsOfEntity = (entity: Entity, holder: ModelClass, names: readonly string[], target: Target) =>
  names.map((name) => columnOfEntity(entity, holder, name, target));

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

function followKey(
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

function openReferrers(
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
function followBack(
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

function throughLinks(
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

export function allInstances(modelClass: ModelClass): Rows {
  const branch: Branch = (select) => {
    const element = openClass(select, modelClass);
    return { element, order: orderById(element, select.target) };
  };
  return { kind: 'rows', type: collectionOf('Set', instanceOf(modelClass)), branches: [branch], ...DEFINED };
}

export function readProperty(source: Entity, property: Property, target: Target): Term {
  const { storage, type, target: modelClass } = property;
  if (storage.kind === 'column') return readAttribute(source, property, storage, target);
  if (storage.kind === 'unmapped' || !modelClass) {
    return refuse(
      `the model does not say where ${property.owner.name}.${property.name} is stored: give it an 'opposite' that holds the key, or 'through'`,
    );
  }
  if (storage.kind === 'foreignKey') return followKey(source, property, storage, modelClass, target);
  if (type.kind !== 'collection') {
    return storage.kind === 'oppositeKey'
      ? followBack(source, property, storage, modelClass, target)
      : refuse('a single reference through a link table is not supported');
  }
  if (storage.kind === 'linkTable') return throughLinks(source, property, storage, type, modelClass, target);
  const branch: Branch = (select) => openReferrers(select, source, property, storage, modelClass);
  return { kind: 'rows', type, branches: [branch], ...invalidWhen(source.isUndefined) };
}
