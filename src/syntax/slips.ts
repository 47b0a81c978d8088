import type { IToken, TokenType } from 'chevrotain';
import { peekingAt } from '../../grammar/lookahead.js';
import {
  EscapedName,
  ForeignComment,
  ForeignOperator,
  ForeignString,
  Identifier,
  is,
  retype,
  type Spelling,
  Stray,
  StringLiteral,
  TOKEN,
  UnclosedComment,
  UnclosedString,
} from '../../grammar/tokens.js';
import { ESCAPE_PATTERN } from '../../grammar/words.js';
import { type Diagnostic, errorAt } from '../diagnostics/diagnostic.js';
import type { Source, Span } from '../diagnostics/span.js';
import { tokenSpan } from './cst.js';
import { intendedKeyword } from './misspelt-keyword.js';

/** A mistake within one token. */
interface Slip {
  readonly message: string;
  readonly hint: string;
  /** What to read it as, so that the rest of its clause is checked too. */
  readonly readAs?: TokenType;
}

const FOREIGN_OPERATORS: Readonly<Record<string, readonly [readAs: Spelling, hint?: string]>> = {
  '==': ['='],
  '===': ['='],
  ':=': ['='],
  '!=': ['<>'],
  '!==': ['<>'],
  '≠': ['<>'],
  '&&': ['and'],
  '&': ['and'],
  '||': ['or'],
  '!': ['not'],
  '=<': ['<='],
  '≤': ['<='],
  '≥': ['>='],
  '→': ['->'],
  '−': ['-'],
  '–': ['-'],
  '%': ['*', 'write a.mod(b) for the remainder'],
  '=>': ['implies', "write 'implies', or '>=' to compare, or '|' after an iterator's variable"],
};

function foreignOperator(text: string): Slip {
  const [readAs, hint = `write '${readAs}'`] = FOREIGN_OPERATORS[text] ?? ['='];
  // After `x => …` the parser would only stumble over a guess.
  return { message: `'${text}' is not an OCL operator`, hint, readAs: text === '=>' ? undefined : TOKEN[readAs] };
}

function foreignString(text: string): Slip {
  const quotes = { '"': 'double quotes', '`': 'backticks' }[text.charAt(0)] ?? 'curly quotes';
  const content = text.slice(1, -1);
  const example = content.length <= 40 && !content.includes("'") ? content : '…';
  return {
    message: `a string can't be in ${quotes}`,
    hint: `use straight single quotes: '${example}'`,
    readAs: StringLiteral,
  };
}

function stray(text: string): Slip {
  if (/^@./.test(text)) return { message: `unknown annotation '${text}'`, hint: "there are '@pre' and '@warning'" };
  if (/^#./.test(text)) {
    const hint = `write an enum literal as Enum::${text.slice(1)}, and start a comment with '--'`;
    return { message: "'#' has no meaning in OCL", hint };
  }
  if (/["`‘’‚“”„]/.test(text)) return { message: `unexpected quote ${text}`, hint: "use straight single quotes: '…'" };
  const code = (text.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, '0');
  return {
    message: `unexpected character '${text}' (U+${code})`,
    hint: "remove it, or write the name it is part of as _'…'",
  };
}

const SLIPS = new Map<TokenType, (text: string) => Slip>([
  [ForeignOperator, foreignOperator],
  [ForeignString, foreignString],
  [Stray, stray],
  [
    UnclosedString,
    () => ({ message: 'this string is never closed', hint: "end it with ', and write a quote inside it as \\'" }),
  ],
  [UnclosedComment, () => ({ message: 'this comment is never closed', hint: "end it with '*/'" })],
]);

const ANY_ESCAPE = new RegExp(String.raw`${ESCAPE_PATTERN}|(\\[\s\S])`, 'g');

function badEscapes(text: string, span: Span): Diagnostic[] {
  if (!text.includes('\\')) return [];
  return [...text.matchAll(ANY_ESCAPE)].flatMap(({ 1: unknown, index }) => {
    if (unknown === undefined) return [];
    const digits = { '\\x': 'two', '\\u': 'four' }[unknown];
    const doubling = `double the backslash to keep it: \\${unknown}`;
    const hint = digits ? `follow it with ${digits} hexadecimal digits, or ${doubling}` : doubling;
    const start = span.start + index;
    return errorAt({ ...span, start, end: start + 2 }, `unknown escape ${unknown}`, hint);
  });
}

export interface Repaired {
  readonly tokens: IToken[];
  readonly diagnostics: Diagnostic[];
  /** Tokens that were reported, and whose meaning is a guess at best. */
  readonly suspects: Set<IToken>;
}

/** Reports the mistakes that show in single tokens, and mends those whose intent is plain. */
export function repairSlips(source: Source, scanned: readonly IToken[]): Repaired {
  const diagnostics: Diagnostic[] = [];
  const suspects = new Set<IToken>();
  const tokens = scanned.filter((token) => {
    if (!is(token, ForeignComment)) return true;
    const marker = token.image.startsWith('#') ? '#' : '//';
    const span = tokenSpan(source, { ...token, image: marker });
    diagnostics.push(errorAt(span, `'${marker}' does not start a comment in OCL`, "write '--', or '/* … */'"));
    return false;
  });

  tokens.forEach((token, index) => {
    const span = tokenSpan(source, token);
    const slip = SLIPS.get(token.tokenType)?.(token.image);
    const escapes = is(token, StringLiteral, EscapedName) ? badEscapes(token.image, span) : [];
    const keyword = token.tokenType === Identifier ? intendedKeyword(peekingAt(tokens, index)) : undefined;
    if (slip || escapes.length > 0) suspects.add(token);
    for (const diagnostic of escapes) diagnostics.push(diagnostic);
    if (slip) diagnostics.push(errorAt(span, slip.message, slip.hint));
    if (slip?.readAs) retype(token, slip.readAs);
    if (keyword) {
      const hint =
        keyword === token.image.toLowerCase()
          ? `keywords are in lower case: '${keyword}'`
          : `did you mean '${keyword}'?`;
      diagnostics.push(errorAt(span, `'${token.image}' is not a keyword`, hint));
      retype(token, TOKEN[keyword]);
    }
  });
  return { tokens, diagnostics, suspects };
}
