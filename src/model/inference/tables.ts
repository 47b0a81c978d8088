import type { CollectionKind } from '../types.js';

/** A table of a database or a list of objects, as a model is worked out from it. */
export interface Table {
  readonly className: string;
  /** Absent for objects, whose columns are JavaScript keys. */
  readonly stored?: { readonly table: string; readonly schema?: string };
  readonly columns: readonly Column[];
  readonly primaryKey: readonly string[];
  readonly references: readonly Reference[];
  /** Whether its two references, or the two that make up its key, also join their targets as a many-to-many. */
  readonly isLink: boolean;
}

export interface Column {
  readonly name: string;
  /** As model files spell it. Absent if the column holds nested objects, and so is nothing but a reference. */
  readonly type?: string;
}

/** A foreign key, or a key under which objects are nested. */
export interface Reference {
  readonly columns: readonly string[];
  /** The name of a class. */
  readonly target: string;
  /** Given only if they aren't the target's primary key. */
  readonly targetColumns?: readonly string[];
  readonly optional: boolean;
  /** Set if the column holds many. */
  readonly collection?: CollectionKind;
  /** Set if the target gets no other end. */
  readonly oneWay?: boolean;
  /** Set if it may not take the place of its column, as `reportsTo` does. */
  readonly keepsColumn?: boolean;
}
