import { dirname, isAbsolute, join } from 'node:path';
import { fail } from '../diagnostics/error.js';
import { identityOf, isParquet } from '../input/files.js';
import type { Reading } from '../input/reading.js';
import { readTextWith, STANDARD_INPUT, withPlainLineEnds } from '../input/text.js';
import type { RulesFile } from '../rules/api.js';
import { isOfKnownFormat } from './operands.js';
import { type DataFlags, readingOf } from './options/data.js';

export interface RulesFiles {
  readonly files: readonly RulesFile[];
  readonly readImport: (target: string, importer: string) => RulesFile;
}

function readRules(path: string, reading: Reading): RulesFile {
  const asData = `there is one model; add further data with --data ${path}`;
  const refuse = (holds: string) => fail(`'${path}' is read as rules, but holds ${holds}`, asData);
  if (isParquet(path)) refuse('data');
  const { file, text } = withPlainLineEnds(readTextWith(reading, path));
  if (/^\s*[[{]/.test(text)) refuse('JSON');
  if (path === STANDARD_INPUT || isOfKnownFormat(path)) refuse('data');
  return { file, text };
}

/** Reads each file once and under one name, however the command line and the imports spell its path. */
export function readRulesFiles(paths: readonly string[], flags: DataFlags = {}): RulesFiles {
  const filesByIdentity = new Map<string, RulesFile>();
  const readOnce = (path: string): RulesFile => {
    const identity = identityOf(path);
    const file = filesByIdentity.get(identity) ?? readRules(path, readingOf(flags));
    filesByIdentity.set(identity, file);
    return file;
  };
  return {
    files: [...new Set(paths.map(readOnce))],
    readImport: (target, importer) => readOnce(isAbsolute(target) ? target : join(dirname(importer), target)),
  };
}
