import { createTokenInstance, EOF, type IToken } from 'chevrotain';
import { ClauseWord, EscapedName, Identifier, ImportWord, is, Name, SectionWord, StringLiteral } from './tokens.js';

// The decisions that take more than one token, most of them because keywords can be names.

/** The token at a distance from the parser's position: 1 is the next, 0 the last one read. */
export type Peek = (distance: number) => IToken;

const END = createTokenInstance(EOF, '', NaN, NaN, NaN, NaN, NaN, NaN);

export const peekingAt =
  (tokens: readonly IToken[], next: number): Peek =>
  (distance) =>
    tokens[next + distance - 1] ?? END;

export const startsLine = (peek: Peek): boolean => peek(0).endLine !== peek(1).startLine;

function startsSection(peek: Peek, isName: (token: IToken) => boolean): boolean {
  const [word, next] = [peek(1), peek(2)];
  const sameLine = next.startLine === word.startLine;
  const named = sameLine && isName(next);
  if (is(word, ClauseWord)) return is(next, ':') || (named && (startsLine(peek) || is(peek(3), ':', '(')));
  if (is(word, 'context', 'package')) return named;
  if (is(word, ImportWord)) return named || (sameLine && is(next, StringLiteral));
  if (is(word, 'static')) return sameLine && is(next, 'def');
  if (is(word, 'endpackage')) return startsLine(peek) && is(next, EOF, 'package', 'context');
  return is(word, '@warning');
}

/** Where an operand is due: is the next word the start of a section, so that the expression was left unfinished? */
export const surelyStartsSection = (peek: Peek): boolean =>
  is(peek(1), SectionWord) && startsSection(peek, (token) => is(token, Identifier, EscapedName));

/** After an error: is this a good place to go on from? */
export const probablyStartsSection = (peek: Peek): boolean =>
  is(peek(1), 'endpackage') || startsSection(peek, (token) => is(token, Name));

/** `body : String` after `let`, a comma or a bracket declares a variable. */
export const startsDeclaration = (peek: Peek): boolean => is(peek(2), ':') && is(peek(0), 'let', ',', ';', '(', '{');

/** The first of some symbols that stands directly in the brackets that the parser is in. */
function firstInBrackets(peek: Peek, ...symbols: (',' | ';' | '|' | '=')[]): string | undefined {
  for (let distance = 1, depth = 0; depth >= 0 && !is(peek(distance), EOF); distance++) {
    const token = peek(distance);
    if (is(token, '(', '{', '[')) depth++;
    else if (is(token, ')', '}', ']')) depth--;
    else if (depth === 0 && is(token, ...symbols)) return token.image;
  }
  return undefined;
}

/** After a call's `(`: do variables follow, and not arguments? */
export function startsIteration(peek: Peek): boolean {
  let distance = 1;
  while (is(peek(distance), Name) && is(peek(distance + 1), ',')) distance += 2;
  if (!is(peek(distance), Name)) return false;
  const next = peek(distance + 1);
  if (is(next, '=')) return firstInBrackets(peek, '|') !== undefined;
  return is(next, '|', ':', ';');
}

export const startsAccumulator = (peek: Peek): boolean => firstInBrackets(peek, ',', ';', '|', '=') === '=';
