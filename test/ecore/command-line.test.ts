import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { folderWith, PROJECT, runCli } from '../cli/run-cli.js';
import { attribute, eClass, ePackage, xmi } from './support.js';

const example = (file: string) => join(PROJECT, 'examples', 'ecore', file);
const MODEL = ePackage('m', eClass('A', attribute('name', 'EString')));
const NAMES = ['-e', 'A.allInstances().name'];

test('the embedded rules run without a rules file, and a violation says where its object is', () => {
  const { status, stdout } = runCli([example('festival.ecore'), '--data', example('saturday.xmi'), '--format', 'json']);
  expect([status, JSON.parse(stdout).violations]).toMatchObject([
    1,
    [{ rule: 'Show::Curfew', label: 'Finale', location: { file: example('saturday.xmi'), line: 7 } }],
  ]);
});

test('lint checks the embedded rules too', () => {
  expect(runCli(['lint', example('festival.ecore'), example('rules.ocl')])).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('3 rules: no errors'),
  });
});

test('infer prints a model file that the same rules fit', () => {
  const { stdout } = runCli(['infer', example('festival.ecore')]);
  const rules = `${readFileSync(example('rules.ocl'), 'utf8')} context Timed::end derive: start + hours`;
  expect(runCli(['lint', 'm.json', 'r.ocl'], { 'm.json': stdout, 'r.ocl': rules })).toMatchObject({ status: 0 });
});

test('the data may name its model, be in a folder, or come on standard input', () => {
  const data = xmi('m:A name="a" xsi:schemaLocation="urn:m ../m.ecore"');
  const files = { 'm.ecore': MODEL, 'data/d.xmi': data };
  expect(runCli(['eval', '--data', 'data/d.xmi', ...NAMES], files).stdout).toBe("Bag{'a'}\n");
  expect(runCli(['eval', 'm.ecore', '--data', 'data', ...NAMES], files).stdout).toBe("Bag{'a'}\n");
  expect(runCli(['eval', 'm.ecore', '--data', '-', ...NAMES], files, data).stdout).toBe("Bag{'a'}\n");
});

test.each([
  ['ISO-8859-1', 'Ã©', 'latin1', 'Ã©'],
  ['windows-1251', '\xc4\xe0', 'latin1', 'Да'],
  ['ASCII', '&#xe9;', 'latin1', 'é'],
  ['UTF-16', 'é', 'utf16le', 'é'],
] as const)('a file that declares %s is read so', (label, written, bytes, expected) => {
  const file = join(folderWith({}), 'd.xmi');
  writeFileSync(file, xmi(`m:A name="${written}"`).replace('UTF-8', label), bytes);
  const { stdout, stderr } = runCli(['eval', 'm.ecore', '--data', file, ...NAMES], { 'm.ecore': MODEL });
  expect(stdout + stderr).toBe(`Bag{'${expected}'}\n`);
});
