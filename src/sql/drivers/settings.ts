import type { DialectName } from '../../code/dialects.js';
import { identifier, list, type Sql, sql } from '../../code/sql.js';

export interface Setting {
  readonly name: Sql;
  readonly value: Sql;
  /** The variable to save and put back, if setting this one changes another. */
  readonly saved?: Sql;
}

export const POSTGRES_SETTINGS: readonly { readonly name: string; readonly value: string }[] = [
  { name: 'client_encoding', value: 'UTF8' },
  { name: 'timezone', value: 'UTC' },
  { name: 'datestyle', value: 'ISO, YMD' },
  { name: 'extra_float_digits', value: '3' },
  { name: 'bytea_output', value: 'hex' },
  // Compiling a large query can take far longer than running it.
  { name: 'jit', value: 'off' },
];

/** `SET NAMES`, less the encoding of statements, which is for the driver to say. */
export const MYSQL_ENCODING: readonly Setting[] = [
  { name: sql`character_set_results`, value: sql`'utf8mb4'` },
  { name: sql`character_set_connection`, value: sql`'utf8mb4'`, saved: sql`collation_connection` },
];

export const MYSQL_SHARED: readonly Setting[] = [
  { name: sql`time_zone`, value: sql`'+00:00'` },
  // Not '', which one of MariaDB's modes reads as NULL.
  { name: sql`sql_mode`, value: sql`'NO_ENGINE_SUBSTITUTION'` },
  { name: sql`sql_auto_is_null`, value: sql`0` },
  // These three cut results short without an error.
  { name: sql`sql_select_limit`, value: sql`18446744073709551615` },
  { name: sql`group_concat_max_len`, value: sql`1073741824` },
  { name: sql`max_sort_length`, value: sql`65536` },
  // A sort needs room for 15 rows of keys.
  { name: sql`sort_buffer_size`, value: sql`16777216` },
  // The server waits this many seconds for a slow reader.
  { name: sql`net_write_timeout`, value: sql`3600` },
];

export const MYSQL_ONLY: readonly Setting[] = [{ name: sql`cte_max_recursion_depth`, value: sql`4294967295` }];

export const MARIADB_ONLY: readonly Setting[] = [
  { name: sql`max_recursive_iterations`, value: sql`4294967295` },
  // Hash joins, which scan the other table once for each buffer that they fill.
  { name: sql`join_cache_level`, value: sql`8` },
  { name: sql`join_buffer_size`, value: sql`134217728` },
  { name: sql`join_buffer_space_limit`, value: sql`536870912` },
  // The cache is keyed by the column's collation, so it would give 'A' the answer for 'a'.
  { name: sql`optimizer_switch`, value: sql`'subquery_cache=off'` },
];

const DUCKDB_SETUP = [sql`RESET default_collation`, sql`RESET default_order`];

export const assignments = (settings: readonly Setting[]): Sql =>
  list(settings.map(({ name, value }) => sql`${name} = ${value}`));

/** The statements, without semicolons, that give another client the settings that the queries rely on. */
export function sessionSetup(dialect: DialectName): string[] {
  if (dialect === 'sqlite') return [];
  if (dialect === 'duckdb') return DUCKDB_SETUP.map((statement) => statement.print(dialect));
  const statements =
    dialect === 'postgres'
      ? POSTGRES_SETTINGS.map(({ name, value }) => sql`SET ${identifier(name)} = ${value}`)
      : [
          sql`SET NAMES utf8mb4`,
          // Each server runs one of the two comments, and skips the other.
          sql`SET ${assignments(MYSQL_SHARED)}
  /*!80000 , ${assignments(MYSQL_ONLY)} */
  /*M! , ${assignments(MARIADB_ONLY)} */`,
        ];
  return statements.map((statement) => statement.print(dialect));
}
