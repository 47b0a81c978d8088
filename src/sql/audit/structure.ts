import { type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import { Misfit, outOfBounds, readValue } from '../../memory/store/scalars.js';
import { type RuleOutcome, violationOf } from '../../memory/violations.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { ForeignKey, TableName } from '../../model/storage.js';
import { typeName } from '../../model/types.js';
import { parseDecimal } from '../../values/decimal.js';
import { compareValues } from '../../values/order.js';
import { printBriefly } from '../../values/print.js';
import type { Catalog } from '../catalog.js';
import { misfitIn } from '../compile/columns.js';
import { any, type Condition, caseOf, FALSE, isNull, test } from '../compile/conditions.js';
import { notedFault } from '../compile/file-tables.js';
import { countReferrers, foreignKeyIn } from '../compile/foreign-keys.js';
import { hasDanglingLink } from '../compile/links.js';
import { Output } from '../compile/output.js';
import { readProperty } from '../compile/properties.js';
import { present } from '../compile/queries.js';
import { sizeOf } from '../compile/rows.js';
import { Select } from '../compile/select.js';
import { columnOfEntity, openClass, storedAs, tablesOf } from '../compile/tables.js';
import { Target, type TargetOptions } from '../compile/target.js';
import type { Entity, Rows } from '../compile/terms.js';
import type { Cell, Session } from '../session.js';
import { type MapOnSessions, oneByOne } from './jobs.js';
import { repeatedIds } from './repeated-ids.js';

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
  const noted = notedFault(object, property, target);
  if (storage.kind === 'column') {
    const column = columnOfEntity(object, owner, storage.column, target);
    const holds = misfitIn(column, property, storedAs(owner, storage.column, target).type, target);
    return [
      ...(noted ? [noted] : []),
      missing(isNull(column), [storage.column]),
      { holds, shown: column, problem: (shown) => misfitProblem(property, shown) },
    ];
  }
  if (!targetClass || storage.kind === 'unmapped' || storage.kind === 'linkTable') return [];
  if (storage.kind === 'foreignKey') {
    const { isAbsent, isDangling, key } = foreignKeyIn(object, property, storage, targetClass, target);
    const holds = isGuarded(tablesOf(owner), storage, targetClass, catalog) ? FALSE : isDangling();
    return [
      ...(noted ? [noted] : []),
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

/** The query for the rows under any of the suspicions, unless the database's constraints rule them all out. */
function suspects(select: Select, suspicions: readonly Suspicion[], columns: readonly Sql[], tail?: Sql) {
  const { remote } = select.target;
  const holds = any(suspicions.map((suspicion) => suspicion.holds));
  if (holds === FALSE) return undefined;
  // Out of the planner's sight: it would believe a NOT NULL that no shard checks, or make an anti-join, which none is sent.
  select.where(remote ? test(sql`${caseOf(holds, sql`1`, sql`0`)} = 1`, { isTotal: true }) : holds);
  const query = select.toSql(columns, { tail });
  return remote?.shippable(query) ?? query;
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
  const query = suspects(select, suspicions, output.columns);
  const rule = { name: `${owner.name}.${name}`, context: owner, severity: 'error' } as const;
  const rows = (query ? await session.query(query) : []).map((cells) => ({ cells, subject: instance(cells) }));
  return rows
    .sort((left, right) => compareValues(left.subject, right.subject))
    .map(({ cells, subject }) => {
      const found = readers.find(({ holds }) => holds(cells));
      const reason = { text: `${name} ${found?.problem(found.shown?.(cells) ?? null)}`, paths: [name], related: [] };
      return violationOf(rule, { subject, outcome: 'structure', reason });
    });
}

type Faults = [Property, RuleOutcome['violations']][];

async function anyIsSuspect(owner: ModelClass, own: readonly Property[], session: Session, options: TargetOptions) {
  const { target, select, object } = openOwners(owner, options);
  const suspicions = own.flatMap((property) => suspicionsOf(object, property, target));
  const query = suspects(select, suspicions, [sql`1`], sql` LIMIT 1`);
  return query !== undefined && (await session.query(query)).length > 0;
}

async function faultsOf(owner: ModelClass, own: readonly Property[], session: Session, options: TargetOptions) {
  // Faults are rare, so one pass over the table first asks whether there is any. It leaves out the references of a
  // sharded table, since one that leads off the shard would bring all of that pass to the coordinator.
  const screened = own.filter(({ target }) => !target || !options.isSharded);
  const isSuspect = await anyIsSuspect(owner, screened, session, options);
  const faults: Faults = [];
  for (const property of own.filter((each) => isSuspect || !screened.includes(each)))
    faults.push([property, await faultsIn(property, session, options)]);
  return faults;
}

/**
 * Looks for values that don't fit the model, in the properties that rules read and no constraint vouches for; and for
 * repeated ids on shards, in the classes that those lead to and in `contexts`.
 */
export async function checkStructure(
  properties: readonly Property[],
  session: Session,
  options: TargetOptions,
  { contexts = [], map = oneByOne(session) }: { contexts?: readonly ModelClass[]; map?: MapOnSessions } = {},
): Promise<Map<Property, RuleOutcome['violations']>> {
  const owners = new Set(properties.map(({ owner }) => owner));
  const reached = options.isSharded ? [...contexts, ...properties.flatMap(({ target }) => target ?? [])] : [];
  const identified = new Set(
    reached.map((each) => (each.storage.inheritance === 'concrete' ? each : each.storage.root)),
  );
  const checks = [
    ...Array.from(identified, (each) => async (on: Session): Promise<Faults> => {
      const violations = await repeatedIds(each, on, options);
      return each.id.slice(0, 1).map((property) => [property, violations]);
    }),
    ...Array.from(
      owners,
      (owner) => (on: Session) =>
        faultsOf(
          owner,
          properties.filter((property) => property.owner === owner),
          on,
          options,
        ),
    ),
  ];
  const faults = new Map<Property, RuleOutcome['violations']>();
  for (const [property, violations] of (await map(checks, (check, on) => check(on))).flat())
    if (violations.length > 0) faults.set(property, [...(faults.get(property) ?? []), ...violations]);
  return faults;
}
