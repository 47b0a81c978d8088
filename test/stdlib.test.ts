import { describe, expect, test } from 'vitest';
import { compile } from '../src/index.js';
import { openConsole } from '../src/rules/console.js';
import { ITERATORS, OPERATIONS } from '../src/stdlib/catalogue.js';

const { evaluate } = openConsole(compile({ classes: {} }, ''), {});

describe.each([...OPERATIONS, ...ITERATORS.values()])('$name', ({ name, aliases = [], doc, examples }) => {
  test('has a doc, and an example that uses it', () => {
    expect(doc).toMatch(/\.$/);
    expect(examples.some(([expression]) => [name, ...aliases].some((each) => expression.includes(each)))).toBe(true);
  });

  test.for(examples)('%s is %s', ([expression, value]) => {
    expect(evaluate(expression).literal).toBe(value);
  });
});
