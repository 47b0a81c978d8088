import { describe, expect, test } from 'vitest';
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
