import { ESCAPE_PATTERN, isOneOf, NAME_PATTERN, RESERVED_WORDS } from '../../grammar/words.js';

const BY_LETTER: Readonly<Record<string, string>> = { b: '\b', t: '\t', n: '\n', f: '\f', r: '\r' };
const LETTERS = new Map(Object.entries(BY_LETTER).map(([letter, character]) => [character, letter]));

// Lone surrogates can't be written to a file, and direction marks can make a line read as something it isn't.
const NEEDS_ESCAPE = /['\\\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

function escaped(character: string): string {
  if (character === "'" || character === '\\') return `\\${character}`;
  return `\\${LETTERS.get(character) ?? `u${character.charCodeAt(0).toString(16).padStart(4, '0')}`}`;
}

/** An OCL string literal, on one line. */
export const quoteString = (text: string): string => `'${text.replace(NEEDS_ESCAPE, escaped)}'`;

let unicodeName: RegExp | undefined;

/** Compiling Unicode classes takes milliseconds, which names in ASCII need not pay. */
function isIdentifier(name: string): boolean {
  if (/^[A-Za-z_$][\w$]*$/.test(name)) return true;
  unicodeName ??= new RegExp(`^${NAME_PATTERN}$`, 'u');
  return unicodeName.test(name);
}

/** A name as OCL spells it: `_'…'` where it is reserved, or is not an identifier. */
export const quoteName = (name: string): string =>
  isIdentifier(name) && !isOneOf(RESERVED_WORDS, name) ? name : `_${quoteString(name)}`;

const ESCAPE_OR_QUOTES = new RegExp(String.raw`${ESCAPE_PATTERN}|^_?'|'\s*'|'$`, 'g');

/** The text that a string literal or an escaped name stands for. */
export const unquote = (quoted: string): string =>
  quoted.replace(ESCAPE_OR_QUOTES, (match) => {
    if (!match.startsWith('\\')) return '';
    if (match.length > 2) return String.fromCharCode(Number.parseInt(match.slice(2), 16));
    return BY_LETTER[match.slice(1)] ?? match.slice(1);
  });
