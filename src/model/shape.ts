import { closest, suggest } from '../diagnostics/suggest.js';
import type { ClassDefinition, ModelDefinition, PropertyDefinition } from './definition.js';
import type { Place, Problems } from './problems.js';

/** Gives a copy of the well-formed parts of a value, and reports the others. */
type Reader<T> = (value: unknown, place: Place, problems: Problems) => T | undefined;

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** A value in a few words, for a message about its shape. */
export function describeValue(value: unknown): string {
  if (Array.isArray(value)) return value.length === 0 ? 'an empty list' : 'a list';
  if (isRecord(value)) return 'an object';
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
}

const expecting =
  <T>(expected: string, accepts: (value: unknown) => value is T): Reader<T> =>
  (value, place, problems) => {
    if (accepts(value)) return value;
    problems.add(place, `expected ${expected}, but found ${describeValue(value)}`);
    return undefined;
  };

const isName = (value: unknown): value is string => typeof value === 'string' && value !== '';

const text = expecting('a string', (value) => typeof value === 'string');
const name = expecting('a name', isName);
const flag = expecting('true or false', (value) => typeof value === 'boolean');
const count = expecting(
  'a whole number from 0 up',
  (value): value is number => Number.isSafeInteger(value) && Number(value) >= 0,
);

const listOf =
  (element: Reader<string>, expected: string, fewest: number): Reader<string[]> =>
  (value, place, problems) => {
    const isList = (list: unknown): list is unknown[] => Array.isArray(list) && list.length >= fewest;
    const list = expecting(expected, isList)(value, place, problems);
    if (!list) return undefined;
    const distinct = new Set<string>();
    for (const [index, entry] of list.entries()) {
      const read = element(entry, [...place, String(index)], problems);
      if (read === undefined) continue;
      if (distinct.has(read)) problems.add(place, `'${read}' is listed twice`, 'remove one of them');
      distinct.add(read);
    }
    return [...distinct];
  };

const oneOrMoreNames =
  (fewest: number): Reader<string | string[]> =>
  (value, place, problems) =>
    isName(value) ? value : listOf(name, 'a name or a list of names', fewest)(value, place, problems);

const columns = oneOrMoreNames(1);

const givenEntries = (record: object): [string, unknown][] =>
  Object.entries(record).filter(([, value]) => value !== undefined);

/** A malformed entry becomes `standIn`, so that what refers to it isn't reported as well. */
const recordOf =
  <T>(expected: string, entry: Reader<T>, standIn: T): Reader<Record<string, T>> =>
  (value, place, problems) => {
    const record = expecting(expected, isRecord)(value, place, problems);
    if (!record) return undefined;
    return Object.fromEntries(
      givenEntries(record).map(([key, given]) => [key, entry(given, [...place, key], problems) ?? standIn]),
    );
  };

function declaration<T>(
  expected: string,
  readers: { readonly [Key in keyof T]-?: Reader<T[Key]> },
  required: readonly (keyof T & string)[] = [],
): Reader<T> {
  const known = new Map<string, Reader<unknown>>(Object.entries(readers));
  const hintFor = (key: string, given: unknown): string | undefined => {
    if (closest(key, known.keys()) === undefined) {
      if (known.has('properties') && typeof given === 'string') return 'if it is a property, put it under "properties"';
      if (known.has('objects') && Array.isArray(given)) return 'if it is data, put it under "objects"';
    }
    return suggest(key, known.keys());
  };
  return (value, place, problems) => {
    const record = expecting(expected, isRecord)(value, place, problems);
    if (!record) return undefined;
    const result = new Map<string, unknown>();
    for (const [key, given] of givenEntries(record)) {
      const reader = known.get(key);
      if (!reader) problems.add([...place, key], `unknown key '${key}'`, hintFor(key, given));
      const read = reader?.(given, [...place, key], problems);
      if (read !== undefined) result.set(key, read);
    }
    for (const key of required) {
      if (record[key] === undefined) problems.add(place, `'${key}' is missing`, `expected ${expected}`);
    }
    return required.every((key) => result.has(key)) ? (Object.fromEntries(result) as T) : undefined;
  };
}

const through = declaration<NonNullable<PropertyDefinition['through']>>(
  'a link table, such as { "table": "item_tag", "from": "item_id", "to": "tag_id" }',
  { table: name, schema: name, from: columns, to: columns, position: name },
  ['table', 'from', 'to'],
);

const fullProperty = declaration<PropertyDefinition>(
  'a type, such as "String" or { "type": "String" }',
  {
    type: name,
    opposite: name,
    containment: flag,
    derived: flag,
    key: text,
    min: count,
    max: count,
    column: columns,
    references: columns,
    through,
    position: name,
  },
  ['type'],
);

const property: Reader<string | PropertyDefinition> = (value, place, problems) =>
  isName(value) ? value : fullProperty(value, place, problems);

/** The type of a property whose declaration was reported as malformed. */
export const UNREADABLE_TYPE = '';

const modelClass = declaration<ClassDefinition>('a class, such as { "properties": { "id": "Integer" } }', {
  properties: recordOf('an object of properties by name', property, UNREADABLE_TYPE),
  id: oneOrMoreNames(0),
  extends: oneOrMoreNames(0),
  abstract: flag,
  table: name,
  schema: name,
  inheritance: expecting(
    '"single", "joined" or "concrete"',
    (value) => value === 'single' || value === 'joined' || value === 'concrete',
  ),
  discriminator: name,
  discriminatorValue: expecting(
    'a string or a whole number',
    (value): value is string | number => typeof value === 'string' || Number.isSafeInteger(value),
  ),
});

const version: Reader<number> = (value, place, problems) => {
  if (value === 1) return value;
  problems.add(place, `unsupported version ${describeValue(value)}`, 'this release reads version 1, as a number');
  return undefined;
};

const literalList = listOf(text, 'a list of literals', 1);

/** Data may give a literal or its stored text, so no text may stand for two literals. */
const literals: Reader<string[] | Record<string, string>> = (value, place, problems) => {
  if (!isRecord(value) || Object.keys(value).length === 0) return literalList(value, place, problems);
  const stored = recordOf('the stored text of each literal', text, '')(value, place, problems) ?? {};
  const meanings = new Map(Object.keys(stored).map((literal) => [literal, literal]));
  for (const [literal, storedText] of Object.entries(stored)) {
    const other = meanings.get(storedText) ?? literal;
    if (other !== literal) {
      problems.add(
        [...place, literal],
        `'${storedText}' stands for both ${other} and ${literal}`,
        'rename one of them',
      );
    }
    meanings.set(storedText, literal);
  }
  return stored;
};

const model = declaration<ModelDefinition>(
  'a model, such as { "classes": { "Item": { "properties": { "id": "Integer" } } } }',
  {
    $schema: text,
    version,
    enums: recordOf('an object of enums by name', literals, []),
    classes: recordOf('an object of classes by name', modelClass, {}),
    objects: () => undefined,
  },
  ['classes'],
);

/** A copy of the well-formed parts of a definition, without its objects. */
export const readDefinition = (value: unknown, problems: Problems): ModelDefinition =>
  model(value, [], problems) ?? { classes: {} };
