// A DateTime is a timestamp in UTC. SQLite has neither type: there a Date is ISO text, and a DateTime counts microseconds.
import type { DialectName } from '../code/dialects.js';
import { type Sql, sql } from '../code/sql.js';
import type { Type } from '../model/types.js';
import { FIRST_DAY, MICROSECONDS_A_DAY } from '../values/dates.js';
import { type SqlTemplate, type Translations, templates } from './translation.js';

interface Days {
  /** The calendar day of a Date or a DateTime. */
  of(value: Sql, type: Type | undefined): Sql;
  /** Counted from 1970-01-01. */
  number(day: Sql): Sql;
  midnight(day: Sql): Sql;
  plus(value: Sql, count: Sql, type: Type | undefined): Sql;
}

const JULIAN_EPOCH = 2440587.5;

const sqliteDayNumber = (day: Sql) => sql`CAST(julianday(${day}) - ${JULIAN_EPOCH} AS INTEGER)`;

const DAYS: Record<DialectName, Days> = {
  sqlite: {
    // Counting from the year 1 keeps the division away from negative numbers, which it would round the wrong way.
    of: (value, type) =>
      type?.kind === 'Date'
        ? value
        : sql`date((${value} + ${BigInt(-FIRST_DAY) * MICROSECONDS_A_DAY}) / ${MICROSECONDS_A_DAY} + ${JULIAN_EPOCH + FIRST_DAY})`,
    number: sqliteDayNumber,
    midnight: (day) => sql`(${sqliteDayNumber(day)} * ${MICROSECONDS_A_DAY})`,
    plus: (value, count, type) =>
      type?.kind === 'Date'
        ? sql`date(julianday(${value}) + ${count})`
        : sql`(${value} + ${count} * ${MICROSECONDS_A_DAY})`,
  },
  postgres: {
    of: (value, type) => (type?.kind === 'Date' ? value : sql`CAST(${value} AS date)`),
    number: (day) => sql`(${day} - DATE '1970-01-01')`,
    midnight: (day) => sql`CAST(${day} AS timestamp)`,
    plus(value, count, type) {
      // PostgreSQL casts a constant even in a branch that is never taken.
      const days = sql`CAST(LEAST(GREATEST(${count}, -4000000), 4000000) AS integer)`;
      return sql`(${value} + ${type?.kind === 'Date' ? days : sql`make_interval(days => ${days})`})`;
    },
  },
  mysql: {
    of: (value, type) => (type?.kind === 'Date' ? value : sql`DATE(${value})`),
    number: (day) => sql`DATEDIFF(${day}, DATE '1970-01-01')`,
    midnight: (day) => sql`CAST(${day} AS DATETIME(6))`,
    plus: (value, count) => sql`(${value} + INTERVAL ${count} DAY)`,
  },
  duckdb: {
    of: (value, type) => (type?.kind === 'Date' ? value : sql`CAST(${value} AS DATE)`),
    number: (day) => sql`(${day} - DATE '1970-01-01')`,
    midnight: (day) => sql`CAST(${day} AS TIMESTAMP)`,
    plus(value, count, type) {
      const days = sql`CAST(${count} AS INTEGER)`;
      return sql`(${value} + ${type?.kind === 'Date' ? days : sql`to_days(${days})`})`;
    },
  },
};

export const inEachDialect = (write: (days: Days) => SqlTemplate, options?: { mayFail: boolean }): Translations =>
  templates(
    {
      sqlite: write(DAYS.sqlite),
      postgres: write(DAYS.postgres),
      mysql: write(DAYS.mysql),
      duckdb: write(DAYS.duckdb),
    },
    options,
  );

export const fieldInSql = (format: string, field: Sql): Translations =>
  templates({
    sqlite: ({ types: [type] }, value) => sql`CAST(strftime(${format}, ${DAYS.sqlite.of(value, type)}) AS INTEGER)`,
    postgres: (_, value) => sql`CAST(EXTRACT(${field} FROM ${value}) AS integer)`,
    mysql: (_, value) => sql`${field}(${value})`,
    duckdb: (_, value) => sql`${field}(${value})`,
  });
