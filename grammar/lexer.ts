import { type IToken, Lexer, type TokenType } from 'chevrotain';
import { type Peek, peekingAt, startsLine, surelyStartsSection } from './lookahead.js';
import { Identifier, is, MessageOperator, NavigationOperator, retype, SCANNED_TOKENS, TOKEN } from './tokens.js';
import { KEYWORDS } from './words.js';

const KEYWORD_TOKENS = new Map<string, TokenType>(KEYWORDS.map((word) => [word, TOKEN[word]]));

let lexer: Lexer | undefined;

function namesFeature(peek: Peek): boolean {
  if (is(peek(0), '::')) return true;
  return is(peek(0), NavigationOperator, MessageOperator) && !(startsLine(peek) && surelyStartsSection(peek));
}

/** Every character is in a token or skipped, so this can't fail. */
export function tokenize(text: string): IToken[] {
  // Safe mode skips an analysis of the patterns that costs more at start-up than it saves on a file of rules.
  lexer ??= new Lexer(SCANNED_TOKENS, { safeMode: true, skipValidations: true });
  const { tokens } = lexer.tokenize(text);
  for (const token of tokens) {
    const keyword = token.tokenType === Identifier && KEYWORD_TOKENS.get(token.image);
    if (keyword) retype(token, keyword);
  }
  tokens.forEach((token, index) => {
    if (KEYWORD_TOKENS.has(token.image) && namesFeature(peekingAt(tokens, index))) retype(token, Identifier);
  });
  return tokens;
}
