import { fail } from '../../diagnostics/error.js';
import { resolveModel } from '../define.js';
import type { Model } from '../definition.js';
import type { Metamodel } from '../metamodel.js';
import { classNameFor } from '../names.js';
import { describeValue, isRecord } from '../shape.js';
import { nameTables } from './name-tables.js';
import { type Lists, type SurveyedClass, surveyObjects } from './survey.js';
import { tablesOfSurvey } from './survey-tables.js';
import { Kind, kindOf } from './value-kinds.js';

/** Options of `inferModel`. */
export interface InferOptions {
  /** The class of the objects in a bare array. */
  readonly className?: string;
}

const isObject = (value: unknown): boolean => kindOf(value) === Kind.object;

/** The objects under a top-level key of plain data. Undefined for other values, such as a version or a list of names. */
export function objectsUnder(value: unknown): readonly unknown[] | undefined {
  const list = value instanceof Set ? [...value] : value;
  if (!Array.isArray(list)) return isObject(list) ? [list] : undefined;
  return list.length === 0 || list.some(isObject) ? list : undefined;
}

export const modelOfSurvey = (survey: readonly SurveyedClass[]): Metamodel =>
  resolveModel({ classes: nameTables(tablesOfSurvey(survey)) }, { inferred: true });

function listsOf(data: unknown, { className }: InferOptions): Lists {
  if (Array.isArray(data) || data instanceof Set) {
    if (!className) fail('the objects of a bare array need a class', "pass { className: 'Book' }, or { books: array }");
    return [[className, [...data]]];
  }
  const hint = 'pass lists of objects by name, such as { books: [{ id: 1 }] }';
  if (!isRecord(data)) return fail(`cannot infer a model from ${describeValue(data)}`, hint);
  const lists = Object.entries(data).flatMap(([key, value]) => {
    const objects = objectsUnder(value);
    return objects ? [[classNameFor(key), objects] as const] : [];
  });
  return lists.length > 0 ? lists : fail('cannot infer a model from data that has no objects', hint);
}

/** Works out a model from lists of objects, such as `{ books, authors }`, which are read in place and not changed. */
export const inferModel = (data: object, options: InferOptions = {}): Model =>
  modelOfSurvey(surveyObjects(listsOf(data, options), false));
