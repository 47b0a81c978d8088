import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';

export const HISTORY_SIZE = 1000;

const historyFile = (): string =>
  process.env.OCL_CHECK_HISTORY ??
  join(process.env.XDG_STATE_HOME || join(homedir(), '.local', 'state'), 'ocl-check', 'history');

/** Earlier lines, oldest first. */
export function readHistory(): string[] {
  try {
    return readFileSync(historyFile(), 'utf8').split('\n').filter(Boolean).slice(-HISTORY_SIZE);
  } catch {
    return [];
  }
}

/** Reads the file afresh, so that consoles open side by side keep each other's lines. */
export function addToHistory(line: string): void {
  const lines = readHistory();
  if (lines.at(-1) === line) return;
  try {
    const file = historyFile();
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, `${[...lines, line].join('\n')}\n`, { mode: 0o600 });
  } catch {
    // The console is still of use where nothing can be saved.
  }
}
