// Specimens of the cells go through the reader in memory, which so decides names, types and spellings as it would for all.
import { list, sql } from '../../code/sql.js';
import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import { OclError } from '../../diagnostics/error.js';
import { modelOfSurvey } from '../../model/inference/index.js';
import { surveyObjects } from '../../model/inference/survey.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import { classNameFor, findClass, looseName } from '../../model/names.js';
import type { Type } from '../../model/types.js';
import type { Session } from '../../sql/session.js';
import { loadDeclaredData } from '../declared-data.js';
import { loadInferredData } from '../inferred-data.js';
import type { NamedDocument } from '../inputs.js';
import { propertiesUnder } from '../normalize-keys.js';
import type { Reading } from '../reading.js';
import { leavesOf } from '../spellings/columns.js';
import { firstRow, type OpenFile, refuseFile } from './source.js';
import { type SurveyedColumn, surveyColumn } from './survey.js';

export interface SurveyedFile extends OpenFile {
  readonly size: number;
  readonly columns: readonly (SurveyedColumn & { readonly filled: number })[];
}

/** The type of the values that a file gives for a property: for a reference, that of its target's id. */
export const typeInFile = (property: Property): Type => (leavesOf(property)[0] ?? property).type;

/** The properties that a column fills. */
export const propertiesOf = (name: string, modelClass: ModelClass, { inferred }: Metamodel): readonly Property[] =>
  inferred ? [...modelClass.properties.values()].filter(({ key }) => key === name) : propertiesUnder(name, modelClass);

export async function surveyFile(
  file: OpenFile,
  model: Metamodel | undefined,
  session: Session,
): Promise<SurveyedFile> {
  const modelClass = model && findClass(file.listName, model);
  const counts = file.columns.map(({ text, typed }) => sql`count(${typed?.value ?? text})`);
  const [size, ...filled] = await firstRow(
    session,
    sql`SELECT ${list([sql`count(*)`, ...counts])} FROM (${file.rows})`,
  );
  const columns = [];
  for (const [index, column] of file.columns.entries()) {
    if (column.name === '$type') refuseFile(file.path, "it names its objects' classes with $type");
    const properties = modelClass ? propertiesOf(column.name, modelClass, model) : [];
    const types = properties.map(typeInFile);
    if (model && types.length === 0) continue;
    if (properties.some(({ type }) => type.kind === 'collection'))
      refuseFile(file.path, `'${column.name}' holds collections`);
    if (new Set(types.map((type) => JSON.stringify(type, ['kind', 'precision', 'scale']))).size > 1)
      refuseFile(file.path, `'${column.name}' fills properties of different types`);
    columns.push({ ...(await surveyColumn(file, column, types[0], session)), filled: Number(filled[index]) });
  }
  return { ...file, size: Number(size), columns };
}

function documentOf(file: SurveyedFile): NamedDocument & { content: object[] } {
  const { path, listName, syntax, mayGroupByPoints, columns, size } = file;
  // Where Parquet's type is what counts, a value that does not fit it has no say in the model.
  const specimens = columns.flatMap(({ groups, others, restIs }) => [
    ...others,
    ...(restIs === 'typed' && others.length > 0 ? [] : groups).flatMap((group) => group.specimens),
  ]);
  const names = columns.map(({ name }) => name);
  // The first object puts the keys in order.
  const content = size === 0 ? specimens : [Object.fromEntries(names.map((name) => [name, null])), ...specimens];
  const [source, header] = [{ file: path, text: '' }, syntax === 'table' ? names : undefined];
  return {
    source,
    content,
    header,
    listName,
    syntax,
    mayGroupByPoints,
    spanAt: () => undefined,
    linesOf: () => new Map(),
  };
}

/** A specimen stands on no line. */
function withoutLine({ severity, message, hint, file }: Diagnostic): Diagnostic {
  return { severity, message: message.replace(/ on line 1\b/, ''), hint, file };
}

/** Specimens say nothing of how often a key is missing, so that is counted. `rough` is their own model. */
function inferredFrom(
  files: readonly SurveyedFile[],
  documents: readonly { content: object[] }[],
  rough: Metamodel,
): Metamodel {
  const filesOf = (className: string) =>
    files.filter(({ listName }) => looseName(classNameFor(listName)) === looseName(className));
  const sizeOf = (className: string) => filesOf(className).reduce((sum, { size }) => sum + size, 0);
  const lists = files.map(({ listName, syntax, columns }, index) => {
    const className = classNameFor(listName);
    if (syntax !== 'table' || sizeOf(className) > 0) return [className, documents[index]?.content ?? []] as const;
    // Without rows, a class still has its columns and its id.
    const properties = [...(findClass(className, rough)?.properties.values() ?? [])];
    const isId = (name: string) => properties.some(({ key, type }) => key === name && type.kind === 'Integer');
    return [className, [Object.fromEntries(columns.map(({ name }) => [name, isId(name) ? 0 : null]))]] as const;
  });
  const survey = surveyObjects(lists, true);
  for (const surveyed of survey.filter(({ name }) => sizeOf(name) > 0)) {
    surveyed.size = sizeOf(surveyed.name);
    for (const slot of surveyed.slots.values()) {
      const columns = filesOf(surveyed.name).flatMap((file) => file.columns.filter(({ name }) => name === slot.key));
      slot.filled = columns.reduce((sum, { filled }) => sum + filled, 0);
    }
  }
  return modelOfSurvey(survey);
}

/** Reads the specimens, which changes them in place, and gives the model: the declared one, or else the one that they show. */
export function readSpecimens(
  files: readonly SurveyedFile[],
  declared: Metamodel | undefined,
  given: Reading,
): Metamodel {
  const documents = files.map(documentOf);
  const reading: Reading = { ...given, onWarning: (warning) => given.onWarning?.(withoutLine(warning)) };
  try {
    if (declared) return loadDeclaredData(declared, documents, reading).model;
    return inferredFrom(files, documents, loadInferredData(documents, reading).model);
  } catch (error) {
    throw error instanceof OclError ? new OclError(error.diagnostics.map(withoutLine)) : error;
  }
}
