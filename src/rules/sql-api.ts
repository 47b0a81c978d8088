import type { DialectName } from '../code/dialects.js';
import type { DuplicateGroup, RunOptions } from './api.js';

/** Ways to end a call that waits for a database. */
export interface DatabaseOptions {
  /** For the whole call, connecting included, in milliseconds. */
  readonly timeout?: number;
  /** Cancels the running query, and rejects the call. */
  readonly signal?: AbortSignal;
}

/** Options of `audit`. */
export interface AuditOptions extends RunOptions, DatabaseOptions {
  /** Runs only the rules whose full name it accepts. */
  readonly only?: (ruleName: string) => boolean;
  /** How many violations of each rule get a full reason and message, which take further queries. By default all. */
  readonly explain?: number;
  /** Whether to look for faults of structure in the properties that rules read (the default), or to trust the data. */
  readonly structure?: 'read' | 'none';
  /**
   * How many rules may run at once, each on a connection of its own; by default 1. It takes PostgreSQL, by URL or as a
   * `Pool`, where all share one snapshot. Anywhere else the rules run one at a time, and a process warning says so.
   */
  readonly jobs?: number;
}

/** What writing SQL without a connection needs to know. */
export interface SqlOptions {
  /** `mysql` is MariaDB too. */
  readonly dialect: DialectName;
  /** The values of the parameters that `compile` declared. */
  readonly parameters?: RunOptions['parameters'];
  /** What `DateTime.now()` and `Date.today()` give. By default the clock is read when the SQL is written. */
  readonly now?: Date;
}

/** Options of `predicate`. */
export interface PredicateOptions extends SqlOptions {
  /** What your statement calls the class's table. It is quoted. By default it is the table's name. */
  readonly alias?: string;
  /** The number of PostgreSQL's first placeholder, if your statement has others before it. By default 1. */
  readonly firstParameter?: number;
  /** Allows `closure` on `mysql`. Set it only for a session that has run `sessionSetup`: MariaDB cuts recursion silently. */
  readonly recursionLimitRaised?: boolean;
}

/** A condition for a `WHERE` clause. */
export interface Predicate {
  /** In parentheses, and never NULL. Placeholders are `$1`, `$2`, … on PostgreSQL, and `?` elsewhere. */
  readonly sql: string;
  /** One for each placeholder, in order. */
  readonly values: string[];
}

/** The SQL of one rule. */
export interface RuleQueries {
  /** `Context::Name`. */
  readonly rule: string;
  /** Their rows together are the rule's violations. */
  readonly queries: readonly string[];
}

/** Rows that share a key. An object in the key is given as `{ class, id }`. */
export interface DuplicateRows extends Omit<DuplicateGroup, 'members'> {
  /** The two or more rows that have this key. */
  readonly members: readonly Omit<DuplicateGroup['members'][number], 'object'>[];
}
