import { fail } from '../diagnostics/error.js';

/** The databases that take writes under rules. */
export const TRANSACTIONAL_DIALECTS = ['sqlite', 'postgres', 'mysql'] as const;

/** The kinds of database that rules can be translated for. */
export const DIALECTS = [...TRANSACTIONAL_DIALECTS, 'duckdb'] as const;

/** A kind of database. `mysql` is what MySQL 8 and MariaDB 10.11 have in common. */
export type DialectName = 'sqlite' | 'postgres' | 'mysql' | 'duckdb';

/** A kind of database that can enforce rules. */
export type TransactionalDialect = (typeof TRANSACTIONAL_DIALECTS)[number];

export const DIALECT_TITLES: Readonly<Record<DialectName, string>> = {
  sqlite: 'SQLite',
  postgres: 'PostgreSQL',
  mysql: 'MySQL',
  duckdb: 'DuckDB',
};

/** @throws OclError for a database that can't enforce rules. */
export function transactional(dialect: DialectName): TransactionalDialect {
  if (dialect !== 'duckdb') return dialect;
  return fail(
    'DuckDB cannot enforce rules: it has no triggers, and cannot add a check to a table that exists',
    'audit the data after each load instead',
  );
}
