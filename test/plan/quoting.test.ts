import { expect, test } from 'vitest';
import { js } from '../../src/code/javascript.js';
import { compile } from '../../src/index.js';
import { quoteName, quoteString } from '../../src/syntax/quote.js';

const AWKWARD = [
  '"]; throw 1; //',
  "'; throw 1; //",
  '`; throw 1; //',
  '\\',
  '*/',
  '\u2028',
  '\n',
  '</script>',
  '__proto__',
];

test.each(AWKWARD)('%j stays text in a template', (text) => {
  expect(new Function(`return ${js`${text}`.text}`)()).toBe(text);
});

test.each(AWKWARD)('%j stays text as a property, an enum value and a literal', (text) => {
  const model = { enums: { Kind: [text, 'plain'] }, classes: { Thing: { properties: { [text]: 'Kind' } } } };
  const rules = compile(model, `context Thing inv ${quoteName(text)}: ${quoteName(text)} = ${quoteString(text)}`);
  const { violations } = rules.check({ Thing: [{ [text]: text }, { [text]: 'plain' }] });
  expect(violations.map(({ rule, id }) => [rule, id])).toEqual([[`Thing::${text}`, 1]]);
});
