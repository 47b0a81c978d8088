import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { throwIfErrors } from '../diagnostics/error.js';
import { modelOfSurvey, objectsUnder } from '../model/inference/index.js';
import { surveyObjects } from '../model/inference/survey.js';
import type { Metamodel } from '../model/metamodel.js';
import { classNameFor, findClass, looseName } from '../model/names.js';
import { remember } from '../values/remember.js';
import type { Document } from './document.js';
import { type Input, isParsed, type NamedDocument, type UnparsedTable } from './inputs.js';
import { type Loaded, listingsOf, objectsOf, problemAt, refuseUnnamed } from './listings.js';
import type { Reading } from './reading.js';
import type { ListedObjects } from './spellings/columns.js';
import { hasSpelledValues, readAsInferred } from './spellings/inferred.js';
import { readTable } from './table/index.js';

interface NamedList {
  readonly document: Document;
  readonly className: string;
  readonly objects: readonly object[];
}

function listsIn(document: NamedDocument, problems: Diagnostic[]): NamedList[] {
  const before = problems.length;
  const listings = listingsOf(document, problems).filter(({ value, place }) => !place.length || objectsUnder(value));
  if (listings.length === 0 && problems.length === before) {
    const hint = 'give lists of objects by name, such as { "books": [{ "id": 1 }] }, or declare "classes"';
    problems.push(problemAt(document, [], 'there are no classes and no objects in this file', hint));
  }
  return listings.map((listing) => ({
    document,
    className: classNameFor(listing.name ?? refuseUnnamed()),
    objects: objectsOf(listing, problems),
  }));
}

/** `earlier` has the columns of the tables before, so that tables of one class agree on the spelling of their keys. */
function tableOf(
  { source, format, listName }: UnparsedTable,
  reading: Reading,
  earlier: Map<string, string>,
): NamedList {
  const className = classNameFor(listName ?? refuseUnnamed());
  const entry = (name: string) => looseName(`${className}.${name}`);
  const document = readTable(source, { format, reading, keyOf: (name) => earlier.get(entry(name)) ?? name });
  for (const name of document.header ?? []) remember(earlier, entry(name), () => name);
  return { document, className, objects: document.content };
}

/** A class whose tables have no rows still has their columns, and an id that others may refer to. */
function objectsToSurvey({ document: { header }, className, objects }: NamedList, all: readonly NamedList[]) {
  const isEmpty = (list: NamedList) => looseName(list.className) !== looseName(className) || list.objects.length === 0;
  if (!header || !all.every(isEmpty)) return objects;
  const isId = (name: string) => ['id', looseName(`${className}Id`)].includes(looseName(name));
  return [Object.fromEntries(header.map((name) => [name, isId(name) ? 0 : null]))];
}

const withClasses = (lists: readonly NamedList[], model: Metamodel): ListedObjects[] =>
  lists.flatMap(({ className, ...list }) => {
    const modelClass = findClass(className, model);
    return modelClass ? [{ ...list, modelClass }] : [];
  });

/** Works out a model from the objects of all the files together. */
export function loadInferredData(inputs: readonly Input[], reading: Reading): Loaded {
  const problems: Diagnostic[] = [];
  const columnNames = new Map<string, string>();
  const lists = inputs.flatMap((input) =>
    isParsed(input) ? listsIn(input, problems) : tableOf(input, reading, columnNames),
  );
  throwIfErrors(problems);
  const isTree = !lists.some(({ document }) => document.sharesObjects);
  const survey = () =>
    surveyObjects(
      lists.map((list) => [list.className, objectsToSurvey(list, lists)]),
      isTree,
    );
  const asGiven = survey();
  let model = modelOfSurvey(asGiven);
  if (lists.some(({ document }) => document.syntax !== 'json') || hasSpelledValues(asGiven)) {
    // Classes and references go by names, so the first model has them right, and lacks only the types.
    readAsInferred(withClasses(lists, model), model, reading, problems);
    throwIfErrors(problems);
    model = modelOfSurvey(survey());
  }
  return { model, lists: withClasses(lists, model) };
}
