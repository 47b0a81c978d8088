// Works out, from a statement alone, which rules it concerns and how its rows can be found.
import { fail } from '../../diagnostics/error.js';
import type { Row } from '../schema/rows.js';
import type { Setup } from '../schema/setup.js';
import { acts, type Route, routesBeyond, routesFor, type WatchedRule, type WatchedTable } from '../schema/watchlist.js';
import { boundTo, type Given } from '../statements/given.js';
import type { Statement } from '../statements/statement.js';
import type { Assignments, Write } from '../statements/write.js';
import { routesOfCascades } from './cascades.js';
import { type Finder, insertedRowsFinder, rowFrom } from './inserted-rows.js';
import { isCleared, type Values } from './own-row.js';
import type { Sent } from './read-rows.js';

/** How the rows of a write are followed. */
export interface Trace {
  readonly write: Write;
  readonly table: WatchedTable;
  readonly routes: readonly Route[];
  /** Those that foreign keys' actions set off. */
  readonly cascading: readonly Route[];
  /** Whether the rows must be read before they are written. */
  readonly looksFirst: boolean;
  /** The identities that the statement itself picks its rows by. */
  readonly pinned?: readonly Row[];
  readonly findInserted?: Finder;
}

export interface Plan {
  readonly trace?: Trace;
  /** Rules for which the affected objects can't be told, so that all are compared before and after. */
  readonly wholly: readonly WatchedRule[];
}

const blocks = ({ rule }: Route) => rule.rule.severity === 'error';

const isOld = ({ event }: Route) => event.image === 'old';

function planOf(blind: readonly Route[], trace?: Trace): Plan | undefined {
  const traced = [...(trace?.routes ?? []), ...(trace?.cascading ?? [])];
  const wholly = [
    ...new Set(
      [...blind, ...traced.filter(({ leadsAnywhere }) => leadsAnywhere)].filter(blocks).map(({ rule }) => rule),
    ),
  ];
  return traced.length > 0 || wholly.length > 0 ? { wholly, trace: traced.length > 0 ? trace : undefined } : undefined;
}

class Planner {
  private readonly assignments: Assignments;
  private readonly isPostgres: boolean;

  constructor(
    private readonly write: Write,
    private readonly table: WatchedTable,
    private readonly setup: Setup,
    private readonly values: readonly unknown[],
  ) {
    this.assignments = this.bound(write.assignments ?? new Map());
    this.isPostgres = setup.server.dialect === 'postgres';
  }

  private spelt(column: string): string {
    return this.setup.watchlist.columnNamed(this.table, column);
  }

  /** By the catalog's names, and with the statement's values in place. */
  private bound(assignments: Assignments): Assignments {
    const bound = new Map<string, Given>();
    for (const [column, given] of assignments) bound.set(this.spelt(column), boundTo(given, this.values));
    return bound;
  }

  private toCheck(
    operation: Write['operation'],
    rows: readonly Values[] | undefined,
    changed?: readonly string[],
  ): Route[] {
    const isKnown = rows && !this.write.mayAlterValues;
    return routesFor(this.table, operation, changed).filter(
      (route) => blocks(route) && !(isKnown && isCleared(route, rows, this.setup)),
    );
  }

  /** A foreign key's action on update changes rows that nothing here names. */
  private passedOn(changed: readonly string[]): Route[] {
    const followers = this.table.followers.filter(
      ({ key }) => acts(key.onUpdate) && key.references.some((column) => changed.includes(column)),
    );
    return routesBeyond(followers.map(({ table }) => table));
  }

  private updated(proposed?: Values): Values {
    return (column) => {
      const given = this.assignments.get(column);
      return given?.kind === 'default'
        ? this.table.defaults.get(column)
        : given?.kind === 'proposed'
          ? proposed?.(column)
          : given;
    };
  }

  private pinnedRows(): Row[] | undefined {
    const { table, setup } = this;
    const pinned = new Map<string, readonly Given[]>();
    for (const [column, choices] of this.write.selection?.pinned ?? [])
      pinned.set(
        this.spelt(column),
        choices.map((given) => boundTo(given, this.values)),
      );
    const lengths = table.identity.map((column) => pinned.get(column)?.length ?? 0);
    if (lengths.length === 0 || lengths.includes(0) || lengths.filter((length) => length > 1).length > 1)
      return undefined;
    const rows = Array.from({ length: Math.max(...lengths) }, (_, index) =>
      rowFrom((column) => pinned.get(column)?.[index] ?? pinned.get(column)?.[0], table.identity, table, setup),
    );
    return rows.every((row) => row !== undefined) ? rows : undefined;
  }

  private ofSelection(routes: readonly Route[], cascading: readonly Route[], blind: readonly Route[], pinned?: Row[]) {
    const { write, table } = this;
    const looksFirst = routes.some(isOld) || cascading.length > 0 || (!this.isPostgres && !pinned);
    return looksFirst && write.selection?.isArbitrary && !pinned
      ? planOf([...blind, ...routes, ...cascading])
      : planOf(blind, { write, table, routes, cascading, looksFirst, pinned });
  }

  delete(): Plan | undefined {
    return this.ofSelection(
      this.toCheck('delete', undefined),
      routesOfCascades(this.table).filter(blocks),
      [],
      this.pinnedRows(),
    );
  }

  update(): Plan | undefined {
    const { table, setup } = this;
    const pinned = this.pinnedRows();
    // ORMs set a row's id to what it is.
    const stays = (column: string) =>
      pinned?.every(
        (row) => row[column] !== undefined && row[column] === rowFrom(this.updated(), [column], table, setup)?.[column],
      );
    const changed = [...this.assignments.keys()].filter((column) => !stays(column));
    const routes = this.toCheck('update', [this.updated()], changed);
    const losesTrack = !this.isPostgres && table.identity.some((column) => changed.includes(column));
    return losesTrack
      ? planOf([...routes, ...this.passedOn(changed)])
      : this.ofSelection(routes, [], this.passedOn(changed), pinned);
  }

  insert(): Plan | undefined {
    const { write, table, setup, assignments } = this;
    const rows = write.rows?.map((row): Values => {
      const given = this.bound(row);
      return (column) =>
        (given.get(column)?.kind ?? 'default') === 'default' ? table.defaults.get(column) : given.get(column);
    });
    const [onlyKey, otherKey] = table.facts.uniqueKeys;
    const isByOneKey = table.facts.uniqueKeys.length === 1 && !otherKey;
    const met = setup.watchlist.spelt(table, write.conflict?.columns ?? (isByOneKey ? (onlyKey ?? []) : []));
    const overwritten = [...assignments].flatMap(([column, { kind }]) => (kind === 'proposed' ? [] : [column]));
    const changed = [...assignments.keys()].filter((column) => overwritten.includes(column) || !met.includes(column));
    const updating = write.assignments
      ? this.toCheck(
          'update',
          rows?.map((row) => this.updated(row)),
          changed,
        )
      : [];
    const routes = [...new Set([...this.toCheck('insert', rows), ...updating.filter((route) => !isOld(route))])];
    // The row in an upsert's way may arrive too late to be read first.
    const blind = [...updating.filter(isOld), ...this.passedOn(changed)];
    const findInserted =
      this.isPostgres || !rows ? undefined : insertedRowsFinder(write, rows, overwritten, table, setup);
    return this.isPostgres || findInserted
      ? planOf(blind, { write, table, routes, cascading: [], looksFirst: false, findInserted })
      : planOf([...blind, ...routes]);
  }
}

/** Undefined if no rule can mind the statement. */
export function planFor(statement: Statement, { text, values }: Sent, setup: Setup): Plan | undefined {
  const { watchlist, server } = setup;
  if (statement.kind === 'write') {
    const table = watchlist.find(statement.write.table);
    if (table) return new Planner(statement.write, table, setup, values)[statement.write.operation]();
    // The session's search path may have changed since start-up.
    const { name, schema } = statement.write.table;
    const isAstray = schema === undefined && !watchlist.catalog.table({ name });
    return isAstray ? planOf(routesBeyond(watchlist.namedIn(name))) : undefined;
  }
  if (statement.kind !== 'unclear') return undefined;
  const tables = watchlist.namedIn(text);
  if (!statement.isTruncate) return planOf(routesBeyond(tables));
  // With CASCADE it empties every table that refers to these.
  const plan = planOf(
    (/\bCASCADE\b/i.test(text) ? watchlist.tables : tables).flatMap((table) => routesFor(table, 'delete')),
  );
  if (plan && server.dialect === 'mysql')
    fail(
      `TRUNCATE could break ${plan.wholly.map(({ rule }) => rule.name).join(', ')}, and MySQL can't undo it`,
      'use DELETE',
    );
  return plan;
}
