import { sql } from '../../code/sql.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import { classNameFor, findClass } from '../../model/names.js';
import type { Catalog, CatalogTable } from '../../sql/catalog.js';
import { buildCatalog, exactly } from '../../sql/introspect/build-catalog.js';
import type { Session } from '../../sql/session.js';
import type { DataFile } from '../files.js';
import type { Reading } from '../reading.js';
import { type ClassRows, loadClass } from './class-rows.js';
import { mapToTables, requireMappable } from './layout.js';
import { FileOpener } from './open.js';
import { propertiesOf, readSpecimens, type SurveyedFile, surveyFile } from './specimens.js';
import { createLinks, createTable } from './tables.js';
import { Converter } from './values.js';

export { listFiles } from './listing.js';

export interface FilesRequest {
  readonly files: readonly DataFile[];
  readonly declared: Metamodel | undefined;
  readonly reading: Reading;
  onStep(step: string): void;
}

/** Files that have been looked through, in a DuckDB of their own. */
export interface SurveyedFiles {
  /** The same as in memory. */
  readonly model: Metamodel;
  /** Makes the tables for the objects, and changes the model's mapping to them. Its definition stays as it is. */
  load(): Promise<Catalog>;
}

async function load(model: Metamodel, files: readonly SurveyedFile[], session: Session): Promise<Catalog> {
  const filesOf = (modelClass: ModelClass) =>
    files.filter(({ listName }) => findClass(model.inferred ? classNameFor(listName) : listName, model) === modelClass);
  const classes = [...model.classes.values()];
  const given = new Set(
    classes.flatMap((each) =>
      filesOf(each).flatMap(({ columns }) => columns.flatMap(({ name }) => propertiesOf(name, each, model))),
    ),
  );
  requireMappable(model, given);
  const loading = { model, given, session, converter: new Converter(session, !model.inferred) };
  const rows = new Map<ModelClass, ClassRows>();
  for (const modelClass of classes) rows.set(modelClass, await loadClass(modelClass, filesOf(modelClass), loading));
  mapToTables(model, given, new Set(classes.filter((each) => rows.get(each)?.isNumbered)));

  const links = classes.flatMap(({ properties }) =>
    [...properties.values()].flatMap(({ link }: Property) => link ?? []),
  );
  const tables: CatalogTable[] = [];
  for (const each of rows.values()) {
    const table = await createTable(each, rows, model, session);
    const link = links.find((candidate) => candidate.class === each.modelClass);
    tables.push(table, ...(link ? [await createLinks(table, [link.from, link.to], session)] : []));
  }
  const rules = { foldTable: exactly, foldColumn: exactly, searchPath: [''] };
  return { ...buildCatalog({ dialect: 'duckdb', isMariaDb: false }, tables, rules), isOfFiles: true };
}

/** Has DuckDB read files, and finds their model. `session` is on an empty database that may be written to. */
export async function surveyFiles(
  { files, declared, reading, onStep }: FilesRequest,
  session: Session,
): Promise<SurveyedFiles> {
  await session.query(sql`SET GLOBAL TimeZone = 'UTC'`);
  const opener = new FileOpener(session, reading, declared);
  const surveyed: SurveyedFile[] = [];
  for (const file of files) {
    onStep(`Reading ${file.path}`);
    surveyed.push(await surveyFile(await opener.open(file), declared, session));
  }
  const model = readSpecimens(surveyed, declared, reading);
  return { model, load: () => load(model, surveyed, session) };
}
