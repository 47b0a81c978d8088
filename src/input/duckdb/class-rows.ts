import { identifier, list, NULL, Sql, sql } from '../../code/sql.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import { POSITION } from '../../sql/compile/tables.js';
import type { Session } from '../../sql/session.js';
import { columnOf, hasColumn, tableOf } from './layout.js';
import { firstRow, hasRow, refuseFile } from './source.js';
import { propertiesOf, type SurveyedFile, typeInFile } from './specimens.js';
import { servesFor, surveyColumn } from './survey.js';
import { type Conversion, type Converter, storedTypeOf } from './values.js';

/** The rows of a class's files as values, before ids and references are looked at. */
export interface ClassRows {
  readonly modelClass: ModelClass;
  /** It has a column for the position, one for each of `properties`, and one for the problems of each of `faulty`. */
  readonly relation: Sql;
  readonly properties: readonly Property[];
  readonly faulty: ReadonlySet<Property>;
  /** Those that are never empty. */
  readonly complete: ReadonlySet<Property>;
  readonly hasRepeatedIds: boolean;
  /** Whether the id can't serve as a key. */
  readonly isNumbered: boolean;
}

export const problemColumnOf = (property: Property): string => `${columnOf(property)}_problem`;

export interface Loading {
  readonly model: Metamodel;
  readonly given: ReadonlySet<Property>;
  readonly converter: Converter;
  readonly session: Session;
}

async function columnFor(property: Property, file: SurveyedFile, { model, session }: Loading) {
  const [column, other] = file.columns.filter(({ name }) =>
    propertiesOf(name, property.owner, model).includes(property),
  );
  if (other)
    refuseFile(file.path, `both '${column?.name}' and '${other.name}' give ${property.name}`, 'remove one of them');
  const type = typeInFile(property);
  if (!column || servesFor(column, type)) return column;
  return { ...column, ...(await surveyColumn(file, column, type, session)) };
}

function hasRepeats(relation: Sql, id: readonly Property[], session: Session): Promise<boolean> {
  const parts = id.map((part) => identifier(columnOf(part)));
  const isWhole = Sql.join(
    parts.map((part) => sql`${part} IS NOT NULL`),
    sql` AND `,
  );
  return hasRow(session, sql`SELECT 1 FROM ${relation} WHERE ${isWhole} GROUP BY ${list(parts)} HAVING count(*) > 1`);
}

export async function loadClass(
  modelClass: ModelClass,
  files: readonly SurveyedFile[],
  loading: Loading,
): Promise<ClassRows> {
  const { model, given, converter, session } = loading;
  const properties = [...modelClass.properties.values()].filter((property) => hasColumn(property, given));
  const [faulty, complete] = [new Set<Property>(), new Set(properties)];
  const converted = files.map(() => new Map<Property, Conversion>());
  const types = new Map<Property, Sql>();
  for (const property of properties) {
    const columns = await Promise.all(files.map((file) => columnFor(property, file, loading)));
    const stored = storedTypeOf(
      property,
      columns.flatMap((column) => column ?? []),
    );
    types.set(property, stored);
    for (const [index, file] of files.entries()) {
      const column = columns[index];
      if ((column?.filled ?? 0) < file.size) complete.delete(property);
      const conversion = column?.filled ? await converter.convert(file, column, property, stored) : undefined;
      if (conversion) converted[index]?.set(property, conversion);
      if (conversion?.problem) faulty.add(property);
    }
  }

  const columnsFor = (position: Sql, conversions?: ReadonlyMap<Property, Conversion>) =>
    list([
      sql`CAST(${position} AS BIGINT) AS ${identifier(POSITION)}`,
      ...[...types].map(
        ([each, type]) =>
          sql`${conversions?.get(each)?.value ?? sql`CAST(NULL AS ${type})`} AS ${identifier(columnOf(each))}`,
      ),
      ...[...faulty].map(
        (each) =>
          sql`CAST(${conversions?.get(each)?.problem ?? NULL} AS VARCHAR) AS ${identifier(problemColumnOf(each))}`,
      ),
    ]);
  const parts = [sql`SELECT ${columnsFor(NULL)} WHERE FALSE`];
  let before = 0;
  for (const [index, { rows, size }] of files.entries()) {
    const [first, last] = await firstRow(session, sql`SELECT min(place), max(place) FROM (${rows})`);
    // Only rows that were left out make it necessary to count.
    const hasGaps = Number(last) - Number(first) >= size;
    const position = hasGaps
      ? sql`row_number() OVER (ORDER BY place) + ${before - 1}`
      : sql`place + ${before - Number(first)}`;
    const joins = [...(converted[index]?.values() ?? [])].flatMap(({ join }) => join ?? []);
    parts.push(sql`SELECT ${columnsFor(position, converted[index])} FROM (${rows}) AS cells${Sql.join(joins, sql``)}`);
    before += size;
  }
  const relation = identifier(`${tableOf(modelClass, model).name}_values`);
  const staged = files.flatMap(({ staging }) => staging ?? []);
  const query = Sql.join(parts.slice(files.length > 0 ? 1 : 0), sql` UNION ALL `);
  await session.query(sql`CREATE ${staged.length > 0 ? sql`TABLE` : sql`VIEW`} ${relation} AS ${query}`);
  for (const staging of staged) await session.query(sql`DROP TABLE ${staging}`);

  const { id } = modelClass;
  const hasRepeatedIds = id.length > 0 && (await hasRepeats(relation, id, session));
  const isKey = (part: Property) =>
    ['Integer', 'String'].includes(part.type.kind) && complete.has(part) && !faulty.has(part);
  const isNumbered = hasRepeatedIds || id.length !== 1 || !id.every(isKey);
  return { modelClass, relation, properties, faulty, complete, hasRepeatedIds, isNumbered };
}
