const pairs = (...words: (readonly [yes: string, no: string])[]): ReadonlyMap<string, boolean> =>
  new Map(words.flatMap(([yes, no]) => [[yes, true] as const, [no, false] as const]));

/** What spreadsheets write for a Boolean, in several languages. */
const WORDS = pairs(
  ['true', 'false'],
  ['wahr', 'falsch'],
  ['vrai', 'faux'],
  ['verdadero', 'falso'],
  ['verdadeiro', 'falso'],
  ['vero', 'falso'],
  ['waar', 'onwaar'],
);

const DIGITS = pairs(['1', '0']);

const ANSWERS = pairs(['yes', 'no'], ['y', 'n'], ['t', 'f'], ['on', 'off']);

export const readBooleanWord = (text: string): boolean | undefined => WORDS.get(text.toLowerCase());

export const readBoolean = (text: string): boolean | undefined => readBooleanWord(text) ?? DIGITS.get(text);

/** `no` may be Norway, so these are Booleans only where the model wants one. */
export const readAnswer = (text: string): boolean | undefined => ANSWERS.get(text.toLowerCase());
