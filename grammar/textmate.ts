import { SYMBOLS } from './tokens.js';
import {
  CLAUSE_WORDS,
  COLLECTION_WORDS,
  CONTROL_WORDS,
  ESCAPE_PATTERN,
  isOneOf,
  LITERAL_WORDS,
  NAME_PART,
  NAME_PATTERN,
  NUMBER_PATTERN,
  OPERATOR_WORDS,
  OPTION_WORDS,
  SECTION_WORDS,
  TUPLE_WORDS,
} from './words.js';

const anyOf = (words: readonly string[]): string => `(?:${words.join('|')})(?!${NAME_PART})`;
const rule = (scope: string, match: string) => ({ name: `${scope}.ocl`, match });
const literally = (symbol: string): string => symbol.replace(/[^\w@]/g, '\\$&');

const quoted = (scope: string, begin: string) => ({
  name: `${scope}.ocl`,
  begin,
  end: "'",
  patterns: [rule('constant.character.escape', ESCAPE_PATTERN), rule('invalid.illegal.escape', String.raw`\\.`)],
});

const PUNCTUATION = ['(', ')', '{', '}', '[', ']', ',', ':', ';'];
const ANNOTATIONS = SYMBOLS.filter((symbol) => symbol.startsWith('@'));
const OPERATORS = SYMBOLS.filter((symbol) => !isOneOf([...PUNCTUATION, ...ANNOTATIONS], symbol));
const GROUPING_WORDS = SECTION_WORDS.filter((word) => !isOneOf(CLAUSE_WORDS, word));
const NAME = `(?:${NAME_PATTERN}|_'[^']*')`;

// Most keywords are also names, so they are told apart by what follows them.
const BEFORE_HEADING = String.raw`(?=\s*:(?!:)|\s+(?!${anyOf([...OPERATOR_WORDS, ...CONTROL_WORDS])})${NAME}\s*[:(])`;
const NOT_BEFORE_OPERATOR = String.raw`(?!\s*(?:[-+*/=<>.,:|)}?]|${anyOf(OPERATOR_WORDS.filter((word) => word !== 'not'))}))`;

/** Syntax highlighting for the editors that read TextMate grammars. */
export function generateTextMate(): string {
  const grammar = {
    name: 'OCL',
    scopeName: 'source.ocl',
    fileTypes: ['ocl'],
    comment: 'Generated from the token list by `npm run generate`.',
    patterns: [
      rule('comment.line.double-dash', '--.*'),
      { include: '#blockComment' },
      quoted('variable.other.quoted', "_'"),
      quoted('string.quoted.single', "'"),
      rule('variable.other.property', String.raw`(?:(?<=[^.]\.|->|::)|(?<=^\.))${NAME_PATTERN}`),
      rule('storage.modifier', anyOf(ANNOTATIONS)),
      rule('keyword.other.clause', anyOf(CLAUSE_WORDS) + BEFORE_HEADING),
      rule('keyword.other', anyOf([...GROUPING_WORDS, ...OPTION_WORDS]) + NOT_BEFORE_OPERATOR),
      rule('keyword.control', anyOf(CONTROL_WORDS)),
      rule('keyword.operator.word', anyOf(OPERATOR_WORDS)),
      rule('constant.language', anyOf(LITERAL_WORDS)),
      rule('variable.language', anyOf(['self', 'result'])),
      rule('support.type', anyOf([...COLLECTION_WORDS, ...TUPLE_WORDS])),
      rule('entity.name.type', String.raw`\p{Lu}${NAME_PART}*`),
      rule('variable.other', NAME_PATTERN),
      rule('constant.numeric', NUMBER_PATTERN),
      rule('keyword.operator', OPERATORS.map(literally).join('|')),
    ],
    repository: {
      blockComment: {
        name: 'comment.block.ocl',
        begin: literally('/*'),
        end: literally('*/'),
        patterns: [{ include: '#blockComment' }],
      },
    },
  };
  return `${JSON.stringify(grammar, undefined, 2)}\n`;
}
