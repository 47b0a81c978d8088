import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, PROJECT } from './cli/run-cli.js';

/** The exit status of each command in each example's README, in order. */
const STATUSES: Record<string, readonly number[]> = {
  spreadsheet: [1, 0],
  'yaml-services': [1],
  bookshop: [1, 0],
  ecore: [1],
  library: [0],
  recipes: [1],
  'phone-extensions': [1, 1],
  'racing-writers': [0],
  shards: [0],
  'sqlite-audit': [0, 1, 0],
};

/** The `console` blocks of a README: a command after `$ `, then all that it prints. */
function transcriptsIn(folder: string): { words: string[]; output: string }[] {
  const readme = readFileSync(join(folder, 'README.md'), 'utf8');
  return [...readme.matchAll(/^```console\n\$ ([^\n]*)\n(.*?)^```$/gms)].map(([, command = '', output = '']) => ({
    words: [...command.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word),
    output,
  }));
}

const examples = readdirSync(join(PROJECT, 'examples'), { withFileTypes: true }).filter((entry) => entry.isDirectory());

describe.each(examples.map(({ name }) => name))('the %s example', (name) => {
  test('prints what its README shows', () => {
    const cwd = join(PROJECT, 'examples', name);
    const statuses = transcriptsIn(cwd).map(({ words: [program, ...args], output }) => {
      const result = spawnSync(process.execPath, program === 'node' ? args : [CLI, ...args], { cwd, encoding: 'utf8' });
      expect(result.stderr).toBe('');
      expect(result.stdout).toBe(output);
      return result.status;
    });
    expect(statuses).toEqual(STATUSES[name] ?? [0]);
  });
});

test('npm run example passes', () => {
  const { status, stdout } = spawnSync('npm run example', { cwd: PROJECT, encoding: 'utf8', shell: true });
  expect(stdout).toContain('Passed: 1 warning from 1 rule; 1 rule holds.');
  expect(status).toBe(0);
});
