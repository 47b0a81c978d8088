import { fail } from '../diagnostics/error.js';
import { suggest } from '../diagnostics/suggest.js';
import type { Settings } from '../memory/run.js';
import type { Subject } from '../memory/store/population.js';
import { describe, isList, isObject, Misfit, misfit, readValue } from '../memory/store/scalars.js';
import type { Store } from '../memory/store/store.js';
import type { Metamodel, ModelClass } from '../model/metamodel.js';
import { findClass } from '../model/names.js';
import { innermostOf, type Type, typeName } from '../model/types.js';
import type { Globals } from '../typecheck/scope.js';
import { Collection } from '../values/collection.js';
import { Instant } from '../values/dates.js';
import type { Element } from '../values/value.js';
import type { Objects, RunOptions } from './api.js';

export function classNamed(name: string, model: Metamodel): ModelClass {
  const found = model.classes.get(name) ?? (model.inferred ? findClass(String(name), model) : undefined);
  return found ?? fail(`the model has no class '${name}'`, suggest(String(name), model.classes.keys()));
}

export function subjectOf(className: string, object: unknown, model: Metamodel): Subject {
  const modelClass = classNamed(className, model);
  return isObject(object) && !Array.isArray(object)
    ? { object, modelClass }
    : fail(`${modelClass.name} needs an object, but this is ${describe(object)}`);
}

/** For objects that are read more than once: an iterator, such as `map.values()`, would be empty the second time. */
export function rereadable(objects: Objects): Objects {
  const isIterator = (list: unknown) => isList(list) && 'next' in list;
  if (!Object.values(objects).some(isIterator)) return objects;
  return Object.fromEntries(
    Object.entries(objects).map(([name, list]) => [name, list && isIterator(list) ? [...list] : list]),
  );
}

/** The objects in a value that the caller passes as a `type`. */
export function subjectsIn(value: unknown, type: Type): Subject[] {
  if (type.kind === 'collection' && isList(value)) return [...value].flatMap((each) => subjectsIn(each, type.element));
  return type.kind === 'class' && isObject(value) ? [{ object: value, modelClass: type.class }] : [];
}

/** A value from the caller as an OCL value. `role` names it in the error, if it is not of the type. */
export function readArgument(value: unknown, type: Type, role: string, store?: Store): Element {
  if (value === null || value === undefined) return null;
  let read: Element | Misfit;
  if (innermostOf(type).kind !== 'class' || !store) read = readValue(value, type, true);
  else if (type.kind === 'class')
    read = isObject(value) ? store.population.instance(value, type.class) : misfit(value, `a ${typeName(type)}`);
  else if (type.kind !== 'collection' || !isList(value)) read = misfit(value, 'a list');
  else {
    const kind = type.collection === 'Collection' ? 'Sequence' : type.collection;
    read = Collection.of(
      kind,
      Array.from(value, (each) => readArgument(each, type.element, role, store)),
    );
  }
  return read instanceof Misfit ? fail(`${role} ${read.problem}`) : read;
}

const NO_SETTINGS: Settings = { parameters: new Map() };

export function settingsOf(
  { parameters: given, now }: RunOptions,
  { parameters: declared }: Globals,
  store?: Store,
): Settings {
  if (!given && !now && declared.size === 0) return NO_SETTINGS;
  const values = new Map(Object.entries(given ?? {}));
  for (const name of values.keys()) {
    if (!declared.has(name))
      fail(
        `there is no parameter '${name}'`,
        suggest(name, declared.keys()) ?? "declare it in compile's parameters option",
      );
  }
  const parameters = new Map<string, Element>();
  for (const [name, { type, optional }] of declared) {
    const value = readArgument(values.get(name), type, `parameter '${name}'`, store);
    if (value === null && (!optional || type.kind === 'collection'))
      fail(`parameter '${name}' has no value`, `pass { parameters: { ${name}: … } }`);
    parameters.set(name, value);
  }
  return {
    parameters,
    now: now && ((now instanceof Date && Instant.of(now)) || fail('the option now must be a valid Date')),
  };
}
