import type { Row } from '../schema/rows.js';
import type { Route, WatchedRule } from '../schema/watchlist.js';

/** Rows were written: by their identity for a route from the new version, and as they were for one from the old. */
export interface RowsNote {
  readonly route: Route;
  readonly rows: readonly Row[];
}

/** Any object may have been affected. `excused` are those that broke the rule before the transaction touched them. */
export interface RuleNote {
  readonly rule: WatchedRule;
  readonly excused: ReadonlySet<string>;
}

export type Note = RowsNote | RuleNote;

/** What one transaction has written that a rule could mind. */
export class Changes {
  readonly notes: Note[] = [];
  private readonly savepoints: { readonly name: string; readonly notes: number }[] = [];

  /** On SQLite a savepoint can begin a transaction, which its release then commits. */
  constructor(private readonly beganWithSavepoint = false) {}

  private placeOf(name: string): number {
    return this.savepoints.findLastIndex((savepoint) => savepoint.name === name);
  }

  savepoint(name: string): void {
    this.savepoints.push({ name, notes: this.notes.length });
  }

  commitsOnRelease(name: string): boolean {
    return this.beganWithSavepoint && this.placeOf(name) === 0;
  }

  release(name: string): void {
    const place = this.placeOf(name);
    if (place >= 0) this.savepoints.length = place;
  }

  rollBackTo(name: string): void {
    const place = this.placeOf(name);
    const savepoint = this.savepoints[place];
    if (!savepoint) return;
    this.savepoints.length = place + 1;
    this.notes.length = savepoint.notes;
  }
}
