import { type Alias, columnOf, identifier, list, Sql, sql } from '../../code/sql.js';
import { isSubclass } from '../../model/conformance.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { TableName } from '../../model/storage.js';
import { INTEGER, type Type } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { refuse } from '../dialects/dialect.js';
import { all, and, type Condition, caseOf, constant, isNull, not, TRUE, test } from './conditions.js';
import { Select } from './select.js';
import { mayHaveSubquery } from './shards/fragments.js';
import { single } from './subqueries.js';
import type { Target } from './target.js';
import { DEFINED, type Entity } from './terms.js';

export const POSITION = 'ocl_position';
const CLASS = 'ocl_class';
const SCOPE = 'ocl_scope';

export const tableSql = ({ schema, name }: TableName): Sql => identifier(schema, name);

/** What a query reads the rows of a table from. */
export const rowsOfTable = (table: TableName, { options }: Target): Sql =>
  options.standInFor?.(table) ?? tableSql(table);

export const concreteOf = ({ descendants }: ModelClass): ModelClass[] =>
  descendants.filter(({ abstract }) => !abstract);

/** Whether its objects are spread over tables that know nothing of each other. */
export const isUnion = (modelClass: ModelClass) =>
  modelClass.storage.inheritance === 'concrete' && (modelClass.descendants.length > 1 || modelClass.abstract);

/** Objects that share a table share its keys, whatever the model says of ids. */
export const scopeClassOf = ({ storage, idScope }: ModelClass): ModelClass =>
  storage.inheritance === 'concrete' ? idScope : storage.root;

export const hasSeveralScopes = (modelClass: ModelClass): boolean =>
  concreteOf(modelClass).some((each) => scopeClassOf(each) !== scopeClassOf(modelClass));

export const scopeOf = (entity: Entity, { dialect }: Target): Sql =>
  entity.scope ?? dialect.text(scopeClassOf(entity.class).name);

export const tablesOf = (modelClass: ModelClass): TableName[] =>
  (isUnion(modelClass) ? concreteOf(modelClass) : [modelClass]).flatMap(({ storage }) => storage.table ?? []);

export const keyColumnsOf = ({ storage }: ModelClass): readonly string[] =>
  storage.idColumns.length > 0 ? storage.idColumns : [POSITION];

export const idTypesOf = ({ id }: ModelClass): Type[] =>
  id.length === 0 ? [INTEGER] : id.flatMap(({ type, target }) => (target ? idTypesOf(target) : [type]));

export const keyTypesOf = (modelClass: ModelClass): Type[] =>
  keyColumnsOf(modelClass)[0] === POSITION ? [INTEGER] : idTypesOf(modelClass);

/** The class whose table has the property's columns, for an object that is seen as a `modelClass`. */
export function holderOf(property: Property, modelClass: ModelClass): ModelClass {
  const { inheritance, root } = modelClass.storage;
  if (inheritance !== 'joined' || modelClass.id.includes(property)) return modelClass;
  return isSubclass(property.owner, root) ? property.owner : modelClass;
}

/** What the catalog says of a column of the class, if all its tables agree. */
export function storedAs(
  modelClass: ModelClass,
  column: string,
  { options: { catalog } }: Target,
): { type?: ColumnType; nullable: boolean } {
  const found = tablesOf(modelClass).map((table) => catalog?.column(table, column));
  const [first] = found;
  return {
    type: found.every((each) => each?.type.name === first?.type.name) ? first?.type : undefined,
    nullable:
      found.some((each) => each?.nullable) || tablesOf(modelClass).some((table) => catalog?.table(table)?.shardKey),
  };
}

const columnsOf = ({ storage }: Property): readonly string[] =>
  storage.kind === 'column' ? [storage.column] : storage.kind === 'foreignKey' ? storage.columns : [];

/** The columns that the model maps, as far as the database has them. */
export function mappedColumns(modelClass: ModelClass, { options: { catalog } }: Target): string[] {
  const properties = [...modelClass.properties.values()];
  const positions = properties.flatMap(
    ({ opposite }) => (opposite?.storage.kind === 'oppositeKey' && opposite.storage.position) || [],
  );
  const isUsable = (column: string) => !catalog || tablesOf(modelClass).every((table) => catalog.column(table, column));
  return [
    ...new Set([...properties.filter(({ type }) => type.kind !== 'OclAny').flatMap(columnsOf), ...positions]),
  ].filter(isUsable);
}

/** A lock on an outer query does not reach into the parts of a union. */
const locking = (query: Sql, { options }: Target) => (options.locksRows ? sql`(${query} LOCK IN SHARE MODE)` : query);

function sourceOf(modelClass: ModelClass, target: Target): Sql {
  const { table, idColumns, inheritance } = modelClass.storage;
  if (idColumns.length > 0 && table && !isUnion(modelClass)) return rowsOfTable(table, target);
  if (idColumns.length === 0 && (modelClass.descendants.length > 1 || inheritance !== 'concrete' || !table))
    refuse(`${modelClass.name} is part of a hierarchy, and has no id`);
  const names = mappedColumns(modelClass, target);
  const columns = names.map((name) => identifier(name));
  if (idColumns.length === 0 && table) {
    // Rows that tie are alike in all that a rule can read, so it does not matter which gets which number.
    const sorted = names.map((name) =>
      storedAs(modelClass, name, target).type?.family === 'text'
        ? target.dialect.sortable(identifier(name))
        : identifier(name),
    );
    const position = sql`ROW_NUMBER() OVER (${names.length > 0 ? sql`ORDER BY ${list(sorted)}` : sql``}) - 1 AS ${identifier(POSITION)}`;
    return sql`(SELECT ${list([...columns, position])} FROM ${rowsOfTable(table, target)} AS unnumbered)`;
  }
  const parts = concreteOf(modelClass).flatMap((each) => {
    const tags = [
      sql`${target.dialect.text(each.name)} AS ${identifier(CLASS)}`,
      sql`${target.dialect.text(scopeClassOf(each).name)} AS ${identifier(SCOPE)}`,
    ];
    return each.storage.table
      ? [sql`SELECT ${list([...columns, ...tags])} FROM ${rowsOfTable(each.storage.table, target)} AS part`].map(
          (query) => locking(query, target),
        )
      : [];
  });
  return parts.length > 0
    ? sql`(${Sql.join(parts, sql` UNION ALL `)})`
    : refuse(`${modelClass.name} has no concrete subclass, and so no table`);
}

/** A column that knows whether an index can find its rows. */
export function columnIn(alias: Alias, tables: readonly TableName[], name: string, target: Target): Sql {
  const column = target.column(alias, name);
  const { catalog } = target.options;
  const leads = (table: TableName) =>
    catalog?.table(table)?.indexes.some(({ columns }) => columns[0] === catalog.column(table, name)?.name);
  // DuckDB joins by hashing, whatever indexes there are.
  if (tables.length === 1 && tables.every(leads) && target.dialect.name !== 'duckdb') target.indexed.add(column);
  const stored = tables.length === 1 && tables[0] ? catalog?.column(tables[0], name)?.type : undefined;
  if (stored?.family === 'integer') target.integerTypes.set(column, stored.name);
  return target.remote?.column(column, tables, name) ?? column;
}

export function entityAt(alias: Alias, modelClass: ModelClass, target: Target): Entity {
  const key = keyColumnsOf(modelClass).map((name) => columnIn(alias, tablesOf(modelClass), name, target));
  const scope = hasSeveralScopes(modelClass) ? columnOf(alias, SCOPE) : undefined;
  return { kind: 'entity', class: modelClass, key, scope, row: { alias, holder: modelClass }, ...DEFINED };
}

/** The object in a row of the class's own table, which someone else's statement calls `alias`. */
export function entityInOwnTable(alias: Alias, modelClass: ModelClass, target: Target): Entity {
  if (isUnion(modelClass))
    refuse(`the objects of ${modelClass.name} are in several tables; name one of its subclasses`);
  return entityAt(alias, modelClass, target);
}

/** Keys compare as the database compares them, since that is what its foreign keys go by. */
export const keysMatch = (left: readonly Sql[], right: readonly Sql[], isTotal = false, target?: Target): Condition =>
  all(
    left.flatMap((one, index) => {
      const other = right[index];
      return other
        ? [
            test(target?.remote?.equal(one, other) ?? sql`${one} = ${other}`, {
              isTotal,
              opposite: isTotal ? sql`${one} <> ${other}` : undefined,
              equality: { sides: [one, other] },
            }),
          ]
        : [];
    }),
  );

/** Gives the query a row for each object of the class. */
export function openClass(select: Select, modelClass: ModelClass): Entity {
  const { target } = select;
  const isFirst = !select.hasTables;
  const entity = entityAt(select.from(sourceOf(modelClass, target), modelClass.name), modelClass, target);
  select.anyColumn ??= entity.key[0];
  if (isFirst && entity.key.some((column) => target.indexed.has(column))) select.subjectKey = entity.key;
  const { inheritance, root } = modelClass.storage;
  if (inheritance === 'single' && modelClass !== root)
    select.where(isOfClass({ ...entity, class: root }, concreteOf(modelClass), target));
  return entity;
}

/** Reads from the one row of a class that matches: by a join where there is a query to add it to, else by a subquery. */
export function lookUp(
  holder: ModelClass,
  matching: (alias: Alias) => Condition,
  by: readonly Sql[],
  purpose: Sql,
  target: Target,
): (read: (alias: Alias) => Sql) => Sql {
  // To join by what a subquery picks, a coordinator would fetch the whole table for the sake of a few objects.
  const isBetterAsked = target.remote && target.options.scope === 'some' && by.some(mayHaveSubquery);
  const host = isBetterAsked ? undefined : target.hostOf(...by);
  const source = sourceOf(holder, target);
  if (host) {
    const alias = host.once(sql`${source} ${purpose} ${list(by)}`, () => host.from(source, holder.name, matching));
    return (read) => read(alias);
  }
  return (read) => {
    const select = new Select(target);
    const alias = select.from(source, holder.name);
    select.where(matching(alias));
    return single(select, read(alias));
  };
}

function readRow(entity: Entity, holder: ModelClass, target: Target, read: (alias: Alias) => Sql): Sql {
  const { row, key, scope } = entity;
  const isSameTable = row && (row.holder === holder || holder.storage.inheritance === 'single');
  if (row && isSameTable) return read(row.alias);
  const matching = (alias: Alias) => {
    const found = entityAt(alias, holder, target);
    return and(
      keysMatch(found.key, key, false, target),
      found.scope || scope ? keysMatch([scopeOf(found, target)], [scopeOf(entity, target)]) : TRUE,
    );
  };
  return lookUp(holder, matching, scope ? [...key, scope] : key, sql`by id`, target)(read);
}

/** A column of the object's row in the table of `holder`. It is NULL if the object is undefined. */
export function columnOfEntity(entity: Entity, holder: ModelClass, name: string, target: Target): Sql {
  const own = entity.key[entity.class.storage.idColumns.indexOf(name)];
  const { row } = entity;
  // A concrete class's table repeats the columns of its superclasses.
  if (!own && row && name !== CLASS && isUnion(holder) && isSubclass(row.holder, holder))
    return columnIn(row.alias, tablesOf(row.holder), name, target);
  return own ?? readRow(entity, holder, target, (alias) => columnIn(alias, tablesOf(holder), name, target));
}

/** Whether the key leads to a row of the class. */
export const hasRowIn = (entity: Entity, holder: ModelClass, target: Target): Condition =>
  not(isNull(readRow(entity, holder, target, (alias) => columnOf(alias, keyColumnsOf(holder)[0] ?? POSITION))));

/** Whether a defined object's own class is one of these. */
export function isOfClass(entity: Entity, classes: readonly ModelClass[], target: Target): Condition {
  const possible = concreteOf(entity.class);
  const wanted = possible.filter((each) => classes.includes(each));
  if (wanted.length === 0 || wanted.length === possible.length) return constant(wanted.length > 0);
  const { discriminator, root } = entity.class.storage;
  const { dialect } = target;
  if (!discriminator)
    return test(
      sql`${dialect.exact(classNameOf(entity, target))} IN (${list(wanted.map(({ name }) => dialect.exact(dialect.text(name))))})`,
      { isTotal: false },
    );
  const column = columnOfEntity(entity, root, discriminator.column, target);
  return test(sql`${column} IN (${list(wanted.map(({ storage }) => sql`${storage.discriminator?.value ?? ''}`))})`, {
    isTotal: false,
  });
}

export function classNameOf(entity: Entity, target: Target): Sql {
  const { class: known } = entity;
  const { discriminator, inheritance } = known.storage;
  const name = (modelClass: ModelClass) => target.dialect.text(modelClass.name);
  if (known.descendants.length === 1) return name(known);
  if (inheritance === 'concrete') return columnOfEntity(entity, known, CLASS, target);
  const isOwn = (each: ModelClass) =>
    discriminator ? isOfClass(entity, [each], target) : hasRowIn(entity, each, target);
  // The deepest class is asked first, since an object has a row in the table of each of its ancestors.
  const subclasses = concreteOf(known)
    .filter((each) => each !== known)
    .sort((a, b) => a.ancestors.length - b.ancestors.length);
  return subclasses.reduce((otherwise, each) => caseOf(isOwn(each), name(each), otherwise), name(known));
}
