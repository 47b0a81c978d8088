import { existsSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { extname, join, parse, resolve } from 'node:path';
import { warningAt } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import type { DataFormat, Reading } from './reading.js';
import { cannotRead, isRulesFile, STANDARD_INPUT } from './text.js';

/** A file to read, and what its path and the options say about it. */
export interface DataFile {
  readonly path: string;
  readonly format: DataFormat | undefined;
  /** What names the class of a bare list. Standard input has no name of its own. */
  readonly listName: string | undefined;
}

const FORMATS_BY_EXTENSION = new Map<string, DataFormat>([
  ['.json', 'json'],
  ['.jsonc', 'json'],
  ['.jsonl', 'jsonl'],
  ['.ndjson', 'jsonl'],
  ['.yaml', 'yaml'],
  ['.yml', 'yaml'],
  ['.csv', 'csv'],
  ['.tsv', 'tsv'],
  ['.tab', 'tsv'],
]);

const UNREAD_DATA = /\.(?:xlsx?|ods|parquet|(?:[ct]sv|jsonl?)\.gz)$/i;

export const formatOfPath = (path: string): DataFormat | undefined =>
  FORMATS_BY_EXTENSION.get(extname(path).toLowerCase());

export const isParquet = (path: string): boolean => /\.parquet$/i.test(path);

/** What a file calls the objects in it: `invoice_lines` for `data/invoice_lines.csv`. */
export const listNameOf = (path: string): string => parse(path).name.trim();

export const isFolder = (path: string): boolean => existsSync(path) && statSync(path).isDirectory();

/** The names in a folder, in order, without hidden files and the locks of office programs. Undefined for a file. */
export function namesInFolder(path: string): string[] | undefined {
  try {
    if (path === STANDARD_INPUT || !statSync(path).isDirectory()) return undefined;
    return readdirSync(path)
      .filter((name) => !/^(?:\.|~\$)/.test(name))
      .sort();
  } catch (error) {
    return cannotRead(path, error);
  }
}

function filesInFolder(folder: string, names: readonly string[], { onWarning }: Reading): DataFile[] {
  const read = names.filter((name) => formatOfPath(name));
  const stem = (name: string) => name.replace(/\..*/s, '');
  for (const name of names) {
    if (!UNREAD_DATA.test(name) || read.some((other) => stem(other) === stem(name))) continue;
    const hint = `to check it too, ${isParquet(name) ? 'add --db duckdb:' : 'save it as CSV'}`;
    onWarning?.(warningAt(undefined, `'${join(folder, name)}' is not read`, hint));
  }
  if (read.length === 0) {
    fail(`the folder '${folder}' has no JSON, YAML, CSV or TSV files`, 'the folders inside it are not searched');
  }
  return read.map((name) => ({ path: join(folder, name), format: formatOfPath(name), listName: listNameOf(name) }));
}

/** The same for every path to one file. */
export function identityOf(path: string): string {
  try {
    return path === STANDARD_INPUT ? path : realpathSync(path);
  } catch {
    // A pipe has no real path, and any other cause is reported when the file is read.
    return resolve(path);
  }
}

/** A pipe may hold any amount. */
export function sizeOf(path: string): number {
  try {
    const stats = path === STANDARD_INPUT ? undefined : statSync(path);
    return stats?.isFile() ? stats.size : Infinity;
  } catch (error) {
    return cannotRead(path, error);
  }
}

/** The files that paths name. One that is named twice is listed once, as its objects would be doubled. */
export function listDataFiles(paths: readonly string[], reading: Reading): DataFile[] {
  const { dataFormat, dataClass } = reading;
  const classOfFiles = paths.includes(STANDARD_INPUT) ? undefined : dataClass;
  const named = (path: string): DataFile => ({
    path,
    format: formatOfPath(path) ?? dataFormat,
    listName: path === STANDARD_INPUT ? dataClass : (classOfFiles ?? listNameOf(path)),
  });
  const files = new Map<string, DataFile>();
  for (const path of paths) {
    if (isRulesFile(path)) {
      fail(`'${path}' is read as data, but is a rules file`, 'models and data are JSON, YAML, CSV or TSV files');
    }
    const names = namesInFolder(path);
    for (const file of names ? filesInFolder(path, names, reading) : [named(path)]) {
      const identity = identityOf(file.path);
      if (!files.has(identity)) files.set(identity, file);
    }
  }
  return [...files.values()];
}

/** The format of a text that has no extension to go by. */
export function sniffFormat({ file, text }: { file: string; text: string }): DataFormat {
  const start = text.slice(0, 1 << 16).replace(/^(?:\s*#.*)*\s*/, '');
  if (/^(?:[[{]|\/[/*]|$)/.test(start)) return 'json';
  if (start.startsWith('<')) fail(`'${file}' looks like XML`, 'XMI is read with its model, an .ecore file');
  const isYaml = /^(?:---|%YAML|-\s|(?:"[^"\n]*"|[^\n,;\t]+):[ \t]*(?:[\r\n#&[{]|$)|\$?\w+: .*\r?\n\$?\w+:\s)/;
  return isYaml.test(start) ? 'yaml' : 'csv';
}
