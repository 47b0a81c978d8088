import { type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import { Misfit, outOfBounds, readValue } from '../../memory/store/scalars.js';
import { type RuleOutcome, violationOf } from '../../memory/violations.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { ForeignKey, TableName } from '../../model/storage.js';
import { typeName } from '../../model/types.js';
import { parseDecimal } from '../../values/decimal.js';
import { printBriefly } from '../../values/print.js';
import type { Catalog } from '../catalog.js';
import { any, type Condition, FALSE, isNull, test } from '../compile/conditions.js';
import { Output } from '../compile/output.js';
import { countReferrers, foreignKeyIn, hasDanglingLink, misfitIn, readProperty } from '../compile/properties.js';
import { present } from '../compile/queries.js';
import { sizeOf } from '../compile/rows.js';
import { Select } from '../compile/select.js';
import { columnOfEntity, openClass, storedAs, tablesOf } from '../compile/tables.js';
import { Target, type TargetOptions } from '../compile/target.js';
import type { Entity, Rows } from '../compile/terms.js';
import type { Cell, Session } from '../session.js';

/** One way in which a property's value can fail to fit the model, if the database's own constraints allow it. */
interface Suspicion {
  readonly holds: Condition;
  readonly shown?: Sql;
  problem(shown: Cell): string;
}

function isGuarded(
  tables: readonly TableName[],
  { columns }: ForeignKey,
  targetClass: ModelClass,
  catalog: Catalog | undefined,
): boolean {
  const [targetTable, ...others] = tablesOf(targetClass);
  const isWholeTable =
    others.length === 0 && (targetClass.storage.inheritance !== 'single' || targetClass === targetClass.storage.root);
  const guards = (table: TableName) =>
    catalog
      ?.table(table)
      ?.foreignKeys.some(
        (key) =>
          key.isTrusted &&
          targetTable &&
          catalog.table(key.target) === catalog.table(targetTable) &&
          key.columns.every((name) => columns.some((column) => catalog.column(table, column)?.name === name)),
      );
  return isWholeTable && tables.every(guards);
}

function misfitProblem(property: Property, shown: Cell): string {
  const { type, owner, name } = property;
  const number = parseDecimal(shown ?? '');
  if (type.kind === 'Decimal' && type.precision === undefined && number !== undefined) {
    fail(
      `${owner.name}.${name} holds ${shown}, which has too many decimals to compute with exactly here`,
      'declare it in a model, as Decimal(p,s) or as Real',
    );
  }
  const read = readValue(type.kind === 'enum' || number === undefined ? shown : number, type);
  return read instanceof Misfit ? read.problem : `is ${printBriefly(shown)}, but must be ${typeName(type)}`;
}

function suspicionsOf(object: Entity, property: Property, target: Target): Suspicion[] {
  const { owner, storage, optional, type, target: targetClass, min = 0, max } = property;
  const { catalog } = target.options;
  const missing = (holds: Condition, columns: readonly string[]) => ({
    holds: optional || !columns.some((name) => storedAs(owner, name, target).nullable) ? FALSE : holds,
    problem: () => 'is missing',
  });
  if (type.kind === 'collection') {
    const rows = readProperty(object, property, target) as Rows;
    const [branch] = rows.branches;
    const mayDangle =
      storage.kind === 'linkTable' &&
      branch &&
      targetClass &&
      !isGuarded([storage.table], storage.to, targetClass, catalog);
    const size = min > 0 || max !== undefined ? sizeOf(rows, target) : undefined;
    return [
      {
        holds: mayDangle ? hasDanglingLink(branch, targetClass, target) : rows.isInvalid(),
        problem: () =>
          targetClass ? `refers to a ${targetClass.name} that does not exist` : 'has a null among its elements',
      },
      {
        holds: size
          ? test(sql`${size} NOT BETWEEN ${min} AND ${max ?? Number.MAX_SAFE_INTEGER}`, { isTotal: true })
          : FALSE,
        shown: size,
        problem: (shown) => outOfBounds(property, Number(shown)) ?? '',
      },
    ];
  }
  if (storage.kind === 'column') {
    const column = columnOfEntity(object, owner, storage.column, target);
    const holds = misfitIn(column, property, storedAs(owner, storage.column, target).type, target);
    return [
      missing(isNull(column), [storage.column]),
      { holds, shown: column, problem: (shown) => misfitProblem(property, shown) },
    ];
  }
  if (!targetClass || storage.kind === 'unmapped' || storage.kind === 'linkTable') return [];
  if (storage.kind === 'foreignKey') {
    const { isAbsent, isDangling, key } = foreignKeyIn(object, property, storage, targetClass, target);
    const holds = isGuarded(tablesOf(owner), storage, targetClass, catalog) ? FALSE : isDangling();
    return [
      missing(isAbsent, storage.columns),
      {
        holds,
        shown: key[0],
        problem: (shown) => `refers to ${targetClass.name} ${shown ?? ''}, which does not exist`,
      },
    ];
  }
  const count = countReferrers(object, property, storage, targetClass, target);
  const problem = (shown: Cell) =>
    shown === '0' ? 'is missing' : `must be one ${targetClass.name}, but ${shown} claim it`;
  return [{ holds: test(sql`${count} ${optional ? sql`> 1` : sql`<> 1`}`, { isTotal: true }), shown: count, problem }];
}

function openOwners(owner: ModelClass, options: TargetOptions) {
  const target = new Target({ ...options, faulty: new Set() });
  const select = new Select(target, 'root');
  return { target, select, object: openClass(select, owner) };
}

async function faultsIn(property: Property, session: Session, options: TargetOptions) {
  const { owner, name } = property;
  const { target, select, object } = openOwners(owner, options);
  const output = new Output(target);
  const instance = present(object, output);
  const suspicions = suspicionsOf(object, property, target).filter(({ holds }) => holds !== FALSE);
  const readers = suspicions.map(({ holds, shown, problem }) => ({
    holds: output.holds(holds),
    shown: shown && output.cell(shown),
    problem,
  }));
  select.where(any(suspicions.map(({ holds }) => holds)));
  const rule = { name: `${owner.name}.${name}`, context: owner, severity: 'error' } as const;
  return (select.isEmpty ? [] : await session.query(select.toSql(output.columns))).map((cells) => {
    const found = readers.find(({ holds }) => holds(cells));
    const reason = { text: `${name} ${found?.problem(found.shown?.(cells) ?? null)}`, paths: [name], related: [] };
    return violationOf(rule, { subject: instance(cells), outcome: 'structure', reason });
  });
}

/** Looks for values that don't fit the model, in the properties that rules read and no constraint vouches for. */
export async function checkStructure(
  properties: readonly Property[],
  session: Session,
  options: TargetOptions,
): Promise<Map<Property, RuleOutcome['violations']>> {
  const faults = new Map<Property, RuleOutcome['violations']>();
  for (const owner of new Set(properties.map((property) => property.owner))) {
    const own = properties.filter((property) => property.owner === owner);
    // Faults are rare, so one pass over the table first asks whether there is any.
    const { target, select, object } = openOwners(owner, options);
    select.where(any(own.flatMap((property) => suspicionsOf(object, property, target).map(({ holds }) => holds))));
    if (select.isEmpty || (await session.query(select.toSql([sql`1`], { tail: sql` LIMIT 1` }))).length === 0) continue;
    for (const property of own) {
      const violations = await faultsIn(property, session, options);
      if (violations.length > 0) faults.set(property, violations);
    }
  }
  return faults;
}
