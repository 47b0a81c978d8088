import { spend } from '../diagnostics/limits.js';

const SURROGATE = /[\ud800-\udfff]/;
const NON_ASCII = /[\u0080-\uffff]/;

export const codePointCount = (text: string): number => (SURROGATE.test(text) ? [...text].length : text.length);

/** Characters `from` up to but not including `to`, counted in code points from 0. */
export const sliceCodePoints = (text: string, from: number, to: number): string =>
  SURROGATE.test(text) ? [...text].slice(from, to).join('') : text.slice(from, to);

/** By code point. JavaScript's `<` goes by UTF-16 unit, which puts an emoji before U+FF5E. */
export function compareText(left: string, right: string): number {
  if (left === right) return 0;
  let index = 0;
  while (left.charCodeAt(index) === right.charCodeAt(index)) index++;
  if (index > 256) spend(index >> 4);
  return (left.codePointAt(index) ?? -1) - (right.codePointAt(index) ?? -1);
}

/** Unicode's one-to-one mappings, for the letters that JavaScript turns into several. */
const SIMPLE_LOWER = new Map([['İ', 'i']]);
const SIMPLE_UPPER = new Map([...'ᾈᾉᾊᾋᾌᾍᾎᾏᾘᾙᾚᾛᾜᾝᾞᾟᾨᾩᾪᾫᾬᾭᾮᾯᾼῌῼ'].map((capital) => [capital.toLowerCase(), capital]));

function changeCase(text: string, change: (letter: string) => string, simple: ReadonlyMap<string, string>): string {
  let result = '';
  for (const letter of text) {
    const changed = change(letter);
    result += changed.length === letter.length ? changed : (simple.get(letter) ?? letter);
  }
  return result;
}

export const lowerCase = (text: string): string =>
  NON_ASCII.test(text) ? changeCase(text, (letter) => letter.toLowerCase(), SIMPLE_LOWER) : text.toLowerCase();

export const asciiLowerCase = (text: string): string => text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());

export const upperCase = (text: string): string =>
  NON_ASCII.test(text) ? changeCase(text, (letter) => letter.toUpperCase(), SIMPLE_UPPER) : text.toUpperCase();

/** What `trim` removes: the same few characters in every database. */
export const WHITE_SPACE = ' \t\n\v\f\r';

export function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && WHITE_SPACE.includes(text.charAt(start))) start++;
  while (start < end && WHITE_SPACE.includes(text.charAt(end - 1))) end--;
  return text.slice(start, end);
}
