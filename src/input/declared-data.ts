import { type Diagnostic, warningAt } from '../diagnostics/diagnostic.js';
import { fail, throwIfErrors } from '../diagnostics/error.js';
import { closest, suggest } from '../diagnostics/suggest.js';
import type { Metamodel, ModelClass } from '../model/metamodel.js';
import { findClass, looseName } from '../model/names.js';
import type { Document } from './document.js';
import { type Input, isParsed, type UnparsedTable } from './inputs.js';
import { classOfList, isKeyedByName, type Loaded, listingsOf, objectsOf, problemAt } from './listings.js';
import { normalizeKeys } from './normalize-keys.js';
import type { Reading } from './reading.js';
import type { ListedObjects } from './spellings/columns.js';
import { readAsDeclared } from './spellings/declared.js';
import { propertiesOfColumn, tableClassOf } from './table/header.js';
import { readTable } from './table/index.js';

/** An unknown column is ignored, so one that was meant for an optional property would leave it null unseen. */
function warnOfNearMisses({ header = [], spanAt }: Document, modelClass: ModelClass, { onWarning }: Reading): void {
  const filled = new Set(header.flatMap((name) => propertiesOfColumn(name, modelClass)));
  const unfilled = [...modelClass.properties.values()].filter((each) => !filled.has(each) && !each.opposite);
  const names = unfilled.map(({ name }) => name);
  for (const column of header.filter((name) => propertiesOfColumn(name, modelClass).length === 0)) {
    const withoutUnit = looseName(column.replace(/[([（].*/, ''));
    const meant = names.find((name) => looseName(name) === withoutUnit) ?? closest(column, names);
    if (!meant) continue;
    const message = `the column '${column}' is ignored, and ${modelClass.name}.${meant} has none`;
    onWarning?.(warningAt(spanAt([column]), message, `if they are the same, name the column '${meant}'`));
  }
}

function tableOf(table: UnparsedTable, model: Metamodel, reading: Reading, problems: Diagnostic[]): ListedObjects[] {
  const { source, format, listName } = table;
  const modelClass = classOfList(listName, model, false);
  if ('severity' in modelClass) {
    problems.push({ ...modelClass, file: source.file });
    return [];
  }
  const document = readTable(source, { format, reading, known: tableClassOf(modelClass) });
  warnOfNearMisses(document, modelClass, reading);
  return [{ document, modelClass, objects: document.content }];
}

function listsIn(input: Input, model: Metamodel, reading: Reading, problems: Diagnostic[]): ListedObjects[] {
  if (!isParsed(input)) return tableOf(input, model, reading, problems);
  return listingsOf(input, problems).flatMap((listing) => {
    const { name, value, place } = listing;
    const modelClass = classOfList(name, model, place.length > 0);
    if ('severity' in modelClass) {
      problems.push(problemAt(input, place, modelClass.message, modelClass.hint));
      return [];
    }
    if (isKeyedByName(value, modelClass)) {
      const message = 'expected a list of objects, but found objects under keys';
      problems.push(problemAt(input, place, message, 'write a list: [{ … }, { … }]'));
    }
    return [{ document: input, modelClass, objects: objectsOf(listing, problems) }];
  });
}

/** Gives the objects of files the classes, keys and types of a declared model. */
export function loadDeclaredData(model: Metamodel, inputs: readonly Input[], reading: Reading): Loaded {
  const { dataClass, decimalMark } = reading;
  if (dataClass !== undefined && !findClass(dataClass, model)) {
    fail(`--data-class names the unknown class '${dataClass}'`, suggest(dataClass, model.classes.keys()));
  }
  const problems: Diagnostic[] = [];
  const lists = inputs.flatMap((input) => listsIn(input, model, reading, problems));
  throwIfErrors(problems);
  const spelled = new Set<Document>();
  for (const { document, modelClass, objects } of lists) {
    const isPlain = normalizeKeys(objects, modelClass, model);
    if (!isPlain || document.syntax !== 'json' || decimalMark === 'comma') spelled.add(document);
  }
  readAsDeclared(
    lists.filter(({ document }) => spelled.has(document)),
    model,
    reading,
    problems,
  );
  throwIfErrors(problems);
  return { model, lists };
}
