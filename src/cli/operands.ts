import { existsSync } from 'node:fs';
import { fail } from '../diagnostics/error.js';
import { isEcoreFile } from '../input/ecore/index.js';
import { formatOfPath, isFolder, isParquet } from '../input/files.js';
import { isPrismaFile } from '../input/prisma/index.js';
import { isRulesFile, STANDARD_INPUT } from '../input/text.js';

export interface Files {
  readonly model: string | undefined;
  readonly rules: readonly string[];
}

/** Whether the name of a file says that it holds a model or data. */
export const isOfKnownFormat = (path: string): boolean =>
  formatOfPath(path) !== undefined || isParquet(path) || isEcoreFile(path) || isPrismaFile(path);

const mayEmbedRules = (path: string | undefined): boolean => isEcoreFile(path ?? '');

/** The model is the first file of a known format, or else the first that does not end in `.ocl`. Others are rules. */
export function sortFiles(operands: readonly string[]): Files {
  const firstAt = operands.findIndex((path) => !isRulesFile(path));
  const knownAt = operands.findIndex((path) => path === STANDARD_INPUT || isOfKnownFormat(path));
  const modelAt = knownAt < 0 || isFolder(operands[firstAt] ?? '') ? firstAt : knownAt;
  return { model: operands[modelAt], rules: operands.filter((_, index) => index !== modelAt) };
}

/** OCL that is typed where a file belongs would otherwise be reported as a missing file. */
export function refuseOclAsFile(operands: readonly string[], hint: string): void {
  const looksLikeOcl = (text: string) =>
    /->|::|\(\)|[<>=+]|^context\s/.test(text) && !isRulesFile(text) && !isOfKnownFormat(text);
  const ocl = operands.find((operand) => looksLikeOcl(operand) && !existsSync(operand));
  if (ocl !== undefined) fail(`there is no file '${ocl}'`, hint);
}

/** The message leaves the URL out, since it may hold a password. */
export function refuseUrlAsFile(operands: readonly string[]): void {
  const isUrl = (text: string) => /^(?:sqlite:\S|[a-z][\w+:]+:\/\/)/i.test(text) && !existsSync(text);
  if (operands.some(isUrl)) fail('a URL stands where a file belongs', 'for a database, put --db before it');
}

export function requireRules({ model, rules }: Files, example: string): void {
  if (rules.length > 0 || mayEmbedRules(model)) return;
  if (model !== undefined && isFolder(model)) {
    fail(
      `no rules file given: '${model}' is a folder, so it is taken as data`,
      `name the rules files too, as in ${model.replace(/[\\/]+$/, '')}/*.ocl`,
    );
  }
  const reading = model === undefined ? '' : `: '${model}' does not end in .ocl, so it is taken as the model`;
  fail(`no rules file given${reading}`, `for example: ocl-check ${example}`);
}

export const hasData = (model: string | undefined, data: readonly string[]): boolean =>
  model !== undefined || data.length > 0;

export function requireData(model: string | undefined, data: readonly string[], example: string): void {
  if (!hasData(model, data)) fail('no model or data file given', `for example: ocl-check ${example}`);
}
