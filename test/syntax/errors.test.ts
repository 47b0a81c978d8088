import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { Diagnostic } from '../../src/diagnostics/diagnostic.js';
import { parseDocument, parseExpression, parseType } from '../../src/syntax/parse.js';
import { printDocument } from '../../src/syntax/print.js';
import { sourceOf } from './support.js';

const [, ...records] = readFileSync(new URL('errors.txt', import.meta.url), 'utf8')
  .trim()
  .split(/\r?\n\r?\n/);
const CASES = records.map((record) => {
  const [text = '', error = '', hint = ''] = record.split(/\r?\n(?:==> |hint: )/);
  return { text, error, hint };
});

const placed = ({ line, column, message }: Diagnostic): string => `${line}:${column} ${message}`;

test.each(CASES)('$error', ({ text, error, hint }) => {
  const { diagnostics } = parseDocument(sourceOf(text));
  expect(diagnostics.map((diagnostic) => [placed(diagnostic), diagnostic.hint])).toEqual([[error, hint]]);
});

// An unknown word straight after the class's name may be part of it, so there the context itself is in doubt.
const IN_SOUND_CONTEXT = CASES.filter(({ text }) => /^context A\r?\n {2}(?!rule|@warn )/.test(text));

test.each(IN_SOUND_CONTEXT)('the next clause survives $error', ({ text }) => {
  const { document, diagnostics } = parseDocument(sourceOf(`${text}\n  inv Next: name = 'x'`));
  expect(diagnostics).toHaveLength(1);
  expect(printDocument(document)).toContain("inv Next: name = 'x'");
});

test('one run lists every error, and keeps what is sound', () => {
  const { document, diagnostics } = parseDocument(
    sourceOf(`context Item
  inv A: price == 1 && count != 2
  inv B: price >
  inv C: true
  def: total : Integer = (1 +
  inv D: ) let
    body : String = 'x' in body
  uniqe E: code
context 7
  inv F: (true
context Tag
  check G: label.
  post: true
  inv H: true`),
  );
  expect(diagnostics.map(placed)).toEqual([
    "2:16 '==' is not an OCL operator",
    "2:21 '&&' is not an OCL operator",
    "2:30 '!=' is not an OCL operator",
    '3:16 expected an expression, but found the next clause',
    '5:29 expected an expression, but found the next clause',
    "6:10 expected an expression, but found ')'",
    "8:3 'uniqe' is not a keyword",
    "9:9 expected a name, but found '7'",
    "10:11 expected ')', but found 'context'",
    '12:17 expected a name, but found the next clause',
    "13:3 'post' belongs to an operation, but this context is a class",
  ]);
  expect(printDocument(document)).toBe(`context Item
  inv C: true
  def: total : Integer = invalid
  unique E: code

context Tag
  inv H: true
`);
});

test.each([
  ['', '1:1 expected an expression, but found nothing more'],
  ['1 +', '1:3 expected an expression, but found nothing more'],
  ['1 inv: 2', "1:3 unexpected 'inv'"],
  ['a[1](2)', "1:2 an operation takes no '[…]'"],
  ['a->select@pre(b | c)', "1:10 '@pre' can't mark an iterator"],
])('the lone expression %j', (text, error) => {
  const { expression, diagnostics } = parseExpression(sourceOf(text));
  expect([expression, diagnostics.map(placed)]).toEqual([undefined, [error]]);
});

test.each([
  ['Set(', '1:4 expected a type, but found nothing more'],
  ['String String', "1:8 unexpected 'String'"],
  ['Decimal(1.5)', '1:9 a count of digits must be a whole number'],
])('the lone type %j', (text, error) => {
  const { type, diagnostics } = parseType(sourceOf(text));
  expect([type, diagnostics.map(placed)]).toEqual([undefined, [error]]);
});
