// Reads attributes and ids from their columns.
import { columnOf, list, Sql, sql } from '../../code/sql.js';
import type { Enumeration, ModelClass, Property } from '../../model/metamodel.js';
import type { PropertyStorage } from '../../model/storage.js';
import { type CollectionType, INTEGER, isUnique, type Type, typeName } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { refuse } from '../dialects/dialect.js';
import { nothing } from './choice.js';
import { and, type Condition, caseOf, FALSE, isNull, not, or, test } from './conditions.js';
import { shownIdOf, wasBad } from './file-tables.js';
import { columnOfEntity, holderOf, keyColumnsOf, keyTypesOf, storedAs } from './tables.js';
import type { Target } from './target.js';
import {
  type Branch,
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

export type Storage<Kind> = Extract<PropertyStorage, { kind: Kind }>;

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

export const orderByPosition = (column: Sql, nullable: boolean): OrderKey => ({
  by: { kind: 'scalar', type: INTEGER, value: column, size: WHOLE, ...stateOfValue(column, nullable, FALSE) },
});

/** Where nobody has looked at the data, a column that allows NULL is taken to have some. */
export const mayLackValue = (property: Property, nullable: boolean, { options: { faulty } }: Target) =>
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

export function readAttribute(
  source: Entity,
  property: Property,
  { column: name }: Storage<'column'>,
  target: Target,
): Term {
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

export const columnsOfEntity = (entity: Entity, holder: ModelClass, names: readonly string[], target: Target) =>
  names.map((name) => columnOfEntity(entity, holder, name, target));
