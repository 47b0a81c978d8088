import { EOF } from 'chevrotain';
import { type Peek, startsLine } from '../../grammar/lookahead.js';
import {
  EscapedName,
  Identifier,
  is,
  LiteralWord,
  Name,
  NavigationOperator,
  NumberLiteral,
  SectionWord,
  StringLiteral,
} from '../../grammar/tokens.js';
import { CLAUSE_WORDS, IMPORT_WORDS, isOneOf, type Keyword, OPTION_WORDS } from '../../grammar/words.js';
import { closest } from '../diagnostics/suggest.js';

const OPERANDS = [Identifier, EscapedName, NumberLiteral, StringLiteral, LiteralWord];
const PREFIX_WORDS = ['not', 'if', 'let'] as const;
const INFIX_WORDS = ['and', 'or', 'xor', 'implies', 'then', 'else', 'endif', 'in', ...OPTION_WORDS] as const;

const LONG_FORMS = new Map<string, Keyword>([
  ['invariant', 'inv'],
  ['constraint', 'inv'],
  ['define', 'def'],
  ['precondition', 'pre'],
  ['postcondition', 'post'],
]);

const among = (word: string, keywords: readonly Keyword[]) => closest(word, keywords) as Keyword | undefined;

/** The keyword that the next identifier was meant to be. Only where no name is valid, so never in a correct text. */
export function intendedKeyword(peek: Peek): Keyword | undefined {
  const [previous, next] = [peek(0), peek(2)];
  const word = peek(1).image.toLowerCase();
  const afterOperand = is(previous, ...OPERANDS, ')', '}', ']', 'endif', '@pre');
  const beforeOperand = is(next, ...OPERANDS) && !is(previous, NavigationOperator, '::');
  if (isOneOf(INFIX_WORDS, word)) return afterOperand ? word : undefined;
  if (isOneOf(PREFIX_WORDS, word)) return beforeOperand ? word : undefined;

  const opensLine = startsLine(peek) && beforeOperand && next.startLine === peek(1).startLine;
  if (!afterOperand && !opensLine && !is(previous, '@warning')) return undefined;
  const hasHeading = is(next, ':') || (is(next, Name) && is(peek(3), ':', '('));
  const clause = hasHeading ? (LONG_FORMS.get(word) ?? among(word, CLAUSE_WORDS)) : undefined;
  if (clause || !startsLine(peek)) return clause;
  if (is(next, EOF, SectionWord)) return among(word, ['endpackage']);
  return is(next, Name, StringLiteral) ? among(word, ['context', 'package', ...IMPORT_WORDS]) : undefined;
}
