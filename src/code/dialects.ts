export const DIALECTS = ['sqlite', 'postgres', 'mysql'] as const;

/** A kind of database. `mysql` is what MySQL 8 and MariaDB 10.11 have in common. */
export type DialectName = (typeof DIALECTS)[number];

export const DIALECT_TITLES: Readonly<Record<DialectName, string>> = {
  sqlite: 'SQLite',
  postgres: 'PostgreSQL',
  mysql: 'MySQL',
};
