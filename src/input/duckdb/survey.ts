import { type Sql, sql } from '../../code/sql.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../../sql/catalog.js';
import { duckdb } from '../../sql/dialects/duckdb.js';
import { fits } from '../../sql/introspect/type-fit.js';
import type { Session } from '../../sql/session.js';
import { parseDecimal } from '../../values/decimal.js';
import { put, type Row } from '../document.js';
import { readBoolean } from '../spellings/booleans.js';
import { hasShortYear, isDateText } from '../spellings/dates.js';
import { amountReader, isCode, markOf } from '../spellings/numbers.js';
import { decimalsOf, digitsOf, type Shape, shapeNamed, shapeOf } from './shapes.js';
import { type OpenFile, refuseFile, type SourceColumn } from './source.js';

/** How many different cells of no shape are fetched from one column. */
export const MOST_ODD_CELLS = 50_000;

/** So many rows are enough to see that most columns of text are text, if so many of them are nothing else. */
const [HEAD_ROWS, ENOUGH_TEXTS] = [1000, 11];

/** The reader in memory warns of a few strays among many values, so a specimen is shown to it up to so many times. */
const MOST_COPIES = 100;

/** Cells of one shape, or else cells that are the same. */
export interface CellGroup {
  readonly shape?: Shape;
  readonly text: string;
  readonly isString: boolean;
  readonly digits: number;
  readonly decimals: number;
  /** Objects with one such cell each. The reader in memory changes them in place; the first has `text`. */
  readonly specimens: readonly Row[];
}

export interface SurveyedColumn extends SourceColumn {
  /** The cells that are not among the groups are taken as they are: as strings, or with the type that Parquet gives them. */
  readonly restIs?: 'text' | 'typed';

  readonly groups: readonly CellGroup[];
  /** Whether there were too many groups to fetch. */
  readonly isCut: boolean;
  /** Specimens of the rest. */
  readonly others: readonly Row[];
}

const SPECIMENS: Readonly<Record<ColumnType['family'], unknown>> = {
  boolean: true,
  integer: 2,
  decimal: 0.5,
  float: Math.PI,
  double: Math.PI,
  text: 'text',
  textLike: 'text',
  date: '2000-01-01',
  timestamp: '2000-01-01T00:00:01Z',
  zoned: '2000-01-01T00:00:01Z',
  array: new Map(),
  other: new Map(),
};

function rowWith(name: string, value: unknown): Row {
  const row: Row = {};
  put(row, name, value);
  return row;
}

function valueOfToken(token: string, { path }: OpenFile, { name, typed }: SourceColumn): unknown {
  if (token === 'true' || token === 'false') return token === 'true';
  if (/^[[{]/.test(token)) refuseFile(path, `'${name}' holds lists or nested objects`);
  const number =
    /e/i.test(token) && Math.abs(Number(token)) < Infinity && token.length < 16 ? Number(token) : parseDecimal(token);
  return (
    number ??
    (typed ? Number(token.replace('inf', 'Infinity')) : refuseFile(path, `${token} is not JSON`, 'write null instead'))
  );
}

async function groupsIn(
  file: OpenFile,
  column: SourceColumn,
  isGrouped: Sql,
  type: Type | undefined,
  session: Session,
) {
  const [cell, isText] = [sql`cell`, type && (type.kind === 'String' || type.kind === 'enum')];
  const found = await session.query(sql`
    SELECT shape, is_string, min(cell), max(cell), count(*), max(CASE WHEN shape = 'integer' THEN length(cell) ELSE ${digitsOf(cell)} END),
      max(CASE WHEN shape <> 'integer' THEN ${decimalsOf(cell)} END)
    FROM (SELECT *, ${isText ? sql`CAST(NULL AS VARCHAR)` : shapeOf(cell, type)} AS shape
      FROM (SELECT place, ${column.text} AS cell, ${column.isString} AS is_string FROM (${file.rows}) WHERE ${isGrouped})
      WHERE cell IS NOT NULL)
    GROUP BY shape, is_string, CASE WHEN shape IS NULL THEN cell END
    ORDER BY shape IS NULL, min(place) LIMIT ${MOST_ODD_CELLS + 1}`);
  const groups = found.map(([shape, quoted, least, greatest, count, digits, decimals]): CellGroup => {
    const [text, isString] = [least ?? '', quoted === '1'];
    const copies = Math.min(Number(count), found.length < MOST_COPIES ? MOST_COPIES : 2);
    const specimens = Array.from({ length: copies }, (_, index) => {
      const each = index === 0 ? text : (greatest ?? '');
      return rowWith(column.name, isString ? each : valueOfToken(each, file, column));
    });
    return { shape: shapeNamed(shape), text, isString, digits: Number(digits), decimals: Number(decimals), specimens };
  });
  return { groups, isCut: found.length > MOST_ODD_CELLS };
}

export const isPlainText = (text: string): boolean =>
  (markOf(amountReader()(text)) === undefined || isCode(text)) &&
  readBoolean(text) === undefined &&
  !isDateText(text) &&
  !hasShortYear(text);

async function textsAtStart({ rows }: OpenFile, { text, isString }: SourceColumn, session: Session): Promise<string[]> {
  const found = await session.query(
    sql`SELECT ${text} FROM (${rows}) WHERE ${isString} AND ${text} IS NOT NULL LIMIT ${HEAD_ROWS}`,
  );
  return found.map(([cell]) => cell ?? '').filter((cell) => isPlainText(cell.trim()));
}

const holdsAsItIs = (stored: ColumnType, type: Type) => type.kind !== 'enum' && fits(type, stored, 'duckdb');

/** Whether a survey serves for a type that was inferred later, as that of the ids that a column refers to. */
export function servesFor({ restIs, typed }: SurveyedColumn, type: Type): boolean {
  if (!restIs || type.kind === 'OclAny' || type.kind === 'OclVoid') return true;
  return restIs === 'typed' && typed ? holdsAsItIs(typed.type, type) : type.kind === 'String';
}

const NO_GROUPS = { groups: [], isCut: false };

/** Finds out what kinds of cell a column has, in all its rows. `type` is the one that a model declares for them. */
export async function surveyColumn(
  file: OpenFile,
  column: SourceColumn,
  type: Type | undefined,
  session: Session,
): Promise<SurveyedColumn> {
  const { name, typed, isString } = column;
  if (typed && (!type || holdsAsItIs(typed.type, type))) {
    const others = type ? [] : [rowWith(name, SPECIMENS[typed.type.family])];
    const size = duckdb.sizeOf({ kind: 'Integer' }, typed.type);
    const ownKind = { date: 'Date', timestamp: 'DateTime', zoned: 'DateTime' } as const;
    const checked = type ?? { kind: Reflect.get(ownKind, typed.type.family) ?? 'Decimal' };
    const misfit = duckdb.misfit(typed.value, checked, typed.type, size);
    const found = misfit ? await groupsIn(file, column, misfit, { kind: 'String' }, session) : NO_GROUPS;
    return { ...column, ...found, restIs: 'typed', others };
  }
  const texts = type ? [] : await textsAtStart(file, column, session);
  if (type?.kind === 'String' || texts.length >= ENOUGH_TEXTS) {
    const found =
      file.syntax === 'table' ? NO_GROUPS : await groupsIn(file, column, sql`NOT ${isString}`, type, session);
    return {
      ...column,
      ...found,
      restIs: 'text',
      others: texts.slice(0, ENOUGH_TEXTS).map((text) => rowWith(name, text)),
    };
  }
  return { ...column, ...(await groupsIn(file, column, sql`TRUE`, type, session)), restIs: undefined, others: [] };
}
