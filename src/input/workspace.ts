import { parse as parsePath } from 'node:path';
import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { fail, throwIfErrors } from '../diagnostics/error.js';
import type { Source } from '../diagnostics/span.js';
import { closest, suggest } from '../diagnostics/suggest.js';
import type { Locator } from '../memory/violations.js';
import { resolveModel } from '../model/define.js';
import { inferMetamodel, objectsUnder } from '../model/infer.js';
import type { Metamodel, ModelClass } from '../model/metamodel.js';
import { classNameFor, findClass, findLoosely } from '../model/names.js';
import type { Place } from '../model/problems.js';
import { describeValue, isRecord } from '../model/shape.js';
import { isPlainObject } from '../model/value-kinds.js';
import type { RulesFile } from '../rules/api.js';
import { type Document, readDocuments } from './documents.js';
import { locateInJson } from './json-places.js';
import { normalizeKeys } from './normalize-keys.js';

export interface Workspace {
  readonly model: Metamodel;
  /** By exact class name, with each value under its property's key. */
  readonly objects: Record<string, object[]>;
  /** Where an object was read. It is asked only about objects that are reported, so it may start slowly. */
  readonly locate?: Locator;
  /** The OCL that the model file embeds. */
  readonly rules?: readonly RulesFile[];
}

/** What a file holds under one name, which should be that of a class. */
interface Listing {
  readonly name: string;
  readonly value: unknown;
  readonly source: Source;
  /** Empty for a bare array, which is named after its file. */
  readonly place: Place;
}

const MODEL_FILE_KEYS = ['$schema', 'version', 'enums', 'classes', 'objects'];

const COMMON_TYPE = /^(?:Boolean|Integer|Decimal(?:\(.*\))?|Real|String|Date|DateTime)\??$/;

const isObject = (value: unknown): value is Record<string, unknown> => isRecord(value) && isPlainObject(value);

const declaresClasses = ({ content }: Document): boolean => isObject(content) && isObject(content.classes);

function problemAt(source: Source, place: Place, message: string, hint?: string): Diagnostic {
  const placed = place.length > 0 ? `${place.join('.')}: ${message}` : message;
  return { ...errorAt(place.length > 0 ? locateInJson(source, place) : undefined, placed, hint), file: source.file };
}

function listingsOf(document: Document, problems: Diagnostic[]): Listing[] {
  const { source, content } = document;
  const report = (place: Place, message: string, hint?: string): [] => {
    problems.push(problemAt(source, place, message, hint));
    return [];
  };
  const under = (place: Place, lists: object): Listing[] =>
    Object.entries(lists).map(([name, value]) => ({ name, value, source, place: [...place, name] }));

  if (Array.isArray(content)) return [{ name: parsePath(source.file).name, value: content, source, place: [] }];
  const example = 'give lists of objects by class, such as { "Book": [{ "id": 1 }] }';
  if (!isObject(content)) return report([], `expected a model or data, but found ${describeValue(content)}`, example);
  if (!declaresClasses(document) && !isObject(content.objects)) {
    // A misspelt `classes` would otherwise be taken for data.
    const misspelt = Object.keys(content).find((key) => closest(key, ['classes']) && looksLikeClasses(content[key]));
    if (misspelt !== undefined) return report([misspelt], `unknown key '${misspelt}'`, "did you mean 'classes'?");
    if (Object.keys(content).length > 0 && Object.values(content).every(looksLikeClass)) {
      return report([], 'this looks like classes, but is read as data', 'put them under a key: { "classes": { … } }');
    }
    const isMetadata = ({ name, value }: Listing) => /^(?:\$schema|version)$/.test(name) && typeof value !== 'object';
    return under([], content).filter((listing) => !isMetadata(listing));
  }
  for (const [key, value] of Object.entries(content)) {
    if (!MODEL_FILE_KEYS.includes(key)) {
      const hint = Array.isArray(value) ? `put it under "objects": { "${key}": [ … ] }` : suggest(key, MODEL_FILE_KEYS);
      report([key], `unknown key '${key}'`, hint);
    } else if ((key === 'classes' || key === 'objects') && !isObject(value)) {
      const hint = key === 'objects' ? example : 'give classes by name, such as { "Book": { "properties": { … } } }';
      report([key], `expected an object, but found ${describeValue(value)}`, hint);
    }
  }
  return isObject(content.objects) ? under(['objects'], content.objects) : [];
}

const looksLikeClasses = (value: unknown): boolean =>
  isObject(value) && Object.values(value).some((entry) => isObject(entry) && isObject(entry.properties));

/** Data may have a key `properties` too, but hardly one that holds the names of types. */
const looksLikeClass = (value: unknown): boolean =>
  isObject(value) &&
  isObject(value.properties) &&
  Object.values(value.properties).some((type) => typeof type === 'string' && COMMON_TYPE.test(type));

/** Read as one object, `{ "ann": {…}, "bo": {…} }` would hide all the objects in it. */
function isKeyedByName(value: unknown, { properties }: ModelClass): boolean {
  if (!isObject(value) || Object.keys(value).length === 0) return false;
  return Object.entries(value).every(([key, entry]) => isObject(entry) && !findLoosely(key, properties));
}

function objectsOf({ value, source, place }: Listing, problems: Diagnostic[]): object[] {
  if (isObject(value)) return [value];
  if (!Array.isArray(value)) {
    problems.push(problemAt(source, place, `expected a list of objects, but found ${describeValue(value)}`));
    return [];
  }
  const stray = value.findIndex((element) => !isObject(element));
  if (stray < 0) return value;
  const message = `expected an object, but found ${describeValue(value[stray])}`;
  problems.push(problemAt(source, [...place, String(stray)], message, 'a list of a class holds only its objects'));
  return [];
}

function classOf(listing: Listing, model: Metamodel, problems: Diagnostic[]): ModelClass | undefined {
  const { name, source, place } = listing;
  const found = findClass(name, model);
  if (found) return found;
  const suggestion = suggest(classNameFor(name), model.classes.keys());
  if (place.length > 0) problems.push(problemAt(source, place, `unknown class '${name}'`, suggestion));
  else {
    const isMisspelt = closest(classNameFor(name), model.classes.keys()) !== undefined;
    const hint = isMisspelt ? suggestion : 'name the file after its class, or write { "Class": [ … ] } in it';
    problems.push(problemAt(source, place, `the file's name, '${name}', is not that of a class`, hint));
  }
  return undefined;
}

function byClassName(lists: readonly (readonly [string, object[]])[]): Workspace['objects'] {
  const objects: Workspace['objects'] = Object.create(null);
  for (const [name, list] of lists) objects[name] = objects[name]?.concat(list) ?? list;
  return objects;
}

function declaredWorkspace(declaration: Document, documents: readonly Document[]): Workspace {
  const model = resolveModel(declaration.content, { locate: (place) => locateInJson(declaration.source, place) });
  const problems: Diagnostic[] = [];
  const lists = documents
    .flatMap((document) => listingsOf(document, problems))
    .flatMap((listing) => {
      const modelClass = classOf(listing, model, problems);
      if (!modelClass) return [];
      if (isKeyedByName(listing.value, modelClass)) {
        const message = 'expected a list of objects, but found objects under keys';
        problems.push(problemAt(listing.source, listing.place, message, 'write a list: [{ … }, { … }]'));
      }
      const objects = objectsOf(listing, problems);
      normalizeKeys(objects, modelClass, model);
      return [[modelClass.name, objects] as const];
    });
  throwIfErrors(problems);
  return { model, objects: byClassName(lists) };
}

function inferredWorkspace(documents: readonly Document[]): Workspace {
  const problems: Diagnostic[] = [];
  const lists = documents.flatMap((document) => {
    const before = problems.length;
    const listings = listingsOf(document, problems).filter(({ value, place }) => !place.length || objectsUnder(value));
    if (listings.length === 0 && problems.length === before) {
      const hint = 'give lists of objects by name, such as { "books": [{ "id": 1 }] }, or declare "classes"';
      problems.push(problemAt(document.source, [], 'there are no classes and no objects in this file', hint));
    }
    return listings.map((listing) => [classNameFor(listing.name), objectsOf(listing, problems)] as const);
  });
  throwIfErrors(problems);
  const model = inferMetamodel(lists, true);
  return { model, objects: byClassName(lists.map(([name, list]) => [findClass(name, model)?.name ?? name, list])) };
}

export interface WorkspaceRequest {
  readonly model?: string;
  readonly data: readonly string[];
  /** Told of each step that may take long, in words for a person. */
  readonly onStep?: (step: string, bytesToRead?: number) => void;
}

/** Reads a model and its data. If no file declares classes, the model is inferred from all the files together. */
export function loadWorkspace({ model, data, onStep }: WorkspaceRequest): Workspace {
  const documents = readDocuments(model === undefined ? data : [model, ...data], (file, bytes) =>
    onStep?.(`Reading ${file}`, bytes),
  );
  if (documents.length === 0) fail('there is no model and no data', 'name a model file or a JSON file of objects');
  const [declaration, rival] = documents.filter(declaresClasses);
  if (declaration && rival) {
    const files = `'${declaration.source.file}' and '${rival.source.file}'`;
    fail(`both ${files} declare classes`, 'keep the classes in one file, and only objects in the others');
  }
  onStep?.(declaration ? 'Matching the data to the model' : 'Inferring the model');
  return declaration ? declaredWorkspace(declaration, documents) : inferredWorkspace(documents);
}
