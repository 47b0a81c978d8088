// The usual spellings, which SQL converts by itself. The reader in memory treats all cells of one shape alike, so two of
// them can stand for the rest. A cell of no shape is read by that reader.
import { Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import { MOST_DIGITS } from '../../sql/dialects/duckdb.js';

export interface Shape {
  readonly name: string;
  readonly types: readonly Type['kind'][];
  test(text: Sql): Sql;
  /** The text as DuckDB's casts read it, if that is another. */
  respell?(text: Sql): Sql;
  /** Whether its point may separate thousands. */
  readonly mayBeGrouped?: boolean;
}

const FRACTIONS = ['Decimal', 'Real'] as const;
const NUMBERS = ['Integer', ...FRACTIONS] as const;

const WHOLE = '-?(?:0|[1-9][0-9]{0,8})';
const DAY = '[0-9]{4}-[0-9]{2}-[0-9]{2}';
const CLOCK = '[T ](?:[01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9](?:[.][0-9]+)?';

const matching = (pattern: string) => (text: Sql) => sql`regexp_full_match(${text}, ${pattern})`;

/** In the first and the last year, an offset can lead out of the calendar. */
const dated = (pattern: string) => (text: Sql) =>
  sql`${matching(pattern)(text)} AND ${text} BETWEEN '0002' AND '9999' AND TRY_CAST(left(${text}, 10) AS DATE) IS NOT NULL`;

const shortest = (text: Sql) => sql`CAST(TRY_CAST(${text} AS DOUBLE) AS VARCHAR)`;
const withPoint = (text: Sql) => sql`replace(${text}, ',', '.')`;
const LONG_FRACTION = matching('-?(?:0|[1-9][0-9]{0,14})[.][0-9]{6,}[1-9]0*');

/** A cell has the first that it fits. */
const SHAPES: readonly Shape[] = [
  { name: 'bit', types: [...NUMBERS, 'Boolean'], test: (text) => sql`${text} IN ('0', '1')` },
  { name: 'integer', types: NUMBERS, test: matching(`-?[1-9][0-9]{0,${MOST_DIGITS - 1}}`) },
  { name: 'day', types: ['Date', 'DateTime'], test: dated(DAY) },
  {
    name: 'instant',
    types: ['DateTime'],
    test: dated(`${DAY}${CLOCK}(?:Z|[-+](?:[01][0-9]|2[0-3])(?::[0-5][0-9])?)?`),
  },
  { name: 'whole or grouped', types: FRACTIONS, test: matching('-?[1-9][0-9]{0,2}[.]000'), mayBeGrouped: true },
  { name: 'decimal or grouped', types: FRACTIONS, test: matching('-?[1-9][0-9]{0,2}[.][0-9]{3}'), mayBeGrouped: true },
  { name: 'whole', types: NUMBERS, test: matching('-?(?:0|[1-9][0-9]{0,14})[.]0+') },
  { name: 'decimal', types: FRACTIONS, test: matching(`(?:${WHOLE}[.][0-9]{1,6}|-?[1-9][0-9]{9,12}[.][0-9]{1,2})0*`) },
  { name: 'whole with a comma', types: NUMBERS, test: matching(`${WHOLE},00?`), respell: withPoint },
  { name: 'decimal with a comma', types: FRACTIONS, test: matching(`${WHOLE},[0-9]{1,2}`), respell: withPoint },
  {
    name: 'double',
    types: FRACTIONS,
    test: (text) => sql`${LONG_FRACTION(text)} AND ${shortest(text)} = rtrim(${text}, '0')`,
  },
  {
    name: 'long',
    types: FRACTIONS,
    test: (text) => sql`${LONG_FRACTION(text)} AND NOT contains(${shortest(text)}, 'e')`,
  },
];

export const shapeNamed = (name: string | null | undefined): Shape | undefined =>
  SHAPES.find((shape) => shape.name === name);

/** How many characters a numeral has before its mark, and how many that count after it. */
export const digitsOf = (text: Sql): Sql => sql`length(ltrim(split_part(${withPoint(text)}, '.', 1), '-0'))`;
export const decimalsOf = (text: Sql): Sql => sql`length(rtrim(split_part(${withPoint(text)}, '.', 2), '0'))`;

/** The name of a cell's shape, or NULL. With a declared type, only a cell that is sure to fit it has one. */
export function shapeOf(text: Sql, type: Type | undefined): Sql {
  const cases = SHAPES.map(
    ({ name, types, test }) =>
      sql`WHEN ${test(text)} THEN ${!type || types.includes(type.kind) ? sql`${name}` : sql`NULL`}`,
  );
  const { precision, scale = 0 } = type?.kind === 'Decimal' ? type : {};
  const tooLong =
    precision === undefined
      ? []
      : [sql`WHEN ${digitsOf(text)} > ${precision - scale} OR ${decimalsOf(text)} > ${scale} THEN NULL`];
  return sql`CAST(CASE ${Sql.join([...tooLong, ...cases], sql` `)} END AS VARCHAR)`;
}
