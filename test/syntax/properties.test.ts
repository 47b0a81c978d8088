import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SYMBOLS } from '../../grammar/tokens.js';
import { KEYWORDS } from '../../grammar/words.js';
import { parseDocument, parseExpression, parseType } from '../../src/syntax/parse.js';
import { printDocument, printExpression, printType } from '../../src/syntax/print.js';
import { quoteString } from '../../src/syntax/quote.js';
import * as arbitrary from './arbitraries.js';
import { SAMPLE, shapeOf, sourceOf } from './support.js';

const SETTINGS = { seed: 24, numRuns: 1000 };

test('an expression, printed and parsed, is the same', () => {
  const property = fc.property(arbitrary.expression, (expression) => {
    const printed = printExpression(expression);
    expect(shapeOf(parseExpression(sourceOf(printed))), printed).toEqual(shapeOf({ expression, diagnostics: [] }));
  });
  fc.assert(property, SETTINGS);
});

test('a type, printed and parsed, is the same', () => {
  const property = fc.property(arbitrary.type, (type) => {
    const printed = printType(type);
    expect(shapeOf(parseType(sourceOf(printed))), printed).toEqual(shapeOf({ type, diagnostics: [] }));
  });
  fc.assert(property, SETTINGS);
});

test('a document, printed and parsed, is the same, also on one line', () => {
  const property = fc.property(arbitrary.document, fc.boolean(), (document, oneLine) => {
    const printed = oneLine ? printDocument(document).replaceAll('\n', ' ') : printDocument(document);
    expect(shapeOf(parseDocument(sourceOf(printed))), printed).toEqual(shapeOf({ document, diagnostics: [] }));
  });
  fc.assert(property, SETTINGS);
});

test('a quoted string is one line of printable text', () => {
  fc.assert(
    fc.property(arbitrary.text, (text) => !/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}]/u.test(quoteString(text))),
    SETTINGS,
  );
});

const edit = fc.record({
  at: fc.noBias(fc.nat(SAMPLE.length)),
  removed: fc.nat(12),
  inserted: fc.oneof(
    fc.constant(''),
    fc.constantFrom(...KEYWORDS, ...SYMBOLS, '==', '!', '"', '#', '%', '=>', 'AND', 'invv').map((word) => ` ${word} `),
    arbitrary.text,
  ),
});

test('a damaged file never throws, and each of its errors has a place and a hint', () => {
  const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), fc.nat(SAMPLE.length), (edits, from) => {
    const damaged = edits.reduce(
      (text, { at, removed, inserted }) => text.slice(0, at) + inserted + text.slice(at + removed),
      SAMPLE,
    );
    const fragment = sourceOf(damaged.slice(from));
    for (const result of [parseDocument(sourceOf(damaged)), parseExpression(fragment), parseType(fragment)]) {
      for (const { line, column, message, hint } of result.diagnostics) {
        expect(line && column && hint).toBeTruthy();
        expect(`${message} ${hint}`).not.toMatch(/undefined|NaN|Identifier|Word\b|Operator/);
      }
    }
  });
  fc.assert(property, SETTINGS);
});
