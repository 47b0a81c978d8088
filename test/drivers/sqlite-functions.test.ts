import { describe, expect, test } from 'vitest';
import { sql } from '../../src/code/sql.js';
import { lowerCase, upperCase } from '../../src/values/text.js';
import { databaseWith, rowsOf } from './support.js';

describe.each([
  ['this process', {}],
  ['a child process', { timeout: 100_000 }],
])('in %s', (_, options) => {
  test('case changes as it does in memory, for every code point', async () => {
    const letters = Array.from({ length: 0x10ffff }, (_, index) => String.fromCodePoint(index + 1));
    const text = `${letters.filter((letter) => !/\p{Cs}|\p{Cc}/u.test(letter)).join('')} ΟΔΟΣ`;
    const { url } = await databaseWith('sqlite');
    const [[lower, upper]] = await rowsOf(url, sql`SELECT ocl_lower(t), ocl_upper(t) FROM (SELECT ${text} t)`, options);
    expect([lower === lowerCase(text), upper === upperCase(text)]).toEqual([true, true]);
  });

  test('a match is of the whole text, and null for a null or a bad pattern', async () => {
    const { url } = await databaseWith('sqlite');
    const calls = sql`SELECT ocl_matches('😀1', '.\\d'), ocl_matches('ab', 'a'), ocl_matches('a', '(?=a)a'),
      ocl_matches(NULL, 'a'), ocl_matches('a', NULL), ocl_lower(NULL), ocl_upper('ab'), ocl_lower(9007199254740993)`;
    expect(await rowsOf(url, calls, options)).toEqual([['1', '0', null, null, null, null, 'AB', '9007199254740993']]);
  });
});
