// What the SQL of several string operations has in common.
import { type Sql, sql } from '../code/sql.js';
import { portablePattern } from './portable-patterns.js';
import { type SqlTemplate, type Translation, type Translations, template } from './translation.js';

export const NEEDS_OUR_FUNCTIONS = 'only in an audit, where the function can be registered';

const slice =
  (length: Sql, position: (value: Sql) => Sql = (value) => value): SqlTemplate =>
  (_, text, first, last) =>
    sql`CASE WHEN ${first} BETWEEN 1 AND ${last} AND ${last} <= ${length}(${text}) THEN substr(${text}, ${position(first)}, ${position(last)} - ${position(first)} + 1) END`;

export const SLICES = {
  sqlite: slice(sql`length`),
  // PostgreSQL casts a constant even in a branch that is never taken.
  postgres: slice(sql`length`, (value) => sql`CAST(LEAST(GREATEST(${value}, 1), 2147483647) AS integer)`),
  mysql: slice(sql`CHAR_LENGTH`),
  duckdb: slice(sql`length`, (value) => sql`TRY_CAST(${value} AS BIGINT)`),
};

const CAPITALS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];

export const ASCII_LOWER_CASE = {
  sqlite: (_, text) => sql`lower(${text})`,
  postgres: (_, text) => sql`lower(${text} COLLATE "C")`,
  // LOWER would change other letters too. REPLACE goes by bytes, whatever the collation.
  mysql: (_, text) =>
    CAPITALS.reduce((inner, letter) => sql`REPLACE(${inner}, ${letter}, ${letter.toLowerCase()})`, text),
  duckdb: (_, text) => sql`translate(${text}, ${CAPITALS.join('')}, ${CAPITALS.join('').toLowerCase()})`,
} satisfies Record<string, SqlTemplate>;

/** DuckDB alone has a capital for ß, so that letter is hidden from it behind an escape. */
const upperInDuckdb = (text: Sql) =>
  sql`replace(replace(upper(replace(replace(${text}, '~', '~0'), 'ß', '~1')), '~1', 'ß'), '~0', '~')`;

/** A template that is given the dialect's way to change the case of each code point. */
export function withCase(write: (change: (text: Sql) => Sql) => SqlTemplate, to: 'lower' | 'upper'): Translations {
  const name = to === 'lower' ? sql`lower` : sql`upper`;
  return {
    sqlite: template((tools, ...operands) => write((text) => tools.call(`ocl_${to}`, text))(tools, ...operands), {
      limit: NEEDS_OUR_FUNCTIONS,
    }),
    postgres: template((tools, ...operands) =>
      write((text) => sql`(${name}(${text} COLLATE ${tools.caseCollation()}) COLLATE "C")`)(tools, ...operands),
    ),
    // The newest case tables that both servers have.
    mysql: template(write((text) => sql`CONVERT(${name}(${text} COLLATE utf8mb4_unicode_520_ci) USING utf8mb4)`)),
    duckdb: template(write(to === 'upper' ? upperInDuckdb : (text) => sql`lower(${text})`)),
  };
}

export const byPattern = (dialect: 'postgres' | 'mysql', match: (text: Sql, pattern: string) => Sql): Translation =>
  template(
    ({ literal, refuse }, text) => {
      const pattern =
        literal === undefined ? { reason: 'the pattern must be a literal' } : portablePattern(literal, dialect);
      return typeof pattern === 'string' ? match(text, pattern) : refuse(pattern.reason);
    },
    {
      limit: `a literal pattern without flags, \\b, \\p or named classes${dialect === 'mysql' ? ', or nested repeats' : ''}`,
    },
  );

/** DuckDB has RE2 itself, but with the Unicode tables of another year. */
export const BY_RE2: Translation = template(
  ({ literal, refuse }, text) => {
    if (literal === undefined) return refuse('the pattern must be a literal');
    if (literal.match(/\\./gs)?.some((token) => /p/i.test(token))) refuse('\\p has no exact counterpart');
    return sql`regexp_full_match(${text}, ${literal})`;
  },
  { limit: 'a literal pattern without \\p' },
);
