import type { Sql } from '../code/sql.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { TableName } from '../model/storage.js';
import type { Rule } from '../typecheck/program.js';

/** What makes the database refuse a write. */
export type Mechanism = 'check constraint' | 'unique index' | 'unique constraint' | 'exclusion constraint' | 'triggers';

/** `after each row` is the nearest that MySQL has to `at commit`. */
export type Timing = 'at once' | 'at commit' | 'after each row';

/** Something that is made in the database. It can be found and dropped knowing no more than this. */
export interface DatabaseObject {
  /** A function takes no arguments. */
  readonly kind: 'table' | 'function' | 'trigger' | 'index' | 'constraint';
  readonly name: string;
  /** What a trigger, an index or a constraint is on. */
  readonly table?: TableName;
  /** Of an index that MySQL may have put in the place of a foreign key's own: the columns that must stay indexed. */
  readonly servesForeignKey?: readonly string[];
}

export interface Creation extends DatabaseObject {
  /** One statement, without a closing semicolon. A trigger's or a function's has semicolons inside. */
  readonly statement: Sql;
}

/** All that makes a database keep one rule. */
export interface Enforcement {
  readonly rule: Rule;
  readonly mechanism: Mechanism;
  readonly timing: Timing;
  /** Statements to run before the objects are made, and after. They leave nothing to drop. */
  readonly before: readonly Sql[];
  readonly after: readonly Sql[];
  /** In the order in which to make them. They are dropped the other way round. */
  readonly objects: readonly Creation[];
  /** Every table whose rows the rule depends on. */
  readonly tables: readonly TableName[];
  /** Without these, a write has to scan a table. Without a catalog, all that are needed. */
  readonly missingIndexes: readonly { readonly table: TableName; readonly columns: readonly string[] }[];
  readonly warnings: readonly Diagnostic[];
}

export interface EnforcementPlan {
  /** A `@warning` rule blocks no write, and so is in neither list. */
  readonly enforcements: readonly Enforcement[];
  /** Each diagnostic names its rule. */
  readonly unsupported: readonly { readonly rule: Rule; readonly diagnostic: Diagnostic }[];
}
