import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import { closest, suggest } from '../diagnostics/suggest.js';
import type { Metamodel, ModelClass } from '../model/metamodel.js';
import { classNameFor, findClass, findLoosely } from '../model/names.js';
import type { Place } from '../model/problems.js';
import { describeValue } from '../model/shape.js';
import { type Document, isRow } from './document.js';
import type { NamedDocument } from './inputs.js';
import type { ListedObjects } from './spellings/columns.js';

/** What a file holds under one name, which should be that of a class. */
export interface Listing {
  /** Standard input has none. */
  readonly name: string | undefined;
  readonly value: unknown;
  readonly document: NamedDocument;
  /** Empty for a bare array, which is named after its file. */
  readonly place: Place;
}

const MODEL_FILE_KEYS = ['$schema', 'version', 'enums', 'classes', 'objects'];

const COMMON_TYPE = /^(?:Boolean|Integer|Decimal(?:\(.*\))?|Real|String|Date|DateTime)\??$/;

export const declaresClasses = ({ content }: Document): boolean => isRow(content) && isRow(content.classes);

export function problemAt(document: Document, place: Place, message: string, hint?: string): Diagnostic {
  const placed = place.length > 0 ? `${place.join('.')}: ${message}` : message;
  return {
    ...errorAt(place.length > 0 ? document.spanAt(place) : undefined, placed, hint),
    file: document.source.file,
  };
}

export function listingsOf(document: NamedDocument, problems: Diagnostic[]): Listing[] {
  const { content } = document;
  const report = (place: Place, message: string, hint?: string): [] => {
    problems.push(problemAt(document, place, message, hint));
    return [];
  };
  const under = (place: Place, lists: object): Listing[] =>
    Object.entries(lists).map(([name, value]) => ({ name, value, document, place: [...place, name] }));

  if (Array.isArray(content)) return [{ name: document.listName, value: content, document, place: [] }];
  const example = 'give lists of objects by class, such as { "Book": [{ "id": 1 }] }';
  if (!isRow(content)) return report([], `expected a model or data, but found ${describeValue(content)}`, example);
  if (!declaresClasses(document) && !isRow(content.objects)) {
    // A misspelt `classes` would otherwise be taken for data.
    const misspelt = Object.keys(content).find((key) => closest(key, ['classes']) && looksLikeClasses(content[key]));
    if (misspelt !== undefined) return report([misspelt], `unknown key '${misspelt}'`, "did you mean 'classes'?");
    if (Object.keys(content).length > 0 && Object.values(content).every(looksLikeClass)) {
      return report([], 'this looks like classes, but is read as data', 'put them under a key: { "classes": { … } }');
    }
    const isMetadata = ({ name = '', value }: Listing) =>
      /^(?:\$schema|version)$/.test(name) && typeof value !== 'object';
    return under([], content).filter((listing) => !isMetadata(listing));
  }
  for (const [key, value] of Object.entries(content)) {
    if (!MODEL_FILE_KEYS.includes(key)) {
      const hint = Array.isArray(value) ? `put it under "objects": { "${key}": [ … ] }` : suggest(key, MODEL_FILE_KEYS);
      report([key], `unknown key '${key}'`, hint);
    } else if ((key === 'classes' || key === 'objects') && !isRow(value)) {
      const hint = key === 'objects' ? example : 'give classes by name, such as { "Book": { "properties": { … } } }';
      report([key], `expected an object, but found ${describeValue(value)}`, hint);
    }
  }
  return isRow(content.objects) ? under(['objects'], content.objects) : [];
}

const looksLikeClasses = (value: unknown): boolean =>
  isRow(value) && Object.values(value).some((entry) => isRow(entry) && isRow(entry.properties));

/** Data may have a key `properties` too, but hardly one that holds the names of types. */
const looksLikeClass = (value: unknown): boolean =>
  isRow(value) &&
  isRow(value.properties) &&
  Object.values(value.properties).some((type) => typeof type === 'string' && COMMON_TYPE.test(type));

/** Read as one object, `{ "ann": {…}, "bo": {…} }` would hide all the objects in it. */
export function isKeyedByName(value: unknown, { properties }: ModelClass): boolean {
  if (!isRow(value) || Object.keys(value).length === 0) return false;
  return Object.entries(value).every(([key, entry]) => isRow(entry) && !findLoosely(key, properties));
}

export function objectsOf({ value, document, place }: Listing, problems: Diagnostic[]): object[] {
  if (isRow(value)) return [value];
  if (!Array.isArray(value)) {
    problems.push(problemAt(document, place, `expected a list of objects, but found ${describeValue(value)}`));
    return [];
  }
  const stray = value.findIndex((element) => !isRow(element));
  if (stray < 0) return value;
  const message = `expected an object, but found ${describeValue(value[stray])}`;
  problems.push(problemAt(document, [...place, String(stray)], message, 'a list of a class holds only its objects'));
  return [];
}

export const refuseUnnamed = (): never =>
  fail('standard input does not say which class its objects have', 'name it, as in --data-class Order');

/** The class of a list with this name, or else a message that says why there is none. */
export function classOfList(name: string | undefined, model: Metamodel, isKey: boolean): ModelClass | Diagnostic {
  const [only, another] = model.classes.values();
  if (name === undefined) return only && !another ? only : refuseUnnamed();
  const found = findClass(name, model);
  if (found) return found;
  const suggestion = suggest(classNameFor(name), model.classes.keys());
  if (isKey) return errorAt(undefined, `unknown class '${name}'`, suggestion);
  const isMisspelt = closest(classNameFor(name), model.classes.keys()) !== undefined;
  const hint = isMisspelt ? suggestion : 'name the file after its class, or give the class with --data-class';
  return errorAt(undefined, `the file's name, '${name}', is not that of a class`, hint);
}

/** A model, and the objects that files list for its classes. */
export interface Loaded {
  readonly model: Metamodel;
  readonly lists: readonly ListedObjects[];
}
