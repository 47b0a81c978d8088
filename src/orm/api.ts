import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Report, Violation } from '../memory/report.js';
import type { Model } from '../model/definition.js';
import type { CompileOptions, RuleSet } from '../rules/api.js';

/** What a driver answers to a statement. A result of `pg` is one as it stands. */
export interface QueryResult {
  /** As objects or as arrays. Columns that the guard added to a `RETURNING` clause are removed again, in place. */
  readonly rows?: readonly unknown[];
  /** One entry for each column. Those of added columns are removed too. */
  readonly fields?: readonly unknown[];
  /** How many rows were written. */
  readonly rowCount?: number | null;
  /** MySQL's `insertId` or SQLite's `lastInsertRowid`. It saves a query. */
  readonly insertId?: number | bigint | string;
}

/** Sends a statement to one connection. Placeholders are `$1`, `$2`, … on PostgreSQL, and `?` elsewhere. */
export type Send<Result extends QueryResult = QueryResult> = (text: string, values: unknown[]) => PromiseLike<Result>;

/** Options of every guard. */
export interface GuardOptions {
  /** The values of the rules' parameters. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** Checks only the rules whose full name it accepts. The database's refusals are still recognised for all. */
  readonly only?: (ruleName: string) => boolean;
  /**
   * On PostgreSQL, the level at which every writer runs. A transaction at another level is refused if it needs locks,
   * as those would not protect it. By default `'read committed'`.
   */
  readonly isolation?: 'read committed' | 'serializable';
  /** Told at start-up of likely mistakes, and of what the guard can't promise. By default they go to `console.warn`. */
  readonly onWarning?: (warning: Diagnostic) => void;
}

/** Options of `createGuard`. */
export interface CreateGuardOptions extends GuardOptions, ConnectionOptions {
  /** `mysql` is MariaDB too. */
  readonly dialect: 'sqlite' | 'postgres' | 'mysql';
  /** Used at start-up, to read the schema. */
  readonly send: Send;
}

/** What the guard needs of a connection besides `send`. */
export interface ConnectionOptions {
  /**
   * The better-sqlite3 database behind the connection. Changes of case and `matches` need functions added to it, and
   * only it can tell which enforced rule failed a commit.
   */
  readonly sqlite?: object;
}

/** A report on an object that has not been saved. */
export interface FormReport extends Report {
  /** The violations by the field to show them at, such as `code` or `chapters.1.title`. The rest are under `''`. */
  readonly fields: Readonly<Record<string, readonly Violation[]>>;
  /** Rules that only a save can decide: they read a value that is faulty, or that the database would compute. */
  readonly unchecked: readonly string[];
}

/** A connection whose writes are checked. */
export interface GuardedConnection<Result extends QueryResult = QueryResult> {
  /**
   * Sends a statement. A write outside a transaction gets one of its own, and a `COMMIT` is sent only if the rules
   * hold. If they don't, the transaction is rolled back.
   * @throws ValidationError
   */
  query(text: string, values?: readonly unknown[]): Promise<Result>;
  /** As above, but the statement itself goes through `send`, for a caller that needs its own kind of result. */
  query<Own extends QueryResult>(text: string, values: readonly unknown[], send: Send<Own>): Promise<Own>;
  /**
   * For a transaction whose `BEGIN` and `COMMIT` don't go through `query`: runs `work` under a savepoint, and checks
   * its writes once at the end. If that or `work` fails, they are undone, and the transaction can go on.
   * @throws ValidationError
   */
  atomically<Value>(work: () => PromiseLike<Value>): Promise<Value>;
  /**
   * Checks what the open transaction has written so far, without waiting for its commit.
   * @throws ValidationError
   */
  check(): Promise<void>;
  /** What saving the object would break. It only reads. Properties that are undefined keep their stored values. */
  validate(className: string, object: object): Promise<FormReport>;
}

/** Rules that have been fitted to a database. */
export interface Guard {
  /** Call it once for each connection, and send all of that connection's statements through the result. */
  connection<Result extends QueryResult>(send: Send<Result>, options?: ConnectionOptions): GuardedConnection<Result>;
}

/** Options of an ORM's `guard`, which also compiles the rules. */
export interface OrmGuardOptions extends GuardOptions, Omit<CompileOptions, 'parameters'> {
  /** The type of each parameter, spelled as in a model. */
  readonly parameterTypes?: CompileOptions['parameters'];
}

/** What each ORM's `guard` gives. `Entity` is how that ORM names a class, and `Transaction` its handle on one. */
export interface OrmGuard<Entity, Transaction> {
  /** The model that the ORM's metadata gives. `JSON.stringify` makes a model file of it. */
  readonly model: Model;
  /** The compiled rules, for `audit`, `enforce` and checks in memory. */
  readonly rules: RuleSet;
  /** What saving the object would break. It only reads. Properties that are undefined keep their stored values. */
  validate(entity: Entity, object: object, transaction?: Transaction): Promise<FormReport>;
  /**
   * Checks what a transaction has written so far, without waiting for its commit.
   * @throws ValidationError
   */
  check(transaction: Transaction): Promise<void>;
}
