import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { fail } from '../diagnostics/error.js';
import { limitExceeded, limitOf } from '../diagnostics/limits.js';
import type { Source } from '../diagnostics/span.js';
import { closest } from '../diagnostics/suggest.js';
import { decode } from './encodings.js';
import type { Reading } from './reading.js';
import { CHECK_IN_PLACE, requireRoomForText } from './room.js';

/** The path that stands for standard input. */
export const STANDARD_INPUT = '-';

const CHUNK_BYTES = 1 << 16;

export const isRulesFile = (path: string): boolean => /\.ocl$/i.test(path);

/** What messages and reports call a file. */
export const displayName = (path: string): string => (path === STANDARD_INPUT ? '<stdin>' : path);

/** A file that may be meant by a path that is misspelt, or lacks its extension. */
export function similarFile(path: string): string | undefined {
  try {
    const names = readdirSync(dirname(path));
    const similar = names.find((name) => parse(name).name === basename(path)) ?? closest(basename(path), names);
    return similar === undefined || similar === basename(path) ? undefined : join(dirname(path), similar);
  } catch {
    return undefined;
  }
}

/** Turns an error of the file system into one for a person. */
export function cannotRead(path: string, error: unknown): never {
  const because = (reason: string, hint?: string) => fail(`cannot read '${path}': ${reason}`, hint);
  switch ((error as NodeJS.ErrnoException).code) {
    case 'ENOENT':
    case 'ENOTDIR': {
      const similar = similarFile(path);
      return because('there is no such file', similar && `did you mean '${similar}'?`);
    }
    case 'EISDIR':
      return because('it is a folder', 'name a file in it');
    case 'EACCES':
    case 'EPERM':
      return because('permission denied');
    case 'ERR_FS_FILE_TOO_LARGE':
    case 'ERR_STRING_TOO_LONG':
      return because('it is past the limit on the length of a text in JavaScript', CHECK_IN_PLACE);
    default:
      return because(error instanceof Error ? error.message : String(error));
  }
}

function requireSize(file: string, bytes: number): void {
  const most = limitOf('fileSize');
  if (bytes <= most) return;
  const hint = isRulesFile(file) ? undefined : CHECK_IN_PLACE;
  limitExceeded('fileSize', `'${file}' has more than ${most.toLocaleString('en-US')} bytes`, undefined, hint);
}

function readChunk(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      // Windows ends a pipe with an error, and a pipe that does not block may have nothing yet.
      if (code === 'EOF') return 0;
      if (code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
    }
  }
}

function readAll(file: string, descriptor: number): Buffer {
  const stats = fstatSync(descriptor);
  if (stats.isFile()) {
    requireSize(file, stats.size);
    return readFileSync(descriptor);
  }
  const [chunk, chunks] = [Buffer.allocUnsafe(CHUNK_BYTES), [] as Buffer[]];
  for (let total = 0, length = readChunk(descriptor, chunk); length > 0; length = readChunk(descriptor, chunk)) {
    total += length;
    requireSize(file, total);
    chunks.push(Buffer.from(chunk.subarray(0, length)));
  }
  return Buffer.concat(chunks);
}

function readBytes(path: string): Buffer {
  if (path === STANDARD_INPUT) return readAll(displayName(path), 0);
  const descriptor = openSync(path, 'r');
  try {
    return readAll(path, descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Reads a file or standard input, in whichever encoding it has, and within the limit on the size of a file. */
export function readTextWith(reading: Reading, path: string): Source {
  const file = displayName(path);
  try {
    const bytes = readBytes(path);
    requireRoomForText(file, bytes);
    return { file, text: decode(file, bytes, reading) };
  } catch (error) {
    if (error instanceof Error && 'code' in error) cannotRead(file, error);
    throw error;
  }
}

export const readText = (path: string): Source => readTextWith({}, path);

/** The same text with the line ends of Unix, so that a value over several lines is the same on every system. */
export const withPlainLineEnds = ({ file, text }: Source): Source => ({
  file,
  text: text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text,
});
