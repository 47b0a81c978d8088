import { realpathSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fail } from '../diagnostics/error.js';
import { readText } from '../input/text.js';
import type { RulesFile } from '../rules/api.js';

export interface RulesFiles {
  readonly files: readonly RulesFile[];
  readonly readImport: (target: string, importer: string) => RulesFile;
}

function identityOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // A pipe has no real path, and a missing file is reported when it is read.
    return resolve(path);
  }
}

function readRules(path: string): RulesFile {
  const source = readText(path);
  if (/^\s*[[{]/.test(source.text)) {
    fail(`'${path}' is read as rules, but holds JSON`, `there is one model; add further data with --data ${path}`);
  }
  return source;
}

/** Reads each file once and under one name, however the command line and the imports spell its path. */
export function readRulesFiles(paths: readonly string[]): RulesFiles {
  const filesByIdentity = new Map<string, RulesFile>();
  const readOnce = (path: string): RulesFile => {
    const identity = identityOf(path);
    const file = filesByIdentity.get(identity) ?? readRules(path);
    filesByIdentity.set(identity, file);
    return file;
  };
  return {
    files: [...new Set(paths.map(readOnce))],
    readImport: (target, importer) => readOnce(isAbsolute(target) ? target : join(dirname(importer), target)),
  };
}
