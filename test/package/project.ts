import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { afterAll } from 'vitest';
import { PROJECT } from '../cli/run-cli.js';

/** `npm run` puts the checkout's tools on PATH and its settings in the environment, where a user has neither. */
const USER_ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(?:npm_(?:package|lifecycle)_|npm_config_local_prefix|NODE_PATH$|OCL_)/.test(name),
    ),
  ),
  PATH: process.env.PATH?.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
};

export function run(cwd: string, program: string, ...args: string[]) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, env: USER_ENVIRONMENT, encoding: 'utf8' });
  if (error) throw error;
  return { status, stdout, stderr };
}

/** What a program prints, if it succeeds. */
export function outputOf(cwd: string, program: string, ...args: string[]): string {
  const { status, stdout, stderr } = run(cwd, program, ...args);
  if (status !== 0) throw new Error(`${[program, ...args].join(' ')} exited with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** A folder outside the checkout, which lasts as long as the current suite. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'ocl-check-package-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A user's project, with the files of consumer/ and the examples, and nothing installed yet. */
export function userProject(): string {
  const folder = scratchFolder();
  cpSync(join(PROJECT, 'test', 'package', 'consumer'), folder, { recursive: true });
  cpSync(join(PROJECT, 'examples'), join(folder, 'examples'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ name: 'consumer', private: true }));
  return folder;
}

export const install = (project: string, ...args: string[]) =>
  outputOf(project, 'npm', 'install', '--no-audit', '--no-fund', '--prefer-offline', ...args);

/** Packs `dist/` as it has been built. */
export function pack(folder: string): { tarball: string; files: string[] } {
  const [{ filename, files }] = JSON.parse(
    outputOf(PROJECT, 'npm', 'pack', '--json', '--ignore-scripts', '--pack-destination', folder),
  );
  return { tarball: join(folder, filename), files: files.map(({ path }) => path) };
}
