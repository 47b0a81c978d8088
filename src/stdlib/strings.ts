import { RE2JS } from 're2js';
import { sql } from '../code/sql.js';
import { BOOLEAN, collectionOf, INTEGER, REAL, STRING } from '../model/types.js';
import { Collection } from '../values/collection.js';
import { wholeOf } from '../values/decimal.js';
import * as text from '../values/text.js';
import { invalid } from '../values/value.js';
import { finite } from './numbers.js';
import { operation } from './operation.js';
import { integer, returns, string } from './signatures.js';
import { ASCII_LOWER_CASE, BY_RE2, byPattern, NEEDS_OUR_FUNCTIONS, SLICES, withCase } from './strings-in-sql.js';
import { everywhere, template, templates, unsupported } from './translation.js';

const conversion = { notation: 'dot', operands: [string], result: returns(STRING) } as const;
const test = { notation: 'dot', operands: [string, string], result: returns(BOOLEAN) } as const;

const NUMERAL = '[-+]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][-+]?[0-9]+)?';
const WHOLE_NUMERAL = new RegExp(`^${NUMERAL}$`);

const MOST_PATTERNS_KEPT = 1000;
const patterns = new Map<string, RE2JS | Error>();

function compilePattern(pattern: string): RE2JS | Error {
  let compiled = patterns.get(pattern);
  if (!compiled) {
    try {
      compiled = RE2JS.compile(pattern);
    } catch (error) {
      compiled = error as Error;
    }
    if (patterns.size >= MOST_PATTERNS_KEPT) patterns.clear();
    patterns.set(pattern, compiled);
  }
  return compiled;
}

const slice = (source: string, first: number, last: number) =>
  first >= 1 && first <= last && last <= text.codePointCount(source)
    ? text.sliceCodePoints(source, first - 1, last)
    : invalid;

export const length = operation({
  ...conversion,
  name: 'size',
  result: returns(INTEGER),
  doc: 'The number of code points.',
  examples: [["'né😀'.size()", '3']],
  evaluate: text.codePointCount,
  sql: templates({
    sqlite: (_, text) => sql`length(${text})`,
    postgres: (_, text) => sql`length(${text})`,
    mysql: (_, text) => sql`CHAR_LENGTH(${text})`,
    duckdb: (_, text) => sql`length(${text})`,
  }),
});

export const concat = operation({
  ...test,
  name: 'concat',
  result: returns(STRING),
  doc: 'One string after the other.',
  examples: [["'over'.concat('due')", "'overdue'"]],
  evaluate: (left, right) => left + right,
  sql: templates({
    sqlite: (_, left, right) => sql`(${left} || ${right})`,
    postgres: (_, left, right) => sql`(${left} || ${right})`,
    mysql: (_, left, right) => sql`CONCAT(${left}, ${right})`,
    duckdb: (_, left, right) => sql`(${left} || ${right})`,
  }),
});

export const join = { ...concat, name: '+', notation: 'infix', examples: [["'over' + 'due'", "'overdue'"]] } as const;

export const substring = operation({
  ...conversion,
  name: 'substring',
  operands: [string, integer, integer],
  doc: 'From the first position to the second, both included and counted from 1. Invalid outside the string.',
  examples: [
    ["'overdue'.substring(5, 7)", "'due'"],
    ["'due'.substring(2, 4)", 'invalid'],
  ],
  evaluate: (source, first, last) => slice(source, Number(first), Number(last)),
  sql: templates(SLICES, { mayFail: true }),
});

export const characterAt = operation({
  ...conversion,
  name: 'at',
  operands: [string, integer],
  doc: 'The character at a position, counted from 1.',
  examples: [
    ["'due'.at(3)", "'e'"],
    ["'due'.at(0)", 'invalid'],
  ],
  evaluate: (source, position) => slice(source, Number(position), Number(position)),
  sql: templates(
    {
      sqlite: (tools, text, at) => SLICES.sqlite(tools, text, at, at),
      postgres: (tools, text, at) => SLICES.postgres(tools, text, at, at),
      mysql: (tools, text, at) => SLICES.mysql(tools, text, at, at),
      duckdb: (tools, text, at) => SLICES.duckdb(tools, text, at, at),
    },
    { mayFail: true },
  ),
});

export const characters = operation({
  ...conversion,
  name: 'characters',
  result: returns(collectionOf('Sequence', STRING)),
  doc: 'Each code point as a string.',
  examples: [["'no'.characters()", "Sequence{'n', 'o'}"]],
  evaluate: (source) => Collection.of('Sequence', [...source]),
  sql: everywhere(unsupported('it would take a row for each character')),
});

export const positionOf = operation({
  ...test,
  name: 'indexOf',
  result: returns(INTEGER),
  doc: 'Where the argument first starts, counted from 1, or 0. Nothing is found in the empty string.',
  examples: [
    ["'overdue'.indexOf('e')", '3'],
    ["'overdue'.indexOf('E')", '0'],
    ["''.indexOf('')", '0'],
  ],
  evaluate(source, part) {
    const index = source === '' ? -1 : source.indexOf(part);
    return index < 0 ? 0 : text.codePointCount(source.slice(0, index)) + 1;
  },
  sql: templates({
    sqlite: (_, text, part) => sql`min(instr(${text}, ${part}), length(${text}))`,
    postgres: (_, text, part) => sql`(strpos(${text}, ${part}) * CAST(${text} <> '' AS integer))`,
    mysql: (_, text, part) =>
      sql`LEAST(LOCATE(${part} COLLATE utf8mb4_bin, ${text} COLLATE utf8mb4_bin), CHAR_LENGTH(${text}))`,
    duckdb: (_, text, part) => sql`(strpos(${text}, ${part}) * CAST(${text} <> '' AS INTEGER))`,
  }),
});

export const toLowerCase = operation({
  ...conversion,
  name: 'toLowerCase',
  aliases: ['toLower'],
  doc: 'Each code point in lower case.',
  examples: [
    ["'ÄRA'.toLowerCase()", "'ära'"],
    ["'ΟΣ'.toLowerCase()", "'οσ'"],
  ],
  evaluate: text.lowerCase,
  sql: withCase((change) => (_, text) => change(text), 'lower'),
});

export const toAsciiLowerCase = operation({
  ...conversion,
  name: 'toAsciiLowerCase',
  doc: 'With A to Z in lower case, and all else as it is. Every database can enforce a rule that uses it.',
  examples: [["'ÄRA@Example.COM'.toAsciiLowerCase()", "'Ära@example.com'"]],
  evaluate: text.asciiLowerCase,
  sql: templates(ASCII_LOWER_CASE),
});

export const toUpperCase = operation({
  ...conversion,
  name: 'toUpperCase',
  aliases: ['toUpper'],
  doc: 'Each code point in upper case.',
  examples: [["'süß'.toUpperCase()", "'SÜß'"]],
  evaluate: text.upperCase,
  sql: withCase((change) => (_, text) => change(text), 'upper'),
});

export const trim = operation({
  ...conversion,
  name: 'trim',
  doc: 'Without spaces, tabs and line breaks at either end.',
  examples: [["' \\ta b\\n'.trim()", "'a b'"]],
  evaluate: text.trim,
  sql: templates({
    sqlite: (_, source) => sql`trim(${source}, ${text.WHITE_SPACE})`,
    postgres: (_, source) => sql`btrim(${source}, ${text.WHITE_SPACE})`,
    mysql: (_, source) => sql`REGEXP_REPLACE(${source}, ${`\\A[${text.WHITE_SPACE}]+|[${text.WHITE_SPACE}]+\\z`}, '')`,
    duckdb: (_, source) => sql`trim(${source}, ${text.WHITE_SPACE})`,
  }),
});

export const equalsIgnoreCase = operation({
  ...test,
  name: 'equalsIgnoreCase',
  doc: 'Whether both are equal in upper case.',
  examples: [["'Ära'.equalsIgnoreCase('äRA')", 'true']],
  evaluate: (left, right) => text.upperCase(left) === text.upperCase(right),
  sql: withCase(
    (change) =>
      ({ exact }, left, right) =>
        sql`(${exact(change(left))} = ${exact(change(right))})`,
    'upper',
  ),
});

export const startsWith = operation({
  ...test,
  name: 'startsWith',
  doc: 'Whether it begins with the argument.',
  examples: [
    ["'overdue'.startsWith('over')", 'true'],
    ["'overdue'.startsWith('_ver')", 'false'],
  ],
  evaluate: (source, part) => source.startsWith(part),
  sql: templates({
    sqlite: ({ exact }, text, part) => sql`(substr(${text}, 1, length(${part})) = ${exact(part)})`,
    postgres: (_, text, part) => sql`starts_with(${text}, ${part})`,
    mysql: ({ exact }, text, part) => sql`(${exact(sql`LEFT(${text}, CHAR_LENGTH(${part}))`)} = ${exact(part)})`,
    duckdb: (_, text, part) => sql`starts_with(${text}, ${part})`,
  }),
});

export const endsWith = operation({
  ...test,
  name: 'endsWith',
  doc: 'Whether it ends with the argument.',
  examples: [
    ["'overdue'.endsWith('due')", 'true'],
    ["'overdue'.endsWith('')", 'true'],
  ],
  evaluate: (source, part) => source.endsWith(part),
  sql: templates({
    sqlite: ({ exact }, text, part) => sql`(substr(${text}, length(${text}) - length(${part}) + 1) = ${exact(part)})`,
    postgres: (_, text, part) => sql`(right(${text}, length(${part})) = ${part})`,
    mysql: ({ exact }, text, part) => sql`(${exact(sql`RIGHT(${text}, CHAR_LENGTH(${part}))`)} = ${exact(part)})`,
    duckdb: (_, text, part) => sql`ends_with(${text}, ${part})`,
  }),
});

export const contains = operation({
  ...test,
  name: 'contains',
  doc: 'Whether the argument occurs in it.',
  examples: [
    ["'overdue'.contains('erd')", 'true'],
    ["'overdue'.contains('%')", 'false'],
  ],
  evaluate: (source, part) => source.includes(part),
  sql: templates({
    sqlite: (_, text, part) => sql`(instr(${text}, ${part}) > 0)`,
    postgres: (_, text, part) => sql`(strpos(${text}, ${part}) > 0)`,
    mysql: ({ exact }, text, part) => sql`(LOCATE(${exact(part)}, ${exact(text)}) > 0)`,
    duckdb: (_, text, part) => sql`contains(${text}, ${part})`,
  }),
});

export const matches = operation({
  ...test,
  name: 'matches',
  doc: 'Whether the whole string matches a regular expression, in RE2 syntax. It takes linear time.',
  examples: [
    ["'K-204'.matches('[A-Z]-[0-9]+')", 'true'],
    ["'K-204b'.matches('[A-Z]-[0-9]+')", 'false'],
  ],
  faultInLiteral(pattern) {
    const compiled = compilePattern(pattern);
    return compiled instanceof Error
      ? `${compiled.message} (lookaround and backreferences are not available)`
      : undefined;
  },
  evaluate(source, pattern) {
    const compiled = compilePattern(pattern);
    return compiled instanceof Error ? invalid : compiled.matches(source);
  },
  sql: {
    sqlite: template(({ call }, text, pattern) => call('ocl_matches', text, pattern), {
      mayFail: true,
      limit: NEEDS_OUR_FUNCTIONS,
    }),
    postgres: byPattern('postgres', (text, pattern) => sql`(${text} ~ ${pattern})`),
    mysql: byPattern('mysql', (text, pattern) => sql`(${text} COLLATE utf8mb4_bin REGEXP ${pattern})`),
    duckdb: BY_RE2,
  },
});

export const toInteger = operation({
  ...conversion,
  name: 'toInteger',
  result: returns(INTEGER),
  doc: 'The Integer that the digits spell, or invalid.',
  examples: [
    ["'-012'.toInteger()", '-12'],
    ["'1.0'.toInteger()", 'invalid'],
  ],
  evaluate: (source) => (/^[-+]?\d+$/.test(source) ? wholeOf(BigInt(source)) : invalid),
  sql: templates(
    {
      sqlite: ({ overflow }, text) =>
        sql`CASE WHEN ${text} GLOB '*[0-9]' AND ${text} GLOB '[0-9+-]*' AND substr(${text}, 2) NOT GLOB '*[^0-9]*' THEN CASE WHEN length(ltrim(${text}, '+-0')) < 19 THEN CAST(${text} AS INTEGER) ELSE ${overflow(text)} END END`,
      postgres: (_, text) => sql`CASE WHEN ${text} ~ '^[-+]?[0-9]+$' THEN CAST(${text} AS numeric) END`,
      mysql: ({ overflow }, text) =>
        sql`CASE WHEN ${text} REGEXP ${'\\A[-+]?[0-9]+\\z'} THEN CASE WHEN CHAR_LENGTH(${text}) <= 20 THEN CAST(${text} AS DECIMAL(20)) ELSE ${overflow(text)} END END`,
      duckdb: (_, text) => sql`CASE WHEN regexp_full_match(${text}, '[-+]?[0-9]+') THEN CAST(${text} AS HUGEINT) END`,
    },
    { mayFail: true },
  ),
});

export const toReal = operation({
  ...conversion,
  name: 'toReal',
  result: returns(REAL),
  doc: 'The Real that the numeral spells, or invalid.',
  examples: [
    ["'1.5e1'.toReal()", '15'],
    ["'1,5'.toReal()", 'invalid'],
  ],
  evaluate: (source) => (WHOLE_NUMERAL.test(source) ? finite(Number(source)) : invalid),
  sql: {
    sqlite: unsupported('its reading of numerals can differ in the last digit'),
    postgres: template(
      (_, text) => sql`CASE WHEN ${text} ~ ${`^${NUMERAL}$`} THEN CAST(${text} AS double precision) END`,
      { mayFail: true },
    ),
    mysql: unsupported('it turns a numeral that is too large into the largest Real, without an error'),
    duckdb: template(
      (_, text) =>
        sql`CASE WHEN regexp_full_match(${text}, ${NUMERAL}) AND isfinite(TRY_CAST(${text} AS DOUBLE)) THEN TRY_CAST(${text} AS DOUBLE) END`,
      { mayFail: true },
    ),
  },
});

export const toBoolean = operation({
  ...conversion,
  name: 'toBoolean',
  result: returns(BOOLEAN),
  doc: "Whether it is `'true'`.",
  examples: [
    ["'true'.toBoolean()", 'true'],
    ["'yes'.toBoolean()", 'false'],
  ],
  evaluate: (source) => source === 'true',
  sql: everywhere(template(({ exact }, text) => sql`(${exact(text)} = ${exact(sql`'true'`)})`)),
});
