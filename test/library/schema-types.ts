import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { RuleSet } from '../../src/rules/api.js';

declare const rules: RuleSet;

const schema = rules.schema<{ code: string }>('Item');

export const standard: StandardSchemaV1<{ code: string }> = schema;
export const output: StandardSchemaV1.InferOutput<typeof schema> = { code: 'a' };
// @ts-expect-error The type of the object is kept.
export const wrong: StandardSchemaV1.InferOutput<typeof schema> = { code: 1 };
