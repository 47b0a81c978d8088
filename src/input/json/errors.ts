import { fail } from '../../diagnostics/error.js';
import type { Source } from '../../diagnostics/span.js';
import { loadJsonc } from './library.js';

interface Fault {
  readonly code: string;
  readonly start: number;
  readonly end: number;
}

type Explanation = readonly [message: string, hint?: string];

const EXPLANATIONS: Readonly<Record<string, Explanation>> = {
  InvalidNumberFormat: ['this is not a number'],
  UnexpectedEndOfNumber: ['this number is incomplete', 'a point or an exponent needs digits after it'],
  PropertyNameExpected: ['expected a key', 'put keys in double quotes'],
  ValueExpected: ['expected a value', 'write null where there is none'],
  ColonExpected: ["expected ':' after the key"],
  CommaExpected: ["expected ',' before this", 'separate entries with commas, and write a quote in a string as \\"'],
  CloseBraceExpected: ["expected '}'"],
  CloseBracketExpected: ["expected ']'"],
  EndOfFileExpected: ['expected the end of the file', 'put several objects in a list, or each on a line of its own'],
  UnexpectedEndOfComment: ['this comment is not closed', 'end it with */'],
  UnexpectedEndOfString: ['this string is not closed', 'end it with ", and write a line break as \\n'],
  InvalidUnicode: ['this string has a broken \\u escape', 'write four hexadecimal digits after \\u'],
  InvalidEscapeCharacter: ['this string has an unknown escape', 'write a backslash as \\\\'],
  InvalidCharacter: ['this string has a control character', 'write a tab as \\t'],
};

const SYMBOL_HINTS: readonly (readonly [RegExp, string])[] = [
  [/^['‘’“”]/, 'put strings and keys in straight double quotes'],
  [/^(?:-?Infinity|NaN|undefined|None|NULL|Null|nil)$/, 'write null for a missing value'],
  [/^(?:true|false)$/i, 'write true and false in lower case'],
  [/^[-+.]/, 'write numbers as in -0.5 or 12'],
  [/^\s/, 'this is not an ordinary space; replace it with one'],
];

function firstFault(text: string): Fault | undefined {
  const { visit, printParseErrorCode } = loadJsonc();
  let fault: Fault | undefined;
  const onError = (code: Parameters<typeof printParseErrorCode>[0], start: number, length: number) => {
    fault = { code: printParseErrorCode(code), start, end: start + length };
    // The visitor can be stopped in no other way, and what follows the first fault is mostly its echo.
    throw fault;
  };
  try {
    visit(text, { onError }, { allowTrailingComma: true });
  } catch (thrown) {
    if (thrown !== fault && !(thrown instanceof RangeError)) throw thrown;
  }
  return fault;
}

function explain({ code, start, end }: Fault, text: string): Explanation {
  const token = text.slice(start, Math.min(end, start + 40));
  if (/^\d/.test(token) && text[start - 1] === '0') {
    return ['a number cannot start with 0', 'drop the zero, or put the value in double quotes'];
  }
  if (code !== 'InvalidSymbol') return EXPLANATIONS[code] ?? ['this is not valid'];
  const hint = SYMBOL_HINTS.find(([pattern]) => pattern.test(token))?.[1];
  const fallback =
    start === 0
      ? 'this is read as JSON; for another format, give the file its extension'
      : 'put strings and keys in double quotes';
  return [`unexpected ${token}`, hint ?? fallback];
}

/** Throws an error that shows where the text stops being JSON. */
export function explainBrokenJson(source: Source, unit: 'file' | 'object' = 'file'): never {
  const { file, text } = source;
  if (text.trim() === '') fail(`'${file}' is empty`, 'expected JSON, such as { "books": [] }');
  const fault = firstFault(text) ?? fail(`'${file}' is not valid JSON`, 'was it cut short?');
  const report = (start: number, end: number, [message, hint]: Explanation) =>
    fail(`invalid JSON: ${message}`, hint, { source, start, end });
  const previous = text.slice(0, fault.start).trimEnd().length - 1;
  if (fault.start >= text.length) {
    return report(previous, previous + 1, [
      `the ${unit} ends too early`,
      "add the missing '}' or ']'; was it cut short?",
    ]);
  }
  return report(fault.start, fault.end, explain(fault, text));
}
