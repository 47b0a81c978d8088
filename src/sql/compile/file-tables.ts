// Tables that were made from files note what was wrong in those, and stay sound themselves.
import { type Sql, sql } from '../../code/sql.js';
import type { Property } from '../../model/metamodel.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';
import { all, and, type Condition, FALSE, isNull, not, test } from './conditions.js';
import { columnOfEntity, idTypesOf } from './tables.js';
import type { Target } from './target.js';
import type { Entity } from './terms.js';

/** The fault that is noted for an object's property, if any object has one. */
export function notedFault(object: Entity, { owner, storage }: Property, target: Target) {
  const name =
    storage.kind === 'column' ? storage.column : storage.kind === 'foreignKey' ? storage.columns[0] : undefined;
  const { table } = owner.storage;
  const faults = table && name !== undefined ? target.options.catalog?.column(table, name)?.faults : undefined;
  if (!faults) return undefined;
  const shown = columnOfEntity(object, owner, faults.column, target);
  return { holds: not(isNull(shown)), shown, problem: (note: string | null) => faults.problem(note ?? '') };
}

/** Whether `value` is NULL in place of something bad. A repeated id has a fault too, but keeps its value. */
export function wasBad(value: Sql, object: Entity, property: Property, target: Target): Condition {
  const fault = notedFault(object, property, target);
  return fault ? and(isNull(value), fault.holds) : FALSE;
}

/** The parts of an object's id, where its key is its position instead. */
export function shownIdOf(
  object: Entity,
  target: Target,
): { value: Sql; type: Type; stored?: ColumnType }[] | undefined {
  const { table } = object.class.storage;
  const { catalog } = target.options;
  const names = table && catalog?.table(table)?.idColumns;
  if (!names) return undefined;
  return idTypesOf(object.class).map((type, index) => {
    const name = names[index] ?? '';
    return {
      value: columnOfEntity(object, object.class, name, target),
      type,
      stored: catalog?.column(table, name)?.type,
    };
  });
}

/** For such an object: a test that its id may be the one that a person wrote. */
export function mayHaveId(object: Entity, texts: readonly string[], target: Target): Condition | undefined {
  const tests = shownIdOf(object, target)?.flatMap(({ value, type }, index) =>
    type.kind === 'Integer' || type.kind === 'String'
      ? [test(sql`CAST(${value} AS VARCHAR) = ${texts[index] ?? ''}`, { isTotal: false })]
      : [],
  );
  return tests && all(tests);
}
