import fc from 'fast-check';
import { RE2JS } from 're2js';
import { describe, expect, test } from 'vitest';
import { ITERATORS, OPERATIONS } from '../../src/stdlib/catalogue.js';
import { AUDITED_DIALECTS } from '../databases/index.js';
import { runs } from '../random/index.js';
import { literalIn, programOf } from './asking.js';
import { databaseFor, isRefusal } from './support.js';

const RECORDS = [...OPERATIONS, ...ITERATORS.values()];
const program = programOf({ classes: {} });

/** These are refused whatever the operation. */
const NO_SUCH_VALUE = /no unlimited number|no values of type OclAny|a collection inside another value/;

/** Whether the refusal is of an operation whose record says that the dialect lacks all or part of it. */
const isAnnounced = (error, dialect) =>
  isRefusal(error) &&
  (NO_SUCH_VALUE.test(error.message) ||
    RECORDS.some(
      ({ name, sql }) => error.message.includes(`'${name}'`) && (sql[dialect].by === 'nothing' || sql[dialect].limit),
    ));

const CHARACTERS = [...'aaabbA1_ -].\\\n\t\véÉ٣😀\u00a0\u2028'];
const ATOMS = String.raw`a a b A 1 é 😀 _ - ] } . . \. \\ \n \v \d \D \w \W \s \S ^ $ [ab] [^a] [a-z] [^\d] [\w-] []a]
  [\]-a] [à-ÿ] [.] [\s\d] [a\-z] [\d-a] [^\n] a{,2} {`.split(/\s+/);
const REPEATS = ['', '', '', '*', '+', '?', '*?', '{2}', '{0,2}', '{1,}', '{0}', '{01}'];

const { pattern: patterns } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { maxDepth: 2 },
    { arbitrary: fc.constantFrom(...ATOMS), weight: 4 },
    {
      arbitrary: fc.tuple(fc.constantFrom('(', '(?:'), tie('pattern')).map((parts) => `${parts.join('')})`),
      weight: 1,
    },
  ),
  run: fc.array(fc.tuple(tie('atom'), fc.constantFrom(...REPEATS)), { maxLength: 3 }).map((all) => all.flat().join('')),
  pattern: fc.array(tie('run'), { minLength: 1, maxLength: 2 }).map((runs) => runs.join('|')),
}));
const texts = fc.array(fc.string({ unit: fc.constantFrom(...CHARACTERS), maxLength: 3 }), {
  minLength: 12,
  maxLength: 12,
});

const quoted = (text) => `'${text.replaceAll('\\', '\\\\').replaceAll('\n', '\\n')}'`;

function compiled(pattern) {
  try {
    return RE2JS.compile(pattern);
  } catch {
    return undefined;
  }
}

describe.each(AUDITED_DIALECTS)('on %s', (dialect) => {
  const database = databaseFor(dialect);

  test('every example of the standard library has its value, unless a record says that it is refused', async () => {
    const examples = RECORDS.flatMap((record) => record.examples);
    let refused = 0;
    await database.opened(async (opened) => {
      for (const [expression, value] of examples) {
        const found = await literalIn(opened, program, expression).catch((error) => error);
        if (found instanceof Error && isAnnounced(found, dialect)) refused++;
        else expect.soft(String(found), expression).toBe(value);
      }
    });
    expect(refused / examples.length).toBeLessThan(0.1);
  });

  test('a pattern matches the strings that it matches in RE2', async () => {
    const tally = { compared: 0, refused: 0 };
    await database.opened((opened) =>
      fc.assert(
        fc.asyncProperty(patterns, texts, async (pattern, strings) => {
          const expected = compiled(pattern);
          fc.pre(expected !== undefined);
          const text = strings.map((each) => `${quoted(each)}.matches(${quoted(pattern)}).toString()`).join(' + ');
          const found = await literalIn(opened, program, text).catch((error) => {
            if (!isRefusal(error)) throw error;
          });
          tally[found ? 'compared' : 'refused']++;
          if (found) expect(found).toBe(`'${strings.map((each) => expected.matches(each)).join('')}'`);
        }),
        { ...runs(100), endOnFailure: true },
      ),
    );
    expect(tally.refused).toBeLessThan(tally.compared / 4);
  });
});
