import { fail } from '../diagnostics/error.js';

export interface Files {
  readonly model: string | undefined;
  readonly rules: readonly string[];
}

const isRulesFile = (path: string): boolean => path.toLowerCase().endsWith('.ocl');

/** The first file that does not end in `.ocl` is the model, and all others are rules. */
export function sortFiles(operands: readonly string[]): Files {
  const modelAt = operands.findIndex((path) => !isRulesFile(path));
  return { model: operands[modelAt], rules: operands.filter((_, index) => index !== modelAt) };
}

export function requireRules({ model, rules }: Files, example: string): void {
  if (rules.length > 0) return;
  const reading = model === undefined ? '' : `: '${model}' does not end in .ocl, so it is taken as the model`;
  fail(`no rules file given${reading}`, `for example: ocl-check ${example}`);
}

export const hasData = (model: string | undefined, data: readonly string[]): boolean =>
  model !== undefined || data.length > 0;

export function requireData(model: string | undefined, data: readonly string[], example: string): void {
  if (!hasData(model, data)) fail('no model or data file given', `for example: ocl-check ${example}`);
}
