import { transactional } from '../code/dialects.js';
// Constraints and indexes, for the rules that one says exactly.
import { Alias, identifier, list, type Sql, sql } from '../code/sql.js';
import type { ModelClass } from '../model/metamodel.js';
import type { TableName } from '../model/storage.js';
import type { DisjointCheck, UniqueCheck } from '../plan/checks.js';
import { and, type Condition, not, sqlOf, TRUE } from '../sql/compile/conditions.js';
import { about, keysOf, rangeOf } from '../sql/compile/queries.js';
import { concreteOf, entityAt, isOfClass, isUnion, mappedColumns, tableSql } from '../sql/compile/tables.js';
import { Target, type TargetOptions } from '../sql/compile/target.js';
import type { Creation, Mechanism } from './enforcement.js';
import { stemOf } from './names.js';
import type { Obligation } from './obligation.js';
import { isViolatedBy } from './violation.js';

export interface Native {
  readonly mechanism: Mechanism;
  readonly before?: readonly Sql[];
  readonly objects: readonly Creation[];
}

/** A row of one table, as a constraint on that table sees it. */
class OwnRow {
  readonly target: Target;
  readonly object;
  /** In a table that other classes share, whether the row is of this one. */
  readonly isOfClass: Condition;
  private readonly alias = new Alias('');

  constructor(
    readonly modelClass: ModelClass,
    readonly table: TableName,
    options: TargetOptions,
  ) {
    this.target = new Target({ ...options, isInIndex: true });
    this.object = entityAt(this.alias, modelClass, this.target);
    const { inheritance, root } = modelClass.storage;
    this.isOfClass =
      inheritance === 'single' ? isOfClass({ ...this.object, class: root }, concreteOf(modelClass), this.target) : TRUE;
  }

  print(text: Sql): string {
    return text.print(this.target.dialect.name);
  }

  /** The column that the SQL is, if it is nothing more. */
  columnIn(text: Sql): string | undefined {
    return mappedColumns(this.modelClass, this.target).find(
      (name) => this.print(identifier(name)) === this.print(text),
    );
  }

  /** Whether the SQL needs no other row, and no function whose result the database takes to depend on a setting. */
  suffices(...texts: Sql[]): boolean {
    return (
      !this.target.hasAliases && !texts.some((text) => /to_char\(|UNIX_TIMESTAMP\(|ocl_position/.test(this.print(text)))
    );
  }
}

const constraint = (name: string, table: TableName, definition: Sql): Creation => ({
  kind: 'constraint',
  name,
  table,
  statement: sql`ALTER TABLE ${tableSql(table)} ADD CONSTRAINT ${identifier(name)} ${definition}`,
});

const whereClause = (condition: Condition) => (condition === TRUE ? sql`` : sql` WHERE (${sqlOf(condition)})`);

/** MySQL allows no check on a column that it fills in itself, or that a foreign key's action changes. */
function mysqlForbidsCheck({ rule, root }: Obligation, table: TableName, { catalog }: TargetOptions): boolean {
  const changed = catalog
    ?.table(table)
    ?.foreignKeys.filter(
      ({ onDelete, onUpdate }) => onDelete.startsWith('set') || !['no action', 'restrict'].includes(onUpdate),
    );
  const forbidden = [...rule.context.storage.idColumns, ...(changed ?? []).flatMap(({ columns }) => columns)];
  return [...root.reads].some(({ storage }) =>
    (storage.kind === 'column' ? [storage.column] : storage.kind === 'foreignKey' ? storage.columns : []).some((name) =>
      forbidden.includes(name),
    ),
  );
}

function checkConstraints(obligation: Obligation, options: TargetOptions): Native | undefined {
  const { context, name } = obligation.rule;
  if (options.dialect === 'sqlite') return undefined;
  const classes = isUnion(context) ? concreteOf(context) : [context];
  const objects = classes.map((modelClass, index) => {
    const { table } = modelClass.storage;
    if (!table || (options.dialect === 'mysql' && mysqlForbidsCheck(obligation, table, options))) return undefined;
    const row = new OwnRow(modelClass, table, options);
    const holds = sqlOf(not(and(row.isOfClass, isViolatedBy(obligation, row.object, row.target))), true);
    const usesId =
      options.dialect === 'mysql' && row.object.key.some((part) => row.print(holds).includes(row.print(part)));
    return row.suffices(holds) && !usesId
      ? constraint(stemOf(name) + (classes.length > 1 ? `_${index + 1}` : ''), table, sql`CHECK (${holds})`)
      : undefined;
  });
  return objects.every((object) => object !== undefined) ? { mechanism: 'check constraint', objects } : undefined;
}

function keysIn(check: UniqueCheck | DisjointCheck, { rule }: Obligation, row: OwnRow) {
  const translator = about(rule.self, row.object, row.target);
  const { terms, columns } = keysOf(check, translator, row.target);
  const where = and(row.isOfClass, check.where ? translator.truth(check.where).isTrue() : TRUE);
  // The nulls inside a tuple are equal, and a constant key is nothing to index.
  const areIndexable =
    terms.every(({ kind }) => kind !== 'parts') &&
    columns.length >= terms.length &&
    columns.every(({ value }) => value.aliases.size > 0);
  return areIndexable && row.suffices(sqlOf(where), ...columns.map(({ value }) => value))
    ? { translator, columns, where }
    : undefined;
}

function uniqueIndex(check: UniqueCheck, obligation: Obligation, row: OwnRow, isDeferred: boolean): Native | undefined {
  const { columns, where } = keysIn(check, obligation, row) ?? {};
  if (!columns || !where) return undefined;
  const { table, target } = row;
  const name = stemOf(obligation.rule.name);
  const plain = columns.map(({ value }) => row.columnIn(value));
  const arePlain = plain.every((column) => column !== undefined);
  const hasEqualNulls = columns.some(({ mayBeNull }) => mayBeNull);
  const parts = columns.map(({ value }, index) => (plain[index] === undefined ? sql`(${value})` : value));
  const index = (keys: readonly Sql[], tail: Sql, servesForeignKey?: readonly string[]): Native => ({
    mechanism: 'unique index',
    objects: [
      {
        kind: 'index',
        name,
        table,
        servesForeignKey,
        statement: sql`CREATE UNIQUE INDEX ${identifier(name)} ON ${tableSql(table)} (${list(keys)})${tail}`,
      },
    ],
  });
  switch (transactional(target.dialect.name)) {
    case 'sqlite':
      return isDeferred
        ? undefined
        : index(
            columns.flatMap(({ value, mayBeNull }, at) =>
              mayBeNull ? [sql`(${value} IS NULL)`, sql`COALESCE(${value}, 0)`] : [parts[at] ?? value],
            ),
            whereClause(where),
          );
    case 'mysql': {
      const keys = [...row.modelClass.properties.values()].flatMap(({ storage }) =>
        storage.kind === 'foreignKey' ? [storage.columns] : [],
      );
      const known = target.options.catalog?.table(table)?.foreignKeys.map((key) => key.columns);
      const served = (known ?? keys).find((names) => names.every((column, at) => column === plain[at]));
      return arePlain && where === TRUE && !hasEqualNulls && new Set(plain).size === plain.length
        ? index(parts, sql``, served)
        : undefined;
    }
    case 'postgres': {
      const nulls = hasEqualNulls ? sql` NULLS NOT DISTINCT` : sql``;
      if (!isDeferred) return index(parts, sql`${nulls}${whereClause(where)}`);
      if (arePlain && where === TRUE && new Set(plain).size === plain.length) {
        return {
          mechanism: 'unique constraint',
          objects: [constraint(name, table, sql`UNIQUE${nulls} (${list(parts)})${DEFERRED}`)],
        };
      }
      // Only a constraint can be deferred, and only this kind takes expressions and a condition. In arrays, nulls are equal.
      const equalities = columns.map(
        ({ value, mayBeNull }) => sql`(${mayBeNull ? sql`ARRAY[${value}]` : value}) WITH =`,
      );
      return {
        mechanism: 'exclusion constraint',
        objects: [
          constraint(name, table, sql`EXCLUDE USING btree (${list(equalities)})${whereClause(where)}${DEFERRED}`),
        ],
      };
    }
  }
}

const DEFERRED = sql` DEFERRABLE INITIALLY DEFERRED`;

const RANGES = new Map([
  ['Integer', sql`numrange`],
  ['Decimal', sql`numrange`],
  ['Date', sql`daterange`],
  ['DateTime', sql`tsrange`],
]);

function exclusion(check: DisjointCheck, obligation: Obligation, row: OwnRow, isDeferred: boolean): Native | undefined {
  const keys = row.target.dialect.name === 'postgres' ? keysIn(check, obligation, row) : undefined;
  if (!keys) return undefined;
  const { start, end, isFilled } = rangeOf(check, keys.translator, row.target);
  const range = RANGES.get(start.type.kind);
  if (!range || !row.suffices(start.value, end.value)) return undefined;
  const parts = [
    ...keys.columns.map(({ value }) => sql`(${value}) WITH =`),
    sql`${range}(${start.value}, ${end.value}) WITH &&`,
  ];
  const definition = sql`EXCLUDE USING gist (${list(parts)})${whereClause(and(keys.where, isFilled))}${isDeferred ? DEFERRED : sql``}`;
  return {
    mechanism: 'exclusion constraint',
    before: keys.columns.length > 0 ? [sql`CREATE EXTENSION IF NOT EXISTS btree_gist`] : [],
    objects: [constraint(stemOf(obligation.rule.name), row.table, definition)],
  };
}

/** Undefined where it takes triggers. */
export function nativeFor(obligation: Obligation, options: TargetOptions, isDeferred: boolean): Native | undefined {
  const { rule, checks, grouping, isGlobal } = obligation;
  if (isGlobal || checks.length > 1) return undefined;
  if (!grouping) return checkConstraints(obligation, options);
  const { table } = rule.context.storage;
  // An index on a partitioned table must have the partition key in it.
  if (!table || isUnion(rule.context) || options.catalog?.table(table)?.kind === 'partitioned') return undefined;
  const row = new OwnRow(rule.context, table, options);
  return grouping.kind === 'unique'
    ? uniqueIndex(grouping, obligation, row, isDeferred)
    : exclusion(grouping, obligation, row, isDeferred);
}
