import { createToken, type IToken, Lexer, type TokenType, tokenMatcher } from 'chevrotain';
import { type Scanner, scanBlockComment, scanEscapedName, scanName, scanning, scanString } from './scanners.js';
import {
  CLAUSE_WORDS,
  COLLECTION_WORDS,
  IMPORT_WORDS,
  isOneOf,
  KEYWORDS,
  type Keyword,
  LITERAL_WORDS,
  NUMBER_PATTERN,
  PRECEDENCE,
  RESERVED_WORDS,
  SECTION_WORDS,
  TUPLE_WORDS,
} from './words.js';

const category = (name: string, label = name): TokenType => createToken({ name, label, pattern: Lexer.NA });

export const Name = category('Name', 'a name');
export const LiteralWord = category('LiteralWord');
export const CollectionWord = category('CollectionWord');
export const TupleWord = category('TupleWord');
export const ImportWord = category('ImportWord');
export const ClauseWord = category('ClauseWord');
export const SectionWord = category('SectionWord');
export const InfixOperator = category('InfixOperator');
export const PrefixOperator = category('PrefixOperator');
export const NavigationOperator = category('NavigationOperator');
export const MessageOperator = category('MessageOperator');

const MEMBERS = new Map<TokenType, readonly string[]>([
  [Name, KEYWORDS.filter((word) => !isOneOf(RESERVED_WORDS, word))],
  [LiteralWord, LITERAL_WORDS],
  [CollectionWord, COLLECTION_WORDS],
  [TupleWord, TUPLE_WORDS],
  [ImportWord, IMPORT_WORDS],
  [ClauseWord, CLAUSE_WORDS],
  [SectionWord, [...SECTION_WORDS, '@warning']],
  [InfixOperator, PRECEDENCE.flat()],
  [PrefixOperator, ['not', '-']],
  [NavigationOperator, ['.', '->', '?.', '?->']],
  [MessageOperator, ['^', '^^']],
]);

/** Longer symbols come before their prefixes. */
// biome-ignore format: one row for each length
export const SYMBOLS = [
  '@warning', '@pre', '?->',
  '?.', '->', '::', '..', '<=', '>=', '<>', '^^',
  '.', '(', ')', '{', '}', '[', ']', ',', ':', ';', '|', '=', '<', '>', '+', '-', '*', '/', '^', '?',
] as const;

export type Spelling = Keyword | (typeof SYMBOLS)[number];

const ANNOTATIONS: Partial<Record<Spelling, RegExp>> = { '@pre': /@[ \t]*pre\b/, '@warning': /@warning\b/ };

const spelled = (text: Spelling): TokenType =>
  createToken({
    name: `'${text}'`,
    label: `'${text}'`,
    // Keywords are scanned as identifiers and then looked up.
    pattern: isOneOf(KEYWORDS, text) ? Lexer.NA : (ANNOTATIONS[text] ?? text),
    line_breaks: false,
    categories: [...MEMBERS].filter(([, members]) => members.includes(text)).map(([group]) => group),
  });

/** The token of each keyword and symbol. */
export const TOKEN = Object.fromEntries([...KEYWORDS, ...SYMBOLS].map((text) => [text, spelled(text)])) as Readonly<
  Record<Spelling, TokenType>
>;

const scanned = (name: string, pattern: RegExp | Scanner, categories: TokenType[] = []): TokenType =>
  createToken({ name, pattern, categories, line_breaks: true });

const skipped = (name: string, pattern: RegExp | Scanner): TokenType =>
  createToken({ name, pattern, group: Lexer.SKIPPED, line_breaks: true });

export const Identifier = scanned('Identifier', scanName, [Name]);
export const EscapedName = scanned('EscapedName', scanEscapedName, [Name]);
export const StringLiteral = scanned('String', scanString);
export const NumberLiteral = createToken({
  name: 'Number',
  label: 'a number',
  pattern: new RegExp(NUMBER_PATTERN),
  line_breaks: false,
});

// What is not OCL gets a token too, so that it can be explained. No rule of the parser accepts these.
export const UnclosedString = scanned('UnclosedString', /_?'[^\r\n]*/);
export const UnclosedComment = scanned('UnclosedComment', /\/\*[\s\S]*/);
export const ForeignComment = scanned('ForeignComment', /(?:\/\/|#(?![A-Za-z]))[^\r\n]*/);
export const ForeignString = scanned(
  'ForeignString',
  /"(?:[^"\\\r\n]|\\.)*"|`[^`\r\n]*`|[‘’‚][^‘’'\r\n]*[‘’']|[“”„][^“”"\r\n]*[“”"]/,
);
export const ForeignOperator = scanned('ForeignOperator', /===?|!==?|&&?|\|\||=>|=<|:=|[!%≠≤≥→−–]/);
export const Stray = scanned('Stray', scanning(/[@#]\w+|[\s\S]/uy));
export const NOT_OCL = [UnclosedString, UnclosedComment, ForeignComment, ForeignString, ForeignOperator, Stray];

/** In the order that the lexer tries them. */
export const SCANNED_TOKENS: TokenType[] = [
  skipped('Space', /[\s\u0085\u200b]+/),
  EscapedName,
  StringLiteral,
  UnclosedString,
  Identifier,
  NumberLiteral,
  skipped('LineComment', /--[^\r\n]*/),
  skipped('BlockComment', scanBlockComment),
  UnclosedComment,
  ForeignComment,
  ForeignOperator,
  ...SYMBOLS.map((text) => TOKEN[text]),
  ForeignString,
  Stray,
];

export const ALL_TOKENS: TokenType[] = [...SCANNED_TOKENS, ...KEYWORDS.map((word) => TOKEN[word]), ...MEMBERS.keys()];

export const is = (token: IToken, ...kinds: (TokenType | Spelling)[]): boolean =>
  kinds.some((kind) => tokenMatcher(token, typeof kind === 'string' ? TOKEN[kind] : kind));

export function retype(token: IToken, type: TokenType): void {
  token.tokenType = type;
  token.tokenTypeIdx = type.tokenTypeIdx ?? 0;
}

/** The keyword or symbol that a token is read as, whatever was typed. Empty for names and literals. */
export const spellingOf = ({ tokenType: { name } }: IToken): string => (name.startsWith("'") ? name.slice(1, -1) : '');
