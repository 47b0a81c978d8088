// Turns the values of an insert or an update into the plain object that `validate` reads.
import { type Column, is, Placeholder, SQL } from 'drizzle-orm';
import { fail } from '../../diagnostics/error.js';
import type { Metamodel } from '../../model/metamodel.js';
import { isRecord } from '../../model/shape.js';
import { UNKNOWN } from '../adapter.js';
import type { SchemaTable } from './tables.js';

type Values = Record<string, unknown>;

const isComputed = (value: unknown) => is(value, SQL) || is(value, Placeholder);

/** Rules see what a custom column stores. */
function storedIn(column: Column, value: unknown): unknown {
  const stored =
    column.dataType === 'custom' && value != null && !isComputed(value) ? column.mapToDriverValue(value) : value;
  return isComputed(stored) ? UNKNOWN : stored;
}

function defaultOf(column: Column): unknown {
  // Drizzle prefers `$onUpdate` to a default that is falsy.
  const value = column.defaultFn
    ? column.defaultFn()
    : !column.default && column.onUpdateFn
      ? column.onUpdateFn()
      : column.default;
  if (value !== undefined) return storedIn(column, value);
  return column.generated || column.hasDefault ? UNKNOWN : undefined;
}

/** What `$onUpdate` gives a column that is left out. If it has a default too, that depends on whether the row is new. */
function renewedIn(column: Column, mayBeStored: boolean): unknown {
  if (!column.onUpdateFn || !mayBeStored) return undefined;
  return column.defaultFn || column.default ? UNKNOWN : storedIn(column, column.onUpdateFn());
}

export class Forms {
  private readonly tables: ReadonlyMap<string, SchemaTable>;

  constructor(
    tables: readonly SchemaTable[],
    private readonly model: Metamodel,
  ) {
    this.tables = new Map(tables.map((table) => [table.className, table]));
  }

  readonly defaults = (className: string): Values =>
    Object.fromEntries(
      [...(this.tables.get(className)?.columns ?? [])].map(([name, column]) => [name, defaultOf(column)]),
    );

  classNameOf(entity: unknown): string {
    const found = [...this.tables.values()].find(({ table }) => table === entity);
    return (
      found?.className ??
      fail("validate needs one of the tables of Drizzle's schema", 'give the table itself, as to db.insert')
    );
  }

  viewOf(className: string, values: unknown, seen = new Map<unknown, Values>()): unknown {
    if (Array.isArray(values)) return values.map((each) => this.viewOf(className, each, seen));
    if (!isRecord(values) || seen.has(values)) return seen.get(values) ?? values;
    const table = this.tables.get(className);
    const mayBeStored = table?.id.every((name) => values[name] !== undefined) ?? false;
    const view: Values = {};
    seen.set(values, view);
    for (const [name, { target }] of this.model.classes.get(className)?.properties ?? []) {
      const column = table?.columns.get(name);
      const value = values[name];
      if (target) view[name] = this.viewOf(target.name, value, seen);
      else if (column) view[name] = value === undefined ? renewedIn(column, mayBeStored) : storedIn(column, value);
    }
    return view;
  }
}
