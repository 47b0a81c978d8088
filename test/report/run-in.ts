import { spawnSync } from 'node:child_process';
import { CLI } from '../cli/run-cli.js';

/** Runs the built command in a folder that the test goes on to look at. */
export function runIn(cwd: string, args: readonly string[]) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], { cwd, encoding: 'utf8' });
  return { status, stdout, stderr };
}
