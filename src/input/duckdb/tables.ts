// The tables that rules read. In them every key is unique and every reference leads somewhere; what was wrong in the files
// is in a column beside.
import { identifier, list, NULL, Sql, sql } from '../../code/sql.js';
import { describe, Misfit, readValue } from '../../memory/store/scalars.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import type { TableName } from '../../model/storage.js';
import type { CatalogColumn, CatalogTable } from '../../sql/catalog.js';
import { keyColumnsOf, POSITION } from '../../sql/compile/tables.js';
import { duckdbType } from '../../sql/introspect/duckdb-types.js';
import type { Session } from '../../sql/session.js';
import { isExact } from '../../values/decimal.js';
import { printBriefly } from '../../values/print.js';
import type { Element } from '../../values/value.js';
import { type ClassRows, problemColumnOf } from './class-rows.js';
import { columnOf, linksOf, tableOf } from './layout.js';
import { hasRow } from './source.js';
import { typeInFile } from './specimens.js';

/** A fault is noted as one of these letters, and then its text. */
const [PROBLEM, DANGLING, REPEATED] = ['p', 'd', 'r'];

const own = (name: string) => sql`own.${identifier(name)}`;
const valueIn = (property: Property) => own(columnOf(property));

/** A value as DuckDB prints it, as rules know it. */
function parsed(text: string, property: Property): Element {
  const value = readValue(text, typeInFile(property));
  return value instanceof Misfit ? text : value;
}

function problemIn(note: string, property: Property): string {
  const [text, { owner, target }] = [note.slice(1), property];
  if (note.startsWith(DANGLING))
    return `refers to ${target?.name} ${describe(isExact(parsed(text, property)) ? parsed(text, property) : text)}, which does not exist`;
  if (!note.startsWith(REPEATED)) return text;
  const parts = (JSON.parse(text) as string[]).map((part, index) =>
    printBriefly(parsed(part, owner.id[index] ?? property)),
  );
  return `is ${parts.join(', ')}, which an earlier ${owner.name} has too`;
}

/** The first row with each id. */
function directoryOf({ modelClass, relation }: ClassRows): Sql {
  const parts = modelClass.id.map((part, index) => sql`${identifier(columnOf(part))} AS ${identifier(`id${index}`)}`);
  return sql`(SELECT ${list(parts)}, min(${identifier(POSITION)}) AS first FROM ${relation} GROUP BY ALL)`;
}

/** The value and the faults of a reference, where its ids can't be used as they are. */
async function resolved(property: Property, { relation }: ClassRows, target: ClassRows, session: Session) {
  const [value, found] = [valueIn(property), identifier(`${columnOf(property)}_target`)];
  const [id] = target.modelClass.id;
  if (!id) return { value: sql`CAST(NULL AS BIGINT)` };
  const dangling = sql`SELECT 1 FROM ${relation} AS own ANTI JOIN ${target.relation} AS other ON other.${identifier(columnOf(id))} = ${value} WHERE ${value} IS NOT NULL`;
  const dangles = await hasRow(session, dangling);
  if (!dangles && !target.isNumbered) return { value };
  return {
    value: target.isNumbered ? sql`${found}.first` : sql`${found}.id0`,
    note: dangles ? sql`CASE WHEN ${found}.first IS NULL THEN ${DANGLING} || CAST(${value} AS VARCHAR) END` : undefined,
    join: sql` LEFT JOIN ${directoryOf(target)} AS ${found} ON ${found}.id0 = ${value}`,
  };
}

function repeats(rows: ClassRows) {
  const parts = rows.modelClass.id.map(valueIn);
  const texts = list(parts.map((part) => sql`CAST(${part} AS VARCHAR)`));
  const matches = parts.map((part, index) => sql`earliest.${identifier(`id${index}`)} = ${part}`);
  return {
    note: sql`CASE WHEN earliest.first < ${own(POSITION)} THEN ${REPEATED} || to_json([${texts}]) END`,
    join: sql` LEFT JOIN ${directoryOf(rows)} AS earliest ON ${Sql.join(matches, sql` AND `)}`,
  };
}

async function described(name: TableName, session: Session): Promise<CatalogColumn[]> {
  const rows = await session.query(sql`DESCRIBE ${identifier(name.name)}`);
  return rows.map(([column, type]) => ({ name: column ?? '', type: duckdbType(type ?? '', true), nullable: false }));
}

export async function createTable(
  rows: ClassRows,
  all: ReadonlyMap<ModelClass, ClassRows>,
  model: Metamodel,
  session: Session,
): Promise<CatalogTable> {
  const { modelClass, properties } = rows;
  const { id } = modelClass;
  const name = tableOf(modelClass, model);
  // An object without an id goes by its position.
  const shownId = rows.isNumbered ? id.map((part, index) => ({ part, column: `id${index}` })) : [];
  const shown = ({ part }: (typeof shownId)[number]) =>
    id.length === 1 && part.type.kind === 'Integer' ? sql`coalesce(${valueIn(part)}, ${own(POSITION)})` : valueIn(part);
  const columns = [own(POSITION), ...shownId.map((each) => sql`${shown(each)} AS ${identifier(each.column)}`)];
  const [joins, noted]: [Sql[], Set<Property>] = [[], new Set()];
  for (const property of properties) {
    const target = property.target && all.get(property.target);
    const reference = target && (await resolved(property, rows, target, session));
    const repeated = rows.hasRepeatedIds && property === id[0] ? repeats(rows) : undefined;
    const problem = rows.faulty.has(property) ? sql`${PROBLEM} || ${own(problemColumnOf(property))}` : undefined;
    const notes = [repeated?.note, problem, reference?.note].flatMap((note) => note ?? []);
    joins.push(...[reference?.join, repeated?.join].flatMap((join) => join ?? []));
    columns.push(sql`${reference?.value ?? valueIn(property)} AS ${identifier(columnOf(property))}`);
    if (notes.length === 0) continue;
    columns.push(sql`coalesce(${list([...notes, NULL])}) AS ${identifier(problemColumnOf(property))}`);
    noted.add(property);
  }
  const query = sql`SELECT ${list(columns)} FROM ${rows.relation} AS own${Sql.join(joins, sql``)}`;
  await session.query(sql`CREATE ${joins.length > 0 ? sql`TABLE` : sql`VIEW`} ${identifier(name.name)} AS ${query}`);

  const withFacts = (column: CatalogColumn): CatalogColumn => {
    const property = properties.find((each) => columnOf(each) === column.name);
    if (!property) return column;
    const faults = { column: problemColumnOf(property), problem: (note: string) => problemIn(note, property) };
    return noted.has(property)
      ? { ...column, nullable: true, faults }
      : { ...column, nullable: !rows.complete.has(property) };
  };
  const key = keyColumnsOf(modelClass);
  const foreignKeys = properties.flatMap(({ target, storage }) =>
    target && storage.kind === 'foreignKey'
      ? [
          {
            ...storage,
            target: tableOf(target, model),
            isTrusted: true,
            onDelete: 'no action',
            onUpdate: 'no action',
          } as const,
        ]
      : [],
  );
  return {
    name,
    kind: 'table',
    columns: (await described(name, session)).map(withFacts),
    primaryKey: key,
    indexes: [{ columns: key, isUnique: true }],
    foreignKeys,
    idColumns: shownId.length > 0 ? shownId.map(({ column }) => column) : undefined,
  };
}

/** The rows of a link class that join two objects. */
export async function createLinks(
  table: CatalogTable,
  ends: readonly Property[],
  session: Session,
): Promise<CatalogTable> {
  const name = linksOf(table.name);
  const isWhole = Sql.join(
    ends.map((end) => sql`${identifier(columnOf(end))} IS NOT NULL`),
    sql` AND `,
  );
  await session.query(
    sql`CREATE VIEW ${identifier(name.name)} AS FROM ${identifier(table.name.name)} WHERE ${isWhole}`,
  );
  return { ...table, name };
}
