import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fstatSync,
  fsyncSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fail } from '../../diagnostics/error.js';
import { formatOfPath } from '../../input/files.js';
import { chunksOf } from '../output.js';

const REASONS: Readonly<Record<string, string>> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
};

/** Rules and models import further files, which no command line names. */
const IMPORTABLE = /\.(?:ocl|ecore|xmi|prisma)$/i;

const isReadInFolder = (name: string): boolean =>
  !name.startsWith('.') && (formatOfPath(name) !== undefined || /\.(?:xmi|parquet)$/i.test(name));

function cannotWrite(path: string, error: unknown): never {
  if (!(error instanceof Error && 'code' in error)) throw error;
  return fail(`cannot write '${path}': ${REASONS[String(error.code)] ?? error.message}`);
}

/** Of a path or a file descriptor. */
function statsOf(file: string | number): Stats | undefined {
  try {
    return typeof file === 'string' ? statSync(file) : fstatSync(file);
  } catch {
    return undefined;
  }
}

/** However the two are spelled or linked. */
function isSameFile(path: string, other: string | number): boolean {
  const [left, right] = [statsOf(path), statsOf(other)];
  if (left && right) return left.dev === right.dev && left.ino === right.ino && left.ino !== 0;
  return typeof other === 'string' && resolve(path) === resolve(other);
}

export const isStandardOutput = (path: string): boolean => path === '-' || path === '/dev/stdout';

/** A device or a pipe can only be written to, not replaced. */
const isStream = (path: string): boolean => /^\/dev\/(?:std|fd\/)/.test(path) || statsOf(path)?.isFile() === false;

function refuseInput(option: string, path: string, inputs: readonly string[]): void {
  const target = existsSync(path) ? realpathSync(path) : path;
  const isInput = inputs.some((input) => isSameFile(path, input === '-' ? 0 : input));
  if (isInput || (existsSync(path) && IMPORTABLE.test(target))) {
    fail(`${option} would overwrite '${path}', which is an input`, 'name another file');
  }
  const folder = inputs.find((input) =>
    [path, target].some((file) => isReadInFolder(basename(file)) && isSameFile(dirname(file), input)),
  );
  if (folder !== undefined) {
    fail(`${option} names '${path}', which is read as data from the folder '${folder}'`, 'name a file outside it');
  }
}

/** Finds out before a long run that its result could not be saved, or would destroy one of `inputs`. */
export function checkWritable(option: string, path: string, inputs: readonly string[]): void {
  if (statsOf(path)?.isDirectory() || /[\\/]$/.test(path)) fail(`${option} names a folder, '${path}'`, 'name a file');
  if (isStream(path)) return;
  refuseInput(option, path, inputs);
  let folder = dirname(existsSync(path) ? realpathSync(path) : resolve(path));
  while (!existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  if (statsOf(folder)?.isFile()) fail(`cannot write '${path}': '${folder}' is not a folder`);
  try {
    for (const each of existsSync(path) ? [folder, path] : [folder]) accessSync(each, constants.W_OK);
  } catch (error) {
    cannotWrite(path, error);
  }
}

function withOpen(path: string, flags: string, write: (descriptor: number) => void): void {
  const descriptor = openSync(path, flags);
  try {
    write(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function replace(path: string, write: (descriptor: number) => void): void {
  const old = statsOf(path);
  const target = old ? realpathSync(path) : path;
  mkdirSync(dirname(target), { recursive: true });
  const draft = join(dirname(target), `.ocl-check-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
  try {
    withOpen(draft, 'wx', (descriptor) => {
      if (old) fchmodSync(descriptor, old.mode);
      write(descriptor);
      fsyncSync(descriptor);
    });
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Writes a file in full or not at all, and makes its folder if need be. */
export function writeLines(path: string, lines: Iterable<string>): void {
  const write = (descriptor: number) => {
    for (const chunk of chunksOf(lines)) writeFileSync(descriptor, chunk);
  };
  try {
    if (isStream(path)) withOpen(path, 'a', write);
    else replace(path, write);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPIPE') cannotWrite(path, error);
  }
}
