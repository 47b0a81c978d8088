import type { DialectName } from '../code/dialects.js';
import type { Sql } from '../code/sql.js';
import type { Type } from '../model/types.js';

/** What the SQL compiler lends to an operation's template. */
export interface SqlTools {
  /** Of the operands, the source first. */
  readonly types: readonly Type[];
  /** The last operand, if it is a string literal. */
  readonly literal?: string;
  /** A string as it must be to compare by code point. */
  exact(text: Sql): Sql;
  /** PostgreSQL's collation for changing case. */
  caseCollation(): Sql;
  /** One of the functions that we register in SQLite. It refuses where they can't be had. */
  call(name: 'ocl_lower' | 'ocl_upper' | 'ocl_matches', ...operands: Sql[]): Sql;
  /** Raises the database's error for a number that is too large. It must mention a value, so as not to be raised early. */
  overflow(value: Sql): Sql;
  refuse(reason: string): never;
}

/** It gives NULL when an operand is NULL, and its result needs no parentheses. */
export type SqlTemplate = (tools: SqlTools, first: Sql, second: Sql, third: Sql) => Sql;

/** How an operation becomes SQL in one dialect. `limit` is what the support table says of a part that is refused. */
export type Translation =
  /** `mayFail` if the result can be invalid although no operand is. */
  | { readonly by: 'template'; readonly write: SqlTemplate; readonly mayFail?: boolean; readonly limit?: string }
  /** Logic, numbers and collections need more than a template: `src/sql/compile/` has them. */
  | { readonly by: 'compiler'; readonly limit?: string }
  | { readonly by: 'nothing'; readonly reason: string };

export type Translations = Readonly<Record<DialectName, Translation>>;

export const everywhere = (translation: Translation): Translations => ({
  sqlite: translation,
  postgres: translation,
  mysql: translation,
  duckdb: translation,
});

export const BY_THE_COMPILER = everywhere({ by: 'compiler' });

export const unsupported = (reason: string): Translation => ({ by: 'nothing', reason });

export const template = (write: SqlTemplate, options?: { mayFail?: boolean; limit?: string }): Translation => ({
  by: 'template',
  write,
  ...options,
});

export const templates = (all: Record<DialectName, SqlTemplate>, options?: { mayFail?: boolean }): Translations => ({
  sqlite: template(all.sqlite, options),
  postgres: template(all.postgres, options),
  mysql: template(all.mysql, options),
  duckdb: template(all.duckdb, options),
});
