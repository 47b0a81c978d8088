import { identifier, list, NULL, Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import { Misfit, misfit, readValue } from '../../memory/store/scalars.js';
import type { Property } from '../../model/metamodel.js';
import { type Type, typeName } from '../../model/types.js';
import type { Size } from '../../sql/dialects/dialect.js';
import { duckdb, exactType, MOST_DIGITS } from '../../sql/dialects/duckdb.js';
import type { Session } from '../../sql/session.js';
import { Instant } from '../../values/dates.js';
import { formatDecimal, isExact } from '../../values/decimal.js';
import { shapeOf } from './shapes.js';
import { IN_MEMORY, type OpenFile, refuseFile } from './source.js';
import { typeInFile } from './specimens.js';
import { type CellGroup, isPlainText, MOST_ODD_CELLS, type SurveyedColumn } from './survey.js';

const TYPES: Partial<Record<Type['kind'], Sql>> = {
  Boolean: sql`BOOLEAN`,
  Real: sql`DOUBLE`,
  Date: sql`DATE`,
  DateTime: sql`TIMESTAMP`,
};

const ROWS_AT_ONCE = 2000;

const isExactType = ({ kind }: Type) => kind === 'Integer' || kind === 'Decimal';

/** What the reader in memory made of a group's first cell. */
function readingOf({ specimens: [row = {}] }: CellGroup, property: Property) {
  const [given, { target }] = [row[property.key], property];
  const value = readValue(given, typeInFile(property));
  return value instanceof Misfit && target ? misfit(given, `a ${target.name} or its id`) : value;
}

const isGrouped = (group: CellGroup, property: Property) =>
  group.shape?.mayBeGrouped === true && Math.abs(Number(readingOf(group, property))) >= 1000;

function sizesIn({ groups, restIs, typed }: SurveyedColumn, property: Property): Size[] {
  const sizes = groups.map((group): Size => {
    if (group.shape)
      return isGrouped(group, property) ? { digits: 6, scale: 0 } : { digits: group.digits, scale: group.decimals };
    const value = readingOf(group, property);
    const [whole = '', fraction = ''] = isExact(value) ? formatDecimal(value).split('.') : [];
    return { digits: whole.replace('-', '').length, scale: fraction.length };
  });
  if (restIs !== 'typed' || !typed) return sizes;
  const { digits, scale } = duckdb.sizeOf(typeInFile(property), typed.type);
  // The 19 digits of a BIGINT are to stay in one.
  return [
    ...sizes,
    { digits: typed.type.name === 'BIGINT' && typeInFile(property).kind === 'Integer' ? 18 : digits, scale },
  ];
}

/** DuckDB's type for the values of a property, wide enough for those in these columns. */
export function storedTypeOf(property: Property, columns: readonly SurveyedColumn[]): Sql {
  const type = typeInFile(property);
  if (!isExactType(type)) return TYPES[type.kind] ?? sql`VARCHAR`;
  const sizes = columns.flatMap((column) => sizesIn(column, property));
  const size = sizes.reduce(
    (most, each) => ({ digits: Math.max(most.digits, each.digits), scale: Math.max(most.scale, each.scale) }),
    { digits: 1, scale: 0 },
  );
  if (size.scale >= MOST_DIGITS || (size.digits + size.scale > MOST_DIGITS && columns.some(({ typed }) => !typed)))
    fail(
      `${property.owner.name}.${property.name} needs more than the ${MOST_DIGITS} digits that DuckDB has`,
      `declare it as Real, or ${IN_MEMORY}`,
    );
  return exactType(size);
}

/** A column as the values of a property. */
export interface Conversion {
  /** NULL where the cell is empty or bad. */
  readonly value: Sql;
  /** What is wrong with a bad cell, if there is any. */
  readonly problem?: Sql;
  /** What these two need after the file's rows. */
  readonly join?: Sql;
}

function convertShape(group: CellGroup, text: Sql, property: Property, stored: Sql): Sql {
  const { kind } = typeInFile(property);
  if (kind === 'Boolean') return sql`${text} = '1'`;
  // Without a zone, DuckDB's cast takes an instant to be in UTC, and it cuts what is finer than a microsecond.
  if (kind === 'DateTime') return sql`make_timestamp(epoch_us(CAST(${text} AS TIMESTAMPTZ)))`;
  const plain = isGrouped(group, property) ? sql`replace(${text}, '.', '')` : (group.shape?.respell?.(text) ?? text);
  return sql`CAST(${plain} AS ${stored})`;
}

function textOf(value: unknown): Sql {
  if (value instanceof Instant) return sql`${String(value).replace('Z', '')}`;
  return sql`${isExact(value) ? formatDecimal(value) : String(value)}`;
}

/** Makes the expressions that turn cells into values, and the tables in which they look up the cells of no shape. */
export class Converter {
  private count = 0;

  constructor(
    private readonly session: Session,
    private readonly isDeclared: boolean,
  ) {}

  private async dictionary(groups: readonly CellGroup[], property: Property, stored: Sql): Promise<Sql> {
    const name = identifier(`spellings${++this.count}`);
    await this.session.query(
      sql`CREATE TABLE ${name} (given VARCHAR, is_string BOOLEAN, value ${stored}, problem VARCHAR)`,
    );
    const rows = groups.map((group) => {
      const read = readingOf(group, property);
      const result = read instanceof Misfit ? sql`NULL, ${read.problem}` : sql`${textOf(read)}, NULL`;
      return sql`(${group.text}, ${group.isString ? sql`TRUE` : sql`FALSE`}, ${result})`;
    });
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE)
      await this.session.query(sql`INSERT INTO ${name} VALUES ${list(rows.slice(start, start + ROWS_AT_ONCE))}`);
    return name;
  }

  async convert({ path }: OpenFile, column: SurveyedColumn, property: Property, stored: Sql): Promise<Conversion> {
    const { name, text, isString, typed, restIs, isCut, groups } = column;
    const type = typeInFile(property);
    const tooVaried = () =>
      refuseFile(
        path,
        `'${name}' has more than ${MOST_ODD_CELLS.toLocaleString('en-US')} different cells that are not plainly spelled as ${typeName(type)}`,
        `write numbers as 1234.5 and dates as 2024-12-31T23:59:00Z, declare another type in a model, or ${IN_MEMORY}`,
      );
    if (type.kind === 'OclAny' || type.kind === 'OclVoid') return { value: text };
    if (type.kind === 'String' && groups.every((group) => group.isString)) {
      // Cells that were not seen could still have made numbers of it.
      if (isCut && !groups.some((group) => isPlainText(group.text.trim()))) tooVaried();
      return { value: text };
    }
    if (isCut) tooVaried();

    const shaped = groups.filter((group) => group.shape && !(readingOf(group, property) instanceof Misfit));
    const odd = groups.filter((group) => !group.shape);
    if (
      shaped.length + odd.length < groups.length ||
      (type.kind === 'String' && shaped.some((group) => !group.isString))
    )
      refuseFile(path, `'${name}' has cells of several types`, `declare its type in a model, or ${IN_MEMORY}`);
    const rest =
      restIs === 'typed' && typed
        ? sql`CAST(${duckdb.read(typed.value, type, typed.type, duckdb.sizeOf(type, typed.type))} AS ${stored})`
        : restIs === 'text'
          ? sql`CAST(${text} AS ${stored})`
          : undefined;
    const ways = shaped.map((group) => ({ group, value: convertShape(group, text, property, stored) }));
    const isUniform = new Set(ways.map(({ value }) => value.print('duckdb'))).size <= 1;
    const shape = shapeOf(text, this.isDeclared ? type : undefined);
    const byShape = isUniform
      ? (ways[0]?.value ?? rest ?? sql`CAST(${NULL} AS ${stored})`)
      : sql`CASE ${shape} || CAST(${isString} AS VARCHAR) ${Sql.join(
          ways.map(({ group, value }) => sql`WHEN ${`${group.shape?.name}${group.isString}`} THEN ${value}`),
          sql` `,
        )} END`;
    if (odd.length === 0) return { value: byShape };
    const known = await this.dictionary(odd, property, stored);
    return {
      value: sql`CASE WHEN ${known}.given IS NULL THEN ${byShape} ELSE ${known}.value END`,
      problem: odd.some((group) => readingOf(group, property) instanceof Misfit) ? sql`${known}.problem` : undefined,
      join: sql` LEFT JOIN ${known} ON ${known}.given = ${text} AND ${known}.is_string = ${isString}`,
    };
  }
}
