import { isUtf8 } from 'node:buffer';
import { warningAt } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import type { Span } from '../diagnostics/span.js';
import type { Reading } from './reading.js';

const SAVE_AS_UTF8 = 'save the file as UTF-8';

/** Node.js 20 decodes 0x80 to 0x9F as Latin-1's controls. The five bytes without a meaning become U+FFFD. */
const WINDOWS_1252 = '€\ufffd‚ƒ„…†‡ˆ‰Š‹Œ\ufffdŽ\ufffd\ufffd‘’“”•–—˜™š›œ\ufffdžŸ';

/** Read as Windows-1252, other scripts give runs of accents, and other Latin alphabets signs inside words. */
const UNLIKE_WESTERN_TEXT =
  /\ufffd|[\u00a1-\u00ff\u0152-\u02dc]{4}|[ƒ‚].[ƒ‚].[ƒ‚]|[^\0-\x7f]{6}|[a-z][£¥³¹¼½¾¿¯±¶¤¦¨¬¸][a-z]/;

const BINARY_FORMATS: readonly (readonly [opening: RegExp, what: string, hint: string])[] = [
  [/^(?:504b0304|d0cf11e0)/, 'a workbook or an archive', 'save each sheet as CSV, or unpack the archive'],
  [/^1f8b/, 'compressed', 'unpack it, or pipe it to standard input, which is named -'],
  [/^5041523115/, 'a Parquet file', 'add --db duckdb: to check it'],
  [/^53514c69746520666f726d6174203300/, 'a SQLite database', 'check it with --db sqlite:PATH'],
];

const characterAt = (file: string, text: string, start: number): Span => ({
  source: { file, text },
  start,
  end: start + 1,
});

/** The standard name of an encoding that has one. */
export function encodingNamed(label: string): string | undefined {
  try {
    return new TextDecoder(label.replace(/^cp932$/i, 'shift_jis').replace(/^cp949$/i, 'euc-kr')).encoding;
  } catch {
    return undefined;
  }
}

function decodeUtf16(file: string, bytes: Buffer, isBigEndian: boolean): string {
  const text = bytes.length % 2 === 0 ? (isBigEndian ? bytes.swap16() : bytes).toString('utf16le') : undefined;
  if (text === undefined || /\p{Surrogate}/u.test(text)) fail(`'${file}' is not valid UTF-16`, SAVE_AS_UTF8);
  return text;
}

function refuseBrokenUtf8(file: string, bytes: Buffer, hint: string): never {
  const text = bytes.toString('utf8');
  // The text may hold replacement characters of its own, so compare bytes to find the first that decoding changed.
  const encoded = Buffer.from(text);
  const offset = bytes.findIndex((byte, index) => byte !== encoded[index]);
  const start = text.lastIndexOf('\ufffd', bytes.toString('utf8', 0, offset < 0 ? undefined : offset).length);
  return fail('this is not valid UTF-8', hint, characterAt(file, text, start));
}

const decodeWindows1252 = (bytes: Buffer): string =>
  bytes.toString('latin1').replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252.charAt(control.charCodeAt(0) - 0x80));

function decodeAs(encoding: string, file: string, bytes: Buffer): string {
  const text = encoding === 'windows-1252' ? decodeWindows1252(bytes) : new TextDecoder(encoding).decode(bytes);
  const broken = text.indexOf('\ufffd');
  if (broken < 0) return text;
  return fail(
    `this is not valid ${encoding}`,
    'the file is in another encoding; name that one',
    characterAt(file, text, broken),
  );
}

/** No code page marks its files. Windows-1252 is taken, with a warning, unless the text speaks against it. */
function decodeUnmarked(file: string, bytes: Buffer, { onWarning }: Reading): string {
  const hint = `${SAVE_AS_UTF8}, or name its code page, as in --encoding windows-1251`;
  if (/[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}/.test(bytes.toString('latin1'))) refuseBrokenUtf8(file, bytes, hint);
  const text = decodeWindows1252(bytes);
  const odd = text.search(UNLIKE_WESTERN_TEXT);
  if (odd >= 0) fail('this is not UTF-8, and does not look like Windows-1252', hint, characterAt(file, text, odd));
  const first = characterAt(file, text, text.search(/[^\0-\x7f]/));
  const advice = 'if this looks right, confirm it with --encoding windows-1252; otherwise name the code page';
  onWarning?.(warningAt(first, 'this file is not UTF-8, and is read as Windows-1252', advice));
  return text;
}

/** Without a byte-order mark, UTF-16 shows in the zero bytes of the ASCII that every format starts with. */
function byteOrderOf(bytes: Buffer, encoding: string | undefined): 'le' | 'be' | undefined {
  const opening = bytes.toString('hex', 0, 6);
  if (/^(?:(?!00)..00){3}/.test(opening)) return 'le';
  if (/^(?:00(?!00)..){3}/.test(opening)) return 'be';
  if (!bytes.includes(0)) return undefined;
  return encoding === 'utf-16le' ? 'le' : encoding === 'utf-16be' ? 'be' : undefined;
}

/** A declaration of Unicode adds nothing to what the bytes show. */
function declaredEncoding(file: string, bytes: Buffer, { declaredIn }: Reading): string | undefined {
  const label = declaredIn?.(bytes.toString('latin1', 0, 200));
  if (label === undefined) return undefined;
  const encoding = encodingNamed(label) ?? fail(`'${file}' declares the unknown encoding '${label}'`, SAVE_AS_UTF8);
  return encoding.startsWith('utf-') ? undefined : encoding;
}

/** The text of a file, without its byte-order mark. */
export function decode(file: string, bytes: Buffer, reading: Reading): string {
  const opening = bytes.toString('hex', 0, 16);
  if (/^(?:fffe0000|0000feff)/.test(opening)) fail(`'${file}' is in UTF-32`, SAVE_AS_UTF8);
  if (/^(?:fffe|feff)/.test(opening)) return decodeUtf16(file, bytes.subarray(2), opening.startsWith('feff'));
  const [, what, hint] = BINARY_FORMATS.find(([pattern]) => pattern.test(opening)) ?? [];
  if (what) fail(`'${file}' is not text, but ${what}`, hint);
  const head = bytes.subarray(0, 16);
  const byteOrder = byteOrderOf(head, reading.encoding);
  if (byteOrder) return decodeUtf16(file, bytes, byteOrder === 'be');
  if (head.includes(0)) fail(`'${file}' is not text`, SAVE_AS_UTF8);
  const isMarked = opening.startsWith('efbbbf');
  const body = isMarked ? bytes.subarray(3) : bytes;
  const declared = isMarked ? undefined : declaredEncoding(file, bytes, reading);
  if (declared) return decodeAs(declared, file, bytes);
  if (isUtf8(body)) return body.toString('utf8');
  if (isMarked || reading.encoding === 'utf-8') refuseBrokenUtf8(file, body, SAVE_AS_UTF8);
  return reading.encoding ? decodeAs(reading.encoding, file, body) : decodeUnmarked(file, body, reading);
}
