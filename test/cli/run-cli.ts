import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const PROJECT = fileURLToPath(new URL('../..', import.meta.url));
export const CLI = join(PROJECT, 'dist', 'cli.js');

/** Contents by path. What is not text is written as JSON. */
export type Files = Record<string, string | object>;

/** A folder that lasts as long as the current test. */
export function folderWith(files: Files): string {
  const folder = mkdtempSync(join(tmpdir(), 'ocl-check-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), typeof content === 'string' ? content : JSON.stringify(content));
  }
  return folder;
}

/** Runs the built command in a folder that holds `files`. */
export function runCli(args: readonly string[], files: Files = {}, input = '', nodeFlags: readonly string[] = []) {
  const options = { cwd: folderWith(files), input, encoding: 'utf8', maxBuffer: 2 ** 30 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [...nodeFlags, CLI, ...args], options);
  return { status, stdout, stderr };
}

export const CLASSES = {
  Item: { properties: { id: 'Integer', name: 'String', code: 'String?', price: 'Decimal(10,2)' } },
  Shelf: { properties: { id: 'Integer', width: 'Integer' } },
};

export const SHOP = {
  classes: CLASSES,
  objects: {
    Item: [
      { id: 1, name: 'Bolt', code: 'A', price: 0.5 },
      { id: 2, name: 'Nut', code: 'A', price: 0 },
      { id: 3, name: 'Gear', price: 12 },
    ],
  },
};
