import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { OclError } from '../../src/diagnostics/error.js';
import { loadEcoreWorkspace } from '../../src/input/ecore/index.js';
import { compile } from '../../src/rules/compile.js';
import { CLI, folderWith, PROJECT, runCli } from '../cli/run-cli.js';
import { attribute, eClass, ePackage, open, PARTS, reference, xmi } from './support.js';

const MODEL = ePackage(
  'm',
  eClass('A', attribute('name', 'EString'), reference('next', 'A'), reference(`parts ${PARTS}`, 'A')),
);
const NAMES = ['eval', 'm.ecore', '--data', 'd.xmi', '-e', 'A.allInstances().name'];

const withDoctype = (doctype: string, ...parts: string[]) =>
  xmi('m:A', ...parts).replace('\n', `\n<!DOCTYPE A ${doctype}>\n`);

test('nothing that a file names by URL is fetched', async () => {
  let connections = 0;
  const server = createServer((_, response) => response.end(xmi('m:A'))).on('connection', () => connections++);
  await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  const url = `http://127.0.0.1:${server.address().port}`;
  const run = (data: string, model = MODEL) =>
    new Promise((resolve) => {
      const cwd = folderWith({ 'm.ecore': model, 'd.xmi': data });
      execFile(process.execPath, [CLI, ...NAMES], { cwd }, (_, stdout, stderr) => resolve(stdout + stderr));
    });

  expect(await run(withDoctype(`SYSTEM "${url}/a.dtd"`))).toBe('Bag{null}\n');
  expect(await run(withDoctype(`[<!ENTITY e SYSTEM "${url}/e">]`, '<name>&e;</name>'))).toMatch(/d.xmi:2:.*DOCTYPE/);
  expect(await run(xmi('m:A', `<next href="${url}/a.xmi#/"/>`))).toMatch(/d.xmi:3:.*never fetched/);
  expect(await run(xmi(`m:A xsi:schemaLocation="urn:n ${url}/n.ecore"`))).toMatch(/d.xmi:2:.*never fetched/);
  expect(await run(xmi('m:A'), ePackage('m', eClass(`A eSuperTypes="${url}/n.ecore#//B"`)))).toMatch(
    /m.ecore:3:.*never fetched/,
  );
  expect(connections).toBe(0);
  await fetch(url);
  expect(connections).toBe(1);
});

test('a file that is not XML is not shown, and an absolute path is not followed', () => {
  const other = join(folderWith({ 'other.xmi': xmi('m:A name="private"') }), 'other.xmi');
  const refusal = (data: string) => {
    const { status, stdout, stderr } = runCli(NAMES, { 'm.ecore': MODEL, 'd.xmi': data, 'notes.txt': 'private' });
    expect([status, (stdout + stderr).includes('private')]).toEqual([2, false]);
    return stderr;
  };
  expect(refusal(withDoctype('[<!ENTITY e SYSTEM "notes.txt">]', '<name>&e;</name>'))).toMatch(/DOCTYPE/);
  expect(refusal(xmi('m:A next="notes.txt#/"'))).toMatch(/'notes.txt' is not XML/);
  expect(refusal(xmi(`m:A next="${other}#/"`))).toMatch(/never fetched/);
  expect(refusal(xmi(`m:A next="${pathToFileURL(other)}#/"`))).toMatch(/never fetched/);
});

test('entities that multiply are not expanded', () => {
  const entities = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`);
  const data = withDoctype(`[<!ENTITY e0 "ha">${entities.join('')}]`, '<name>&e12;</name>');
  expect(() => open({ 'm.ecore': MODEL, 'd.xmi': data })).toThrow(/declarations in a DOCTYPE are not read/);
  expect(() => open({ 'm.ecore': MODEL, 'd.xmi': xmi('m:A name="&e12;"') })).toThrow(/d.xmi:2:.*undefined entity/);
});

test('deep nesting meets a limit, which can be raised', () => {
  const files = { 'm.ecore': MODEL, 'd.xmi': xmi('m:A', '<parts>'.repeat(30_000) + '</parts>'.repeat(30_000)) };
  const args = ['eval', 'm.ecore', '--data', 'd.xmi', '-e', 'A.allInstances()->select(oclContainer() <> null)->size()'];
  const heap = ['--max-old-space-size=512'];
  expect(runCli(args, files, '', heap)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/limit.*--max-data-nesting/),
  });
  expect(runCli([...args, '--max-data-nesting', '40000'], files, '', heap)).toMatchObject({
    status: 0,
    stdout: '30000\n',
  });
});

test('a file that would not fit in memory meets a limit', () => {
  const files = { 'm.ecore': MODEL, 'd.xmi': xmi('m:A', '<parts/>'.repeat(2_000_000)) };
  expect(runCli(NAMES, files, '', ['--max-old-space-size=512'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/limit exceeded/),
  });
});

test.each(['festival.ecore', 'saturday.xmi', 'bands.xmi'])('a mutated %s gives a report or a diagnostic', (name) => {
  const example = (file: string) => readFileSync(join(PROJECT, 'examples', 'ecore', file), 'utf8');
  const folder = folderWith(
    Object.fromEntries(['festival.ecore', 'saturday.xmi', 'bands.xmi'].map((file) => [file, example(file)])),
  );
  // Changing whole values and lines keeps most mutants well-formed, so that they get past the XML parser.
  const pieces = example(name).split(/("[^"]*"|\n)/);
  const values = pieces.flatMap((piece, index) => (piece.startsWith('"') ? [index] : []));
  const odd = [
    '',
    '-1',
    '#',
    '#/',
    '//@',
    "//@stages[name='",
    '%',
    '__proto__',
    'a::b',
    'OclAny',
    '1e999',
    '#//Show/band',
    '.#/',
  ];
  const value = fc.constantFrom(...values.map((index) => pieces[index]), ...odd.map((text) => `"${text}"`));
  const change = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(fc.constantFrom(...values), value) },
    { weight: 1, arbitrary: fc.tuple(fc.nat(pieces.length - 1), fc.oneof(fc.constantFrom(...pieces), fc.string())) },
  );
  const outcomes = new Set<string>();
  fc.assert(
    fc.property(fc.array(change, { minLength: 1, maxLength: 2 }), (changes) => {
      writeFileSync(join(folder, name), Object.assign([...pieces], Object.fromEntries(changes)).join(''));
      try {
        const { model, objects, rules } = loadEcoreWorkspace({
          model: join(folder, 'festival.ecore'),
          data: [join(folder, 'saturday.xmi')],
        });
        compile(model, rules ?? []).check(objects, { structure: 'all' });
        outcomes.add('report');
      } catch (error) {
        if (!(error instanceof OclError)) throw error;
        outcomes.add('diagnostic');
      }
    }),
    { seed: 7, numRuns: 120 * Number(process.env.OCL_TEST_RUNS ?? 1) },
  );
  expect(outcomes).toEqual(new Set(['report', 'diagnostic']));
});
