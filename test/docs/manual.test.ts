// Holds the manual to the product. docs/architecture.md says what is done with each kind of block.
import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { PROJECT } from '../cli/run-cli.js';
import { followPage } from './blocks.js';
import { brokenLinksOf, linksOf, missingPathsOf } from './links.js';
import { DOCS, EXAMPLES, PAGES, parsePage, readPage } from './pages.js';
import { typeErrorsOf } from './programs.js';

const pageWith = (info: string, text: string) =>
  parsePage('docs/made-up.md', `# Title\n\n\`\`\`${info}\n${text}\n\`\`\`\n`);

test('the code is well typed', () => {
  const illTyped = pageWith('ts no-run', "import { compile } from 'ocl-check';\ncompile({ classes: {} }, 1);");
  expect(typeErrorsOf([...PAGES, illTyped])).toEqual([expect.stringMatching(/^docs\/made-up.md:5: .*'number'/)]);
});

test('every link and path leads somewhere', () => {
  const faultsOf = (page) => [...brokenLinksOf(page), ...missingPathsOf(page)].map((to) => `${page.path}: ${to}`);
  expect(PAGES.flatMap(faultsOf)).toEqual([]);
  const faulty = '# A `b`\n[a](#a-b) [b](#b) [c](sql.md#none) [d](none.md) [e](sql.md#audits) `src/none/`';
  expect(faultsOf(parsePage('docs/made-up.md', faulty))).toHaveLength(4);
});

test('the README leads to every page, and every example is run', () => {
  const listed = linksOf(readPage('README.md')).map(({ target }) => target);
  expect(DOCS.filter((path) => !listed.includes(path))).toEqual([]);
  expect(EXAMPLES.filter((path) => !readPage(path).blocks.some(({ kind }) => kind === 'console'))).toEqual([]);
});

test('npm run example passes', () => {
  const { status, stdout } = spawnSync('npm run example', { cwd: PROJECT, encoding: 'utf8', shell: true });
  expect(stdout).toContain('Passed: 1 warning from 1 rule; 1 rule holds.');
  expect(status).toBe(0);
});

describe.concurrent('does what it shows:', () => {
  // A page shares the processor with several others, and may start many programs.
  for (const page of PAGES) if (page.blocks.length > 0) test(page.path, () => followPage(page), 300_000);
});

test.each([
  ['console', '$ echo 1\n2', "'1' to be '2'"],
  ['console', '$ false', '1 to be +0'],
  ['sh', 'ocl-check none.json none.ocl', 'no such file'],
  ['sh no-run', 'ocl-check lint --baseline known.json', '--baseline'],
  ['sh no-run', 'if then', 'syntax error'],
  ['ts', '[1 + 1]; // [3]', 'made-up.md:4: Expected values'],
  ['ts', 'Number(1); // throws "bad"', 'does not throw'],
  ['ts', 'JSON.parse(""); // throws "bad"', 'throws SyntaxError'],
  ['ocl', 'context A inv: true', 'needs a model'],
  ['ocl no-run', 'context A inv: 1 +', 'to deeply equal []'],
  ['json', '{ "classes": { "A": { "properties": { "b": "B" } } } }', 'B'],
  ['sql', 'SELEKT 1', 'syntax error'],
  ['python', 'pass', 'unknown kind'],
  ['', 'anything', 'unknown kind'],
  ['sh norun', 'true', 'unknown marks'],
])('a wrong block fails: %s %j', async (info, text, complaint) => {
  await expect(followPage(pageWith(info, text))).rejects.toThrow(complaint);
});
