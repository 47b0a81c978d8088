import pluralize from 'pluralize';
import type { Metamodel, ModelClass } from './metamodel.js';

/** What is left of a name when case and separators don't count. */
export const looseName = (name: string): string => name.toLowerCase().replace(/[_ -]/g, '');

function onlyMatch<T>(entries: ReadonlyMap<string, T>, matches: (name: string) => boolean): T | undefined {
  const found = [...entries].filter(([name]) => matches(name));
  return found.length === 1 ? found[0]?.[1] : undefined;
}

/** The entry of exactly this name, or else the only one that differs just in case and separators. */
export function findLoosely<T>(name: string, entries: ReadonlyMap<string, T>): T | undefined {
  if (entries.has(name)) return entries.get(name);
  const wanted = looseName(name);
  return onlyMatch(entries, (candidate) => looseName(candidate) === wanted);
}

interface Letters {
  readonly upper: string;
  readonly lower: string;
  readonly title: string;
  readonly caseless: string;
  readonly mark: string;
  readonly digit: string;
}

function patternsFor({ upper, lower, title, caseless, mark, digit }: Letters) {
  const acronym = `[${upper}][${upper}${mark}]*s?(?![${lower}${mark}])[${digit}]*`;
  const lettersAndDigits = `[${upper}${lower}${title}${caseless}${digit}]*`;
  return {
    // An acronym, perhaps plural (`IDs`), or else an ordinary word. Digits belong to the word before them.
    word: new RegExp(`${acronym}|[${upper}${title}]?[${lower}${caseless}${mark}${digit}]+`, 'gu'),
    snakeCase: new RegExp(`^[${lower}${digit}_]+$`, 'u'),
    camelCase: new RegExp(`^[${lower}]${lettersAndDigits}$`, 'u'),
    pascalCase: new RegExp(`^(?=.*[${lower}])[${upper}]${lettersAndDigits}$`, 'u'),
  };
}

const ASCII = patternsFor({ upper: 'A-Z', lower: 'a-z', title: '', caseless: '', mark: '', digit: '0-9' });
let unicode: typeof ASCII | undefined;

/** Compiling Unicode classes takes milliseconds, which names in ASCII need not pay. */
function patternsOf(name: string): typeof ASCII {
  if (/^[ -~]*$/.test(name)) return ASCII;
  unicode ??= patternsFor({
    upper: '\\p{Lu}',
    lower: '\\p{Ll}',
    title: '\\p{Lt}',
    caseless: '\\p{Lo}\\p{Lm}',
    mark: '\\p{M}',
    digit: '\\p{N}',
  });
  return unicode;
}

export const wordsOf = (name: string): string[] => name.match(patternsOf(name).word) ?? [];

const capitalized = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());

export function snakeCase(name: string): string {
  if (patternsOf(name).snakeCase.test(name)) return name;
  return wordsOf(name).join('_').toLowerCase() || name;
}

/** A name that is in camelCase already, as `imageURL` is, keeps its spelling. */
export function camelCase(name: string): string {
  if (patternsOf(name).camelCase.test(name)) return name;
  const words = wordsOf(name).map((word) => word.toLowerCase());
  return words.map((word, index) => (index === 0 ? word : capitalized(word))).join('') || name;
}

/** A name that is in PascalCase already, as `HTTPRoute` is, keeps its spelling. */
export function pascalCase(name: string): string {
  if (patternsOf(name).pascalCase.test(name)) return name;
  return capitalized(camelCase(name));
}

function changeLastWord(name: string, change: (word: string) => string): string {
  const word = wordsOf(name).at(-1);
  if (word === undefined || !name.endsWith(word)) return name;
  const lower = word.toLowerCase();
  const changed = change(lower);
  let kept = 0;
  while (kept < changed.length && changed[kept] === lower[kept]) kept++;
  return name.slice(0, -word.length) + word.slice(0, kept) + changed.slice(kept);
}

// Programmers use these as singulars, and would not look for a `Datum` or a `Canva`.
const SINGULAR_ALREADY = /^(?:(?:meta)?data|canvas|lens|sms|gps|dns|os|s)$/;

const singular = (name: string): string =>
  changeLastWord(name, (word) => (SINGULAR_ALREADY.test(word) ? word : pluralize.singular(word)));

export const plural = (name: string): string => changeLastWord(name, pluralize.plural);

/** The class for a table, a file or a list: `invoice_lines` gives `InvoiceLine`. */
export const classNameFor = (name: string): string =>
  wordsOf(name).length === 0 ? 'Unnamed' : singular(pascalCase(name));

/** The entry that a name stands for in any spelling, singular or plural. */
function findInAnyNumber<T>(name: string, entries: ReadonlyMap<string, T>): T | undefined {
  const wanted = looseName(name);
  return (
    findLoosely(name, entries) ??
    findLoosely(classNameFor(name), entries) ??
    onlyMatch(entries, (candidate) => looseName(plural(candidate)) === wanted)
  );
}

/** The class that a key or a file's name stands for: `invoice_lines` finds `InvoiceLine`. */
export const findClass = (name: string, metamodel: Metamodel): ModelClass | undefined =>
  findInAnyNumber(name, metamodel.classes);

/** Names as a model file gives them: a single one stands without a list. */
export const oneOrMore = (names: readonly string[]): string | readonly string[] =>
  names.length === 1 ? (names[0] ?? names) : names;
