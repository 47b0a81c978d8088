// Splits the application's SQL into words, values and parenthesised groups: enough to see what a statement writes.
import type { TransactionalDialect } from '../../code/dialects.js';

interface Extent {
  readonly start: number;
  readonly end: number;
}

export type Token = Extent &
  (
    | { readonly kind: 'word' | 'quotedName' | 'string' | 'number' | 'symbol' | 'other'; readonly text: string }
    /** `index` is the place of its value among the statement's values. */
    | { readonly kind: 'placeholder'; readonly index: number }
    | { readonly kind: 'group'; readonly tokens: Tokens }
  );

export type Tokens = readonly Token[];

type Lexeme = Exclude<Token['kind'], 'group'> | 'gap' | 'unreadable';

/** How one session spells strings. */
export interface Spelling {
  readonly dialect: TransactionalDialect;
  readonly hasBackslashEscapes: boolean;
}

// Each quoted form is written so that a long value does not deepen the matcher's stack.
const quoted = (mark: string) => `${mark}[^${mark}]*(?:${mark}${mark}[^${mark}]*)*${mark}`;
const escaped = (mark: string) => `${mark}[^${mark}\\\\]*(?:(?:${mark}${mark}|\\\\[^])[^${mark}\\\\]*)*${mark}`;

const WORD = '[A-Za-z_\\u0080-\\uffff][\\w$\\u0080-\\uffff]*';

function lexemesOf({ dialect, hasBackslashEscapes }: Spelling): readonly (readonly [Lexeme, string])[] {
  const string = hasBackslashEscapes ? escaped : quoted;
  const own: Record<TransactionalDialect, readonly (readonly [Lexeme, string])[]> = {
    postgres: [
      // Its comments nest.
      ['unreadable', '/\\*(?:(?!\\*/)[^])*?/\\*'],
      ['gap', '--.*'],
      ['other', `[eE]${escaped("'")}`],
      ['other', '\\$(?<tag>(?:[A-Za-z_]\\w*)?)\\$[^]*?\\$\\k<tag>\\$'],
      ['quotedName', quoted('"')],
      ['placeholder', '\\$\\d+'],
    ],
    mysql: [
      // The server runs what is in these comments, and the driver fills in the other two.
      ['unreadable', '/\\*M?!|\\?\\?|:[A-Za-z_]'],
      ['gap', '(?:--(?=\\s|$)|#).*'],
      ['other', string('"')],
      ['quotedName', quoted('`')],
      ['placeholder', '\\?'],
    ],
    sqlite: [
      ['unreadable', '[?$:@]\\w'],
      ['gap', '--.*'],
      ['quotedName', `${quoted('"')}|${quoted('`')}|\\[[^\\]]*\\]`],
      ['placeholder', '\\?'],
    ],
  };
  return [
    ...own[dialect],
    ['gap', '\\s+|/\\*[^]*?\\*/'],
    ['string', string("'")],
    ['number', '(?:\\d+(?:\\.\\d*)?|\\.\\d+)(?:[eE][-+]?\\d+)?'],
    ['word', WORD],
    ['unreadable', '[\'"`]|/\\*'],
    ['symbol', '::|[<>!|&]=?|[^]'],
  ];
}

/** Gives a function that splits a statement, or gives undefined if it might get it wrong. */
export function tokenizer(spelling: Spelling): (text: string) => Tokens | undefined {
  const lexemes = lexemesOf(spelling).map(([kind, pattern]) => ({ kind, pattern: new RegExp(pattern, 'y') }));
  const lexemeAt = (text: string, start: number) =>
    lexemes.find(({ pattern }) => {
      pattern.lastIndex = start;
      return pattern.test(text);
    });

  return (text) => {
    const open: { start: number; tokens: Token[] }[] = [];
    let tokens: Token[] = [];
    let placeholders = 0;
    for (let start = 0, end = 0; start < text.length; start = end) {
      const { kind = 'unreadable', pattern } = lexemeAt(text, start) ?? {};
      if (kind === 'unreadable' || !pattern) return undefined;
      end = pattern.lastIndex;
      if (kind === 'gap') continue;
      const written = text.slice(start, end);
      if (kind === 'placeholder') {
        tokens.push({ kind, start, end, index: written === '?' ? placeholders++ : Number(written.slice(1)) - 1 });
      } else if (written === '(' || written === '[') {
        open.push({ start, tokens });
        tokens = [];
      } else if (written === ')' || written === ']') {
        const outer = open.pop();
        if (!outer) return undefined;
        outer.tokens.push({ kind: 'group', start: outer.start, end, tokens });
        tokens = outer.tokens;
      } else tokens.push({ kind, start, end, text: written });
    }
    return open.length === 0 ? tokens : undefined;
  };
}

/** A keyword in capitals or a symbol, and otherwise empty. */
export const signOf = (token: Token | undefined): string =>
  token?.kind === 'word' ? token.text.toUpperCase() : token?.kind === 'symbol' ? token.text : '';

export const indexOfSign = (tokens: Tokens, ...signs: readonly string[]): number =>
  tokens.findIndex((token) => signs.includes(signOf(token)));

/** The tokens before the first of some signs, and those from it on. */
export function cutAt(tokens: Tokens, ...signs: readonly string[]): [Tokens, Tokens] {
  const index = indexOfSign(tokens, ...signs);
  return index < 0 ? [tokens, []] : [tokens.slice(0, index), tokens.slice(index)];
}

export function splitAt(tokens: Tokens, sign: string): Tokens[] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (signOf(token) === sign) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

/** The tokens with each group replaced by its contents. */
export function flattened(tokens: Tokens, into: Token[] = []): Token[] {
  for (const token of tokens) {
    if (token.kind === 'group') flattened(token.tokens, into);
    else into.push(token);
  }
  return into;
}

export function nameOf(token: Token | undefined, { dialect }: Spelling): string | undefined {
  if (token?.kind === 'word')
    return dialect === 'postgres' ? token.text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : token.text;
  if (token?.kind !== 'quotedName') return undefined;
  const mark = token.text.charAt(0);
  return token.text.slice(1, -1).replaceAll(mark + mark, mark);
}

/** The parts of `a.b.c`, if the tokens are just that. */
export function dottedName(tokens: Tokens, spelling: Spelling): string[] | undefined {
  const parts = splitAt(tokens, '.').map(([token, more]) => (more ? undefined : nameOf(token, spelling)));
  return parts.every((part) => part !== undefined) ? parts : undefined;
}
