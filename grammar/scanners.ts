import { CLAUSE_WORDS, NAME_PATTERN } from './words.js';

// The tokens that a plain regular expression can't describe, or that need Unicode mode, which Chevrotain drops.

export type Scanner = (text: string, offset: number) => [string] | null;

export function scanning(pattern: RegExp): Scanner {
  return (text, offset) => {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    return match && [match[0]];
  };
}

const scanAsciiName = scanning(/[A-Za-z_$][\w$]*/y);
let scanUnicodeName: Scanner | undefined;
const LAST_ASCII = 0x7f;

/** Compiling Unicode classes takes milliseconds, which a file in ASCII need not pay. */
export const scanName: Scanner = (text, offset) => {
  const ascii = scanAsciiName(text, offset);
  const goesBeyondAscii = text.charCodeAt(offset + (ascii?.[0].length ?? 0)) > LAST_ASCII;
  if (!goesBeyondAscii) return ascii;
  scanUnicodeName ??= scanning(new RegExp(NAME_PATTERN, 'uy'));
  return scanUnicodeName(text, offset);
};

const scanQuoted = scanning(/'[^'\\]*(?:\\[\s\S][^'\\]*)*'/y);
const CLAUSE_ON_NEW_LINE = new RegExp(
  String.raw`[\r\n][ \t]*(?:context [A-Z]|@warning\b|(?:${CLAUSE_WORDS.join('|')})(?: +\w+)? *[:(])`,
);

/** A string may span lines, but one that runs into another clause has lost its closing quote. */
export const scanString: Scanner = (text, offset) => {
  const match = scanQuoted(text, offset);
  return match && !CLAUSE_ON_NEW_LINE.test(match[0]) ? match : null;
};

const scanSpace = scanning(/\s*/y);

/** `_'…'`, which adjacent strings continue. */
export const scanEscapedName: Scanner = (text, offset) => {
  if (!text.startsWith("_'", offset)) return null;
  let end = offset;
  let next = offset + 1;
  for (let part = scanString(text, next); part; part = scanString(text, next)) {
    end = next + part[0].length;
    next = end + (scanSpace(text, end)?.[0].length ?? 0);
  }
  return end > offset ? [text.slice(offset, end)] : null;
};

/** Comments nest, as the standard says. Where that leaves one open, it ends at its first closer, as in Eclipse OCL. */
export const scanBlockComment: Scanner = (text, offset) => {
  if (!text.startsWith('/*', offset)) return null;
  const firstCloser = text.indexOf('*/', offset + 2);
  if (firstCloser < 0) return null;
  const delimiters = /\/\*(?!\/)|\*\//g;
  delimiters.lastIndex = offset + 2;
  let depth = 1;
  for (let match = delimiters.exec(text); match; match = delimiters.exec(text)) {
    depth += match[0] === '/*' ? 1 : -1;
    if (depth === 0) return [text.slice(offset, delimiters.lastIndex)];
  }
  return [text.slice(offset, firstCloser + 2)];
};
