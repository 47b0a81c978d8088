import type { ModelClass, Property } from '../../model/metamodel.js';
import type { Cell } from '../../sql/session.js';
import { type Row, rowOf } from '../schema/rows.js';
import type { WatchedTable } from '../schema/watchlist.js';

export const columnsOf = ({ storage }: Property): readonly string[] =>
  storage.kind === 'column' ? [storage.column] : storage.kind === 'foreignKey' ? storage.columns : [];

/** Values by column, however the database lets its name be spelt. */
export class Cells {
  private readonly byName = new Map<string, Cell>();

  constructor(private readonly ignoresCase: boolean) {}

  private folded(column: string): string {
    return this.ignoresCase ? column.toLowerCase() : column;
  }

  get(column: string): Cell | undefined {
    return this.byName.get(this.folded(column));
  }

  set(row: Row): this {
    for (const [column, cell] of Object.entries(row)) this.byName.set(this.folded(column), cell);
    return this;
  }

  get all(): Row {
    return Object.fromEntries(this.byName);
  }

  /** Sets only the columns that have no value yet. */
  fill(row: Row): void {
    this.set(Object.fromEntries(Object.entries(row).filter(([column]) => this.get(column) === undefined)));
  }

  /** With `names`, the values go under those. */
  pick(columns: readonly string[], names = columns): Row {
    return rowOf(
      names,
      columns.map((column) => this.get(column) ?? null),
    );
  }
}

/** An object's rows as they are now. */
export interface Stored {
  readonly cells: Cells;
  readonly tables: readonly WatchedTable[];
}

/** One object of a form, as the values that its rows would have. */
export interface Draft {
  readonly modelClass: ModelClass;
  /** Leads to it from the validated object. */
  readonly path: readonly string[];
  readonly cells: Cells;
  /** Columns whose value is faulty, or is not known before the save. */
  readonly unsettled: Set<string>;
  readonly faults: { readonly property: Property; readonly problem: string }[];
  stored?: Stored;
  hasMadeUpId?: boolean;
}
