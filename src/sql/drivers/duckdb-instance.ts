import { closeSync, mkdtempSync, openSync, readSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fail } from '../../diagnostics/error.js';
import type { DuckdbDriver, DuckdbInstance } from './duckdb-api.js';
import { causedBy } from './errors.js';
import { loadDriver } from './load.js';

/** What DuckDB has built in is all that it gets. */
const NO_EXTENSIONS = {
  autoinstall_known_extensions: 'false',
  autoload_known_extensions: 'false',
  allow_community_extensions: 'false',
};

const SETTINGS = ['memory_limit', 'threads', 'temp_directory'];

/** The file of `duckdb:PATH?NAME=VALUE&…`, which is empty if there is none, and its settings. */
export function partsOfUrl(url: string): { file: string; settings: Record<string, string> } {
  const [, file = '', query = ''] = /^duckdb:(?:\/\/)?(.*?)(?:\?(\w+=[^?]*))?$/is.exec(url) ?? [];
  const settings = Object.fromEntries(new URLSearchParams(query));
  const unknown = Object.keys(settings).find((name) => !SETTINGS.includes(name));
  if (unknown) fail(`a DuckDB URL has no setting '${unknown}'`, `there are ${SETTINGS.join(', ')}`);
  return { file, settings };
}

/** DuckDB would hand a file of another kind to an extension. */
function isDatabase(file: string): boolean {
  const [descriptor, header] = [openSync(file, 'r'), Buffer.alloc(12)];
  try {
    readSync(descriptor, header);
    return header.toString('latin1', 8) === 'DUCK';
  } finally {
    closeSync(descriptor);
  }
}

function existingDatabase(file: string): string {
  const forFiles = 'to check CSV, JSON Lines or Parquet files, write --data PATH --db duckdb:';
  if (file === '') fail('the URL names no DuckDB file', `write duckdb:PATH; ${forFiles}`);
  const found = statSync(file, { throwIfNoEntry: false });
  if (!found) fail(`the DuckDB file ${file} does not exist`, `it was looked for at ${resolve(file)}`);
  if (!found.isFile() || !isDatabase(file)) fail(`${file} is not a DuckDB database`, forFiles);
  return resolve(file);
}

function newFolderIn(parent: string): string {
  try {
    return mkdtempSync(join(parent, 'ocl-check-duckdb-'));
  } catch (error) {
    throw causedBy(
      error,
      `cannot make a folder for DuckDB in ${parent}`,
      'name another, as in duckdb:?temp_directory=PATH',
    );
  }
}

export interface OwnInstance {
  readonly instance: DuckdbInstance;
  /** Also removes what it has put on disk for want of memory. */
  close(): void;
}

export async function createInstance(path: string, settings: Record<string, string>): Promise<OwnInstance> {
  const { DuckDBInstance } = loadDriver<DuckdbDriver>('duckdb');
  const folder = newFolderIn(settings.temp_directory ?? tmpdir());
  const remove = () => rmSync(folder, { recursive: true, force: true });
  try {
    const instance = await DuckDBInstance.create(path, { ...settings, ...NO_EXTENSIONS, temp_directory: folder });
    process.once('exit', remove);
    const close = () => {
      instance.closeSync();
      process.off('exit', remove);
      remove();
    };
    return { instance, close };
  } catch (error) {
    remove();
    const { message } = error as Error;
    const hint = /lock on file/.test(message)
      ? 'a program that has it open for writing must close it first'
      : undefined;
    throw causedBy(error, `cannot open DuckDB: ${message}`, hint);
  }
}

/** Opens the file of a URL, for reading. */
export function openInstance(url: string): Promise<OwnInstance> {
  const { file, settings } = partsOfUrl(url);
  return createInstance(existingDatabase(file), { ...settings, access_mode: 'READ_ONLY' });
}
