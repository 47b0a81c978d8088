import { readdirSync, realpathSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fail } from '../diagnostics/error.js';
import type { Source } from '../diagnostics/span.js';
import { parseJson } from './json.js';
import { refuseRepeatedKeys } from './repeated-keys.js';
import { cannotRead, readText } from './text.js';

/** A parsed model or data file. */
export interface Document {
  readonly source: Source;
  readonly content: unknown;
}

function filesAt(path: string): string[] {
  let names: string[];
  try {
    if (!statSync(path).isDirectory()) return [path];
    names = readdirSync(path).filter((name) => /^[^.].*\.json$/i.test(name));
  } catch (error) {
    return cannotRead(path, error);
  }
  if (names.length === 0) fail(`the folder '${path}' has no .json files`, 'name a JSON file, or a folder of them');
  return names.sort().map((name) => join(path, name));
}

function identityOf(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // A pipe has no real path, and any other cause is reported when the file is read.
    return resolve(path);
  }
}

/** A pipe may hold any amount. */
function sizeOf(file: string): number {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats.size : Infinity;
  } catch (error) {
    return cannotRead(file, error);
  }
}

/** Reads JSON files and folders of them. A file that is named twice is read once, as its objects would be doubled. */
export function readDocuments(paths: readonly string[], onFile: (file: string, bytes: number) => void): Document[] {
  const files = new Map<string, string>();
  for (const file of paths.flatMap(filesAt)) {
    const identity = identityOf(file);
    if (!files.has(identity)) files.set(identity, file);
  }
  return Array.from(files.values(), (file) => {
    if (/\.ocl$/i.test(file)) fail(`'${file}' is read as data, but is a rules file`, 'models and data are JSON files');
    onFile(file, sizeOf(file));
    const source = readText(file);
    const content = parseJson(source);
    refuseRepeatedKeys(source);
    return { source, content };
  });
}
