import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { casesIn } from '../case-file.js';
import { explainAll, explainFirstItem } from './support.js';

describe.each([
  { file: 'reasons.txt', explain: explainFirstItem },
  { file: 'across-objects.txt', explain: explainAll },
])('$file', ({ file, explain }) => {
  test.each(casesIn(new URL(file, import.meta.url)))('$text', ({ text, expected }) => {
    expect(expected).not.toEqual([]);
    expect(explain(text)).toEqual(expected);
  });
});

test('a nested object without an id is shown by its values, since its position would tell nothing', () => {
  const model = {
    classes: {
      Order: { properties: { id: 'Integer', lines: 'Set(Line)' } },
      Line: { properties: { sku: 'String', quantity: 'Integer' } },
    },
  };
  const lines = [
    { sku: 'A', quantity: 1 },
    { sku: 'A', quantity: 0 },
  ];
  const { violations } = compile(model, 'context Order inv: lines->forAll(quantity > 0) distinct: lines by sku').check({
    Order: [{ id: 1, lines }],
  });
  expect(violations.map(({ reason, related }) => [reason, related])).toEqual([
    ["for Line{sku = 'A', quantity = 0}, quantity is 0, which is not more than 0", []],
    ["in lines, Line{sku = 'A', quantity = 1} and Line{sku = 'A', quantity = 0} share sku = 'A'", []],
  ]);
});
