import { defineModel } from '../../model/define.js';
import type { Model } from '../../model/definition.js';
import { definitionOf } from './model.js';
import { type DrizzleDatabase, tablesOf } from './tables.js';

/** The model of the schema that `drizzle()` was given, with any driver. It needs no connection. */
export const modelOf = (db: DrizzleDatabase): Model => defineModel(definitionOf(tablesOf(db)));
