import { expect, test } from 'vitest';
import { generateEbnf } from '../../grammar/ebnf.js';
import { generateTextMate } from '../../grammar/textmate.js';

test("the grammar passes Chevrotain's validations, and ocl.ebnf describes it", async () => {
  await expect(generateEbnf()).toMatchFileSnapshot('../../grammar/ocl.ebnf');
});

test('ocl.tmLanguage.json has the current keywords', async () => {
  await expect(generateTextMate()).toMatchFileSnapshot('../../grammar/ocl.tmLanguage.json');
});
