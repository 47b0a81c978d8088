// Runs each `.txt` file in this folder. A line is one of:
//
//     EXPRESSION ==> VALUE           the value as it prints, so Sets and Bags ascend
//     EXPRESSION ==> error: WORDS    a refusal whose message or hint has these words
//     @self Class#id                 the object of `fixture.json` that the following cases are about
//     # comment
//
// The expected values are model-labelled, from OCL 2.4 and, where that is silent, from what Eclipse OCL does.

import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compile, defineModel, OclError } from '../../src/index.js';
import { openConsole } from '../../src/rules/console.js';

const folder = new URL('.', import.meta.url);
const read = (file: string) => readFileSync(new URL(file, folder), 'utf8');

const { objects, ...definition } = JSON.parse(read('fixture.json'));
const rules = compile(defineModel(definition), read('fixture.ocl'));

function casesIn(file: string) {
  let self;
  return read(file)
    .split('\n')
    .flatMap((text, index) => {
      const [, className, id] = text.match(/^@self (\w+)#(.+)$/) ?? [];
      if (className) self = { class: className, id };
      if (className || text === '' || text.startsWith('#')) return [];
      const [expression, expected] = text.split(' ==> ');
      if (!expected) throw new Error(`${file}:${index + 1} has no ' ==> '`);
      return [{ name: `${index + 1}: ${expression}`, expression, expected, self }];
    });
}

function answerTo(expression: string, self): string {
  try {
    return openConsole(rules, objects, { self }).evaluate(expression).literal;
  } catch (error) {
    if (!(error instanceof OclError)) throw error;
    // The whole message quotes the source, where the words could be found by accident.
    return `error: ${error.diagnostics.map(({ message, hint }) => `${message} ${hint ?? ''}`).join(' ')}`;
  }
}

describe.each(readdirSync(folder).filter((file) => file.endsWith('.txt')))('%s', (file) => {
  for (const { name, expression, expected, self } of casesIn(file)) {
    test(name, () => {
      const answer = answerTo(expression, self);
      const [, words] = expected.match(/^error: (.+)/) ?? [];
      if (words && answer.startsWith('error: ')) expect(answer).toContain(words);
      else expect(answer).toBe(expected);
    });
  }
});
