import { expect, test } from 'vitest';
import { version } from '../../package.json';
import { runCli, SHOP } from './run-cli.js';

test('--version prints the version', () => {
  expect(runCli(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
});

test('--help lists the options of a check, the commands and the exit statuses', () => {
  const { status, stdout } = runCli(['--help']);
  expect(status).toBe(0);
  for (const text of ['MODEL RULES', '--rule <glob>', 'duplicates', 'Examples:', 'Exit status:']) {
    expect(stdout).toContain(text);
  }
});

test.each(['check', 'eval', 'lint', 'infer', 'duplicates'])('%s --help has examples', (command) => {
  const { status, stdout } = runCli([command, '--help']);
  expect(status).toBe(0);
  expect(stdout).toMatch(new RegExp(`^Usage: ocl-check ${command} .*Examples:\n  ocl-check `, 's'));
});

const FILES = {
  'shop.json': SHOP,
  'more.json': {},
  'broken.json': '{\n  "items": [1,,]\n}',
  'rules.ocl': 'context Item inv Priced: price > 0',
  'typo.ocl': 'context Item inv Priced: prise > 0',
};

test.each([
  ['', 'Usage: ocl-check'],
  ['shop.json', "no rules file given: 'shop.json' does not end in .ocl"],
  ['rules.ocl', 'no model or data file given'],
  ['lnit rules.ocl', "did you mean 'lint'?"],
  ['gone.json rules.ocl', 'gone.json'],
  ['shop.json gone.ocl', 'gone.ocl'],
  ['broken.json rules.ocl', 'broken.json:2:15: error:'],
  ['shop.json typo.ocl', "did you mean 'price'?"],
  ['shop.json more.json rules.ocl', '--data more.json'],
  ['shop.json rules.ocl --fromat json', 'Did you mean --format?'],
  ['shop.json rules.ocl --format yaml', 'text, json'],
  ['shop.json rules.ocl --max-shown -1', "Give a whole number, or 'all'"],
  ['shop.json rules.ocl --rule Pricd', "--rule 'Pricd' matches no rule\n  hint: did you mean 'Priced'?"],
  ['shop.json rules.ocl --param limit', '--param needs NAME=VALUE'],
  ['shop.json rules.ocl --param a=1 --param a=2', "--param gives 'a' twice"],
  ['shop.json rules.ocl --\u001b[2J', '--\\u001b[2J'],
  ['lint', 'no rules file given'],
  ['infer', 'no model or data file given'],
  ['duplicates shop.json', "'Class: key, key'"],
  ['duplicates Item:code', 'no model or data file given'],
  ['duplicates shop.json Item:cdoe', "did you mean 'code'?"],
  ['eval shop.json --self Item -e 1', '--self needs Class#id'],
  ['eval shop.json --self Item#99 -e 1', '99'],
  ['eval -e 1+', 'error:'],
])('%j exits with 2 and says why', (commandLine, message) => {
  const { status, stdout, stderr } = runCli(commandLine.split(' ').filter(Boolean), FILES);
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at |internal error/m);
  expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
});
