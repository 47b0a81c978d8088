import { isUtf8 } from 'node:buffer';
import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { fail } from '../diagnostics/error.js';
import type { Source } from '../diagnostics/span.js';
import { closest } from '../diagnostics/suggest.js';

const SAVE_AS_UTF8 = 'save the file as UTF-8';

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
      return because('it is too large', 'split it into files of less than 500 MB');
    default:
      return because(error instanceof Error ? error.message : String(error));
  }
}

function decodeUtf16(file: string, bytes: Buffer, isBigEndian: boolean): string {
  const text = bytes.length % 2 === 0 ? (isBigEndian ? bytes.swap16() : bytes).toString('utf16le', 2) : undefined;
  if (text === undefined || /\p{Surrogate}/u.test(text)) fail(`'${file}' is not valid UTF-16`, SAVE_AS_UTF8);
  return text;
}

function decodeUtf8(file: string, bytes: Buffer): string {
  const text = bytes.toString('utf8');
  if (isUtf8(bytes)) return text;
  // The text may hold replacement characters of its own, so compare bytes to find the first that decoding changed.
  const encoded = Buffer.from(text);
  const offset = bytes.findIndex((byte, index) => byte !== encoded[index]);
  const start = text.lastIndexOf('\ufffd', bytes.toString('utf8', 0, offset < 0 ? undefined : offset).length);
  return fail('this is not valid UTF-8', SAVE_AS_UTF8, { source: { file, text }, start, end: start + 1 });
}

function decode(file: string, bytes: Buffer): string {
  const opening = bytes.toString('hex', 0, 4);
  if (opening === 'fffe0000' || opening === '0000feff') fail(`'${file}' is in UTF-32`, SAVE_AS_UTF8);
  if (/^(?:fffe|feff)/.test(opening)) return decodeUtf16(file, bytes, opening.startsWith('feff'));
  if (bytes.subarray(0, 16).includes(0)) {
    fail(`'${file}' is not text, or is UTF-16 without a byte-order mark`, SAVE_AS_UTF8);
  }
  return decodeUtf8(file, opening.startsWith('efbbbf') ? bytes.subarray(3) : bytes);
}

/** Reads a file in UTF-8, or in UTF-16 if its byte-order mark says so. */
export function readText(path: string): Source {
  try {
    return { file: path, text: decode(path, readFileSync(path)) };
  } catch (error) {
    if (error instanceof Error && 'code' in error) cannotRead(path, error);
    throw error;
  }
}
