import { describe, expect, test } from 'vitest';
import { casesIn } from '../case-file.js';
import { messagesFor } from './support.js';

describe.each(['errors.txt', 'warnings.txt'])('%s', (file) => {
  test.each(casesIn(new URL(file, import.meta.url)))('$text', ({ text, expected }) => {
    expect(messagesFor(text)).toEqual(expected);
  });
});
