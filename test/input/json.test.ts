import Big from 'big.js';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readJson } from '../../src/input/json/index.js';
import { isRecord } from '../../src/model/shape.js';
import { LongDecimal } from '../../src/values/decimal.js';
import { diagnosticsOf } from '../model/helpers.js';

const read = (text: string, isLines = false) => readJson({ file: 'data.json', text }, isLines);
const parse = (text: string) => read(text).content;

describe('numbers', () => {
  test.each([
    ['9007199254740991', 9007199254740991],
    ['9007199254740992', 9007199254740992n],
    ['-9007199254740993', -9007199254740993n],
    ['0.30000000000000004', 0.30000000000000004],
    ['1.50000000000000000000', 1.5],
    ['0.10000000000000000001', new LongDecimal('0.10000000000000000001')],
    ['1e300', 1e300],
    ['1e400', 10n ** 400n],
    ['1e-400', new LongDecimal(`0.${'0'.repeat(399)}1`)],
  ])('%s', (text, value) => {
    expect(parse(text)).toEqual(value);
    expect(parse(`{"a": [${text} ]}`)).toEqual({ a: [value] });
  });

  test('keep every digit wherever they stand, and digits in strings stay text', () => {
    const numeral = fc.stringMatching(/^-?[1-9]\d{0,20}(\.\d{1,20})?(e-?\d)?$/);
    const holds = (before: string, number: string) => {
      const text = `${before}, ${number}]`;
      const [string, value] = parse(`[${JSON.stringify(text)},${number}]`) as unknown[];
      expect([string, new Big(String(value)).toFixed()]).toEqual([text, new Big(number).toFixed()]);
    };
    const padding = fc.string({ unit: fc.constantFrom('"', '\\', '1', ' '), maxLength: 20 });
    fc.assert(fc.property(padding, numeral, holds), { seed: 1, numRuns: 2000 });
  });

  test('are found at any depth and under any key', () => {
    let value = parse(`${'['.repeat(990)}{"__proto__":9007199254740993}${']'.repeat(990)}`);
    while (Array.isArray(value)) value = value[0];
    expect(Object.entries(value as object)).toEqual([['__proto__', 9007199254740993n]]);
  });
});

test.each([
  ['[1,,]', 1, 4, 'expected a value', 'null'],
  ['[,]', 1, 2, 'expected a value', 'null'],
  ['{\n "a": 1\n "b": 2 }', 3, 2, "expected ',' before this", 'commas'],
  ["{ 'a': 1 }", 1, 3, "unexpected 'a'", 'straight double quotes'],
  ['{ a: 1 }', 1, 3, 'unexpected a', 'double quotes'],
  ['[NaN]', 1, 2, 'unexpected NaN', 'null'],
  ['[007]', 1, 3, 'cannot start with 0', 'double quotes'],
  ['{} /* note', 1, 4, 'comment is not closed', '*/'],
  ['{"a": [1\n', 1, 8, 'ends too early', 'cut short'],
  ['[]\n[]', 2, 1, 'expected the end of the file', 'in a list'],
  ['{}\n\n{"a": }\n{}', 3, 7, 'expected a value', 'null'],
  ['["C:\\dir"]', 1, 2, 'unknown escape', 'backslash'],
  ['[9007199254740993, oops]', 1, 20, 'unexpected oops', 'double quotes'],
  ['{9007199254740993: 1}', 1, 2, 'expected a key', 'double quotes'],
  ['[1e99999]', 1, 2, 'out of range', 'exponent'],
])('explains %j', (text, line, column, message, hint) => {
  expect(diagnosticsOf(() => parse(text))).toMatchObject([
    { file: 'data.json', line, column, message: expect.stringContaining(message), hint: expect.stringContaining(hint) },
  ]);
});

test('explains an empty file, and one too deep to find the place in', () => {
  expect(diagnosticsOf(() => parse(' \n'))[0]?.message).toBe("'data.json' is empty");
  expect(diagnosticsOf(() => parse('['.repeat(100_000)))[0]?.message).toContain("'data.json' is not valid JSON");
});

test('comments and trailing commas are allowed, and what looks like them in strings stays', () => {
  const text = '// "1e99999, \n{ "a": [9007199254740993 /* , */, "//,]", /**/ ], "b": {"c": 1, // "\n}, }';
  expect(parse(text)).toEqual({ a: [9007199254740993n, '//,]'], b: { c: 1 } });
});

test.each([
  ['{"a":1}\r\n\r\n{"a":9007199254740993}\r\n', [1, 3]],
  ['// export\r{"a":1}\r{"a":9007199254740993,}', [2, 3]],
  ['{\n  "a": 1\n}\n{\n  "a": 9007199254740993\n}', [1, 4]],
])('reads one object after another, whatever the extension: %j', (text, lines) => {
  for (const { content, linesOf } of [read(text), read(text, true)]) {
    expect(content).toEqual([{ a: 1 }, { a: 9007199254740993n }]);
    expect([...linesOf(new Set(content as object[])).values()]).toEqual(lines);
  }
});

test('finds the line of every object, under any key', () => {
  const key = fc.string({ unit: fc.constantFrom('"', '\\', '1', '{', ']', ',', ':'), maxLength: 3 });
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 4 }, key, fc.array(tie('value')), fc.dictionary(key, tie('value'), { maxKeys: 4 })),
  }));
  const holds = (given: unknown) => {
    const marked = (_: string, each: unknown) => (isRecord(each) ? { ...each, line: 0 } : each);
    const lines = JSON.stringify(given, marked, 1).split('\n');
    const starts: number[] = [];
    for (const [index, line] of lines.entries()) {
      if (line.endsWith('{')) starts.push(index + 1);
      if (line.endsWith('"line": 0')) lines[index] = `"line": ${starts.pop()}`;
    }
    const { content, linesOf } = read(lines.join('\n'));
    const objects = new Map<object, unknown>();
    JSON.stringify(content, (_, each) => {
      if (isRecord(each)) objects.set(each, each.line);
      return each;
    });
    const found = linesOf(new Set(objects.keys()));
    expect([...objects.keys()].map((object) => found.get(object))).toEqual([...objects.values()]);
  };
  fc.assert(fc.property(value, holds), { seed: 1, numRuns: 300 });
});
