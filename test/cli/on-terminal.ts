import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { CLI } from './run-cli.js';

export const hasScript = spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout?.includes('util-linux');

export const [UP, TAB, ENTER, CTRL_C, CTRL_D] = ['\u001b[A', '\t', '\r', '\u0003', '\u0004'];

/** Runs the command in a real pseudo-terminal. */
export function onTerminal(commandLine: string, cwd: string, env: Record<string, string> = {}) {
  const child = spawn('script', ['-qec', `exec "$NODE" "$CLI" ${commandLine}`, '/dev/null'], {
    cwd,
    env: { PATH: process.env.PATH, NODE: process.execPath, CLI, TERM: 'xterm', XDG_STATE_HOME: cwd, ...env },
  });
  onTestFinished(() => void child.kill());
  let screen = '';
  child.stdout.setEncoding('utf8').on('data', (text) => {
    screen += text;
  });
  const finished = once(child, 'close').then(([status]) => ({ status, screen }));
  const shows = (text: RegExp) => expect.poll(() => screen, { timeout: 30_000 }).toMatch(text);
  const type = (keys: string) => {
    screen = '';
    child.stdin.write(keys);
  };
  return { finished, shows, type };
}
