// The vocabulary as plain data, for code that has no need to load the parser.

export const LITERAL_WORDS = ['true', 'false', 'null', 'invalid'] as const;
export const OPERATOR_WORDS = ['not', 'and', 'or', 'xor', 'implies'] as const;
export const CONTROL_WORDS = ['if', 'then', 'else', 'endif', 'let', 'in'] as const;

/** Names only when escaped, or after `.`, `->` or `::`. Every other keyword is a name wherever a name can stand. */
export const RESERVED_WORDS = [...LITERAL_WORDS, ...OPERATOR_WORDS, ...CONTROL_WORDS] as const;

export const CLAUSE_WORDS = [
  'inv',
  'check',
  'unique',
  'distinct',
  'disjoint',
  'def',
  'pre',
  'post',
  'body',
  'init',
  'derive',
] as const;
export const IMPORT_WORDS = ['import', 'include', 'library'] as const;
export const SECTION_WORDS = ['context', 'package', 'endpackage', 'static', ...IMPORT_WORDS, ...CLAUSE_WORDS] as const;
export const OPTION_WORDS = ['by', 'per', 'where', 'nulls', 'equal', 'deferred'] as const;
export const COLLECTION_WORDS = ['Set', 'Bag', 'Sequence', 'OrderedSet', 'Collection'] as const;
export const TUPLE_WORDS = ['Tuple', 'TupleType'] as const;

export const KEYWORDS = [
  ...RESERVED_WORDS,
  ...SECTION_WORDS,
  ...OPTION_WORDS,
  ...COLLECTION_WORDS,
  ...TUPLE_WORDS,
] as const;

export type Keyword = (typeof KEYWORDS)[number];

/** The infix operators, from the loosest to the tightest. All associate to the left. */
export const PRECEDENCE = [
  ['implies'],
  ['xor'],
  ['or'],
  ['and'],
  ['=', '<>'],
  ['<', '>', '<=', '>='],
  ['+', '-'],
  ['*', '/'],
] as const;

export type InfixOperator = (typeof PRECEDENCE)[number][number];

export const isOneOf = <Word extends string>(words: readonly Word[], text: string): text is Word =>
  (words as readonly string[]).includes(text);

export const precedenceOf = (operator: InfixOperator): number =>
  PRECEDENCE.findIndex((level) => isOneOf(level, operator));

export const NAME_PART = String.raw`[\p{L}\p{Nl}\p{M}\p{Nd}\p{Pc}$]`;
export const NAME_PATTERN = String.raw`[\p{L}\p{Nl}_$]${NAME_PART}*`;
export const NUMBER_PATTERN = String.raw`(?:\d+(?:\.\d+)?|\.\d+)(?:[eE][+-]?\d+)?`;
export const ESCAPE_PATTERN = String.raw`\\(?:[btnfr"'\\]|x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4})`;
