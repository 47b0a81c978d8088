import { compile, defineModel, type Report, uniqueTogether, ValidationError, type Watcher } from 'ocl-check';

const model = defineModel({ classes: { Item: { properties: { id: 'Integer', code: 'String' } } } });
const rules = compile(model, ['context Item inv: code.size() > 0', uniqueTogether('Item', ['code'])]);

export const report: Report = rules.check({ Item: [{ id: 1, code: 'A' }] });
export const watcher: Watcher = rules.watch({ Item: new Set() });
export const brokenRules = (error: unknown): string[] =>
  error instanceof ValidationError ? error.violations.map(({ rule }) => rule) : [];

// @ts-expect-error The declarations were found, so this is not `any`.
export const count: number = rules.check({}).ok;
// @ts-expect-error There is no such option.
rules.check({}, { colour: true });
