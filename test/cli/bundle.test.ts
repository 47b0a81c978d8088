import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, runCli, SHOP } from './run-cli.js';

const RULES = `context Item
  check Priced('give it a price'): price > 0
  unique Code: code
  inv Short: name.matches('[A-Z][a-z]{2}')
  inv Pairwise: Item.allInstances()->forAll(a, b | a <> b implies a.code <> b.code)
  inv Cheap: Item.allInstances().price->sum() < price * 2`;

test.each(['text', 'json'])('the %s report is the same where generated code is forbidden', (format) => {
  const args = ['shop.json', 'rules.ocl', '--format', format];
  const files = { 'shop.json': SHOP, 'rules.ocl': RULES };
  const usual = runCli(args, files);
  expect(usual).toMatchObject({ status: 1, stdout: expect.stringContaining('Item::Short') });
  expect(runCli(args, files, '', ['--disallow-code-generation-from-strings'])).toEqual(usual);
});

test('bundled packages keep their licences', () => {
  const licences = (name: string) => readFileSync(join(PROJECT, 'dist', `${name}.licences.txt`), 'utf8');
  expect(licences('index')).toMatch(/^chevrotain \d\S+\s+Apache License/m);
  expect(licences('program')).toMatch(/^immutable \d\S+\s+MIT License/m);
});
