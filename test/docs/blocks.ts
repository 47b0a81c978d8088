import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { compile } from '../../src/index.js';
import { parseDocument } from '../../src/syntax/parse.js';
import { CLI, PROJECT } from '../cli/run-cli.js';
import { type Block, fileOf, isRun, type Page } from './pages.js';
import { isCode, scriptOf } from './programs.js';
import { Sandbox } from './sandbox.js';

const readJson = (path: string) => JSON.parse(readFileSync(join(PROJECT, path), 'utf8'));

const SCRIPTS = Object.keys(readJson('package.json').scripts);
const COMMANDS = ['eval', 'lint', 'infer', 'duplicates', 'sql', 'enforce'];
const flagsIn = (text: string) => text.match(/(?<![\w-])--?[a-z][\w-]*/g) ?? [];
const flagsByCommand = new Map<string, string[]>();

function flagsOf(command: string): string[] {
  if (!flagsByCommand.has(command))
    flagsByCommand.set(
      command,
      flagsIn(execFileSync(process.execPath, [CLI, command, '--help'], { encoding: 'utf8' })),
    );
  return flagsByCommand.get(command);
}

/** What can be said of commands that are not run: their options and npm scripts exist. */
function expectKnownCommands(text: string): void {
  for (const [, first, rest] of text.matchAll(/\bocl-check +(\S+)((?:[^\n#]|\n +\[)*)/g)) {
    const known = flagsOf(COMMANDS.includes(first) ? first : 'check');
    expect(flagsIn(`${first}${rest}`).filter((flag) => !known.includes(flag))).toEqual([]);
  }
  for (const [, script] of text.matchAll(/\bnpm run (?:-s )?([\w:-]+)/g)) expect(SCRIPTS).toContain(script);
}

/** The exit status that goes with an output. */
function statusFor(output: string): number {
  if (/^(\S+: )?error: /m.test(output)) return 2;
  return /^Failed: |^\d+ groups? of duplicates/m.test(output) ? 1 : 0;
}

/** What the blocks of one page share. */
interface Reading {
  readonly sandbox: Sandbox;
  /** From `<!-- model: PATH -->`, or the last `json` block that has classes. */
  model?;
}

const CHECKS: Record<string, (block: Block, reading: Reading) => unknown> = {
  async console(block, { sandbox }) {
    expect(isRun(block), 'output that is shown must be real').toBe(true);
    expect(block.text).toMatch(/^\$ /);
    for (const transcript of block.text.split(/^\$ /m).slice(1)) {
      const [, command, shown] = /^((?:\\\n|[^\n])*)\n(.*)$/s.exec(transcript);
      const folder = /^cd (\S+)$/.exec(command)?.[1];
      const { output, status } = await sandbox.run(command);
      expect(output.trimEnd()).toBe(shown.trimEnd());
      expect(status).toBe(statusFor(shown));
      if (folder) sandbox.enter(folder);
    }
  },

  async sh(block, { sandbox }) {
    if (!isRun(block)) expectKnownCommands(block.text);
    const violationsAreFine = 'ocl-check() { command ocl-check "$@" || [ $? = 1 ]; }';
    const opening = isRun(block) ? `set -euo pipefail; ${violationsAreFine}` : 'set -n';
    const { output, status } = await sandbox.run(`${opening}\n${block.text}`);
    expect(status, output).toBe(0);
  },

  ocl(block, { model }) {
    if (!isRun(block)) return expect(parseDocument({ file: 'block', text: block.text }).diagnostics).toEqual([]);
    expect(model, 'the page needs a model, or the block the mark no-run').toBeDefined();
    return expect(compile(model, block.text).warnings).toEqual([]);
  },

  json(block, reading) {
    const { objects = {}, ...value } = JSON.parse(block.text.startsWith('"') ? `{${block.text}}` : block.text);
    // A file is judged by the command that reads it.
    if (!value.classes || fileOf(block)) return;
    expect(compile(value, []).check(objects, { structure: 'all' }).violations).toEqual([]);
    reading.model = value;
  },

  async sql(block, { sandbox }) {
    await sandbox.database.execute(block.text);
  },

  yaml({ text }) {
    parseYaml(text);
    expectKnownCommands(text);
  },

  text(block) {
    expect(block.marks, 'show output in a console block, or mark this one').toContain('no-run');
    expectKnownCommands(block.text);
  },
};

async function checkBlock(block: Block, reading: Reading): Promise<void> {
  expect(
    block.marks.filter((mark) => !/^(no-run|file=.+)$/.test(mark)),
    'unknown marks',
  ).toEqual([]);
  if (fileOf(block)) reading.sandbox.write(fileOf(block), block.text);
  if (isCode(block)) return;
  expect(Object.keys(CHECKS), 'an unknown kind of block').toContain(block.kind);
  await CHECKS[block.kind](block, reading);
}

/** Goes through a page's blocks in order, and then runs its code, from the root. */
export async function followPage(page: Page): Promise<void> {
  const sandbox = await Sandbox.for(page);
  try {
    const modelFile = /<!-- model: (\S+) -->/.exec(page.prose)?.[1];
    const reading = { sandbox, model: modelFile && readJson(modelFile) };
    for (const block of page.blocks)
      await checkBlock(block, reading).catch((error) => {
        error.message = `${page.path}:${block.line}: ${error.message}`;
        throw error;
      });
    if (!page.blocks.filter(isCode).some(isRun)) return;
    writeFileSync(join(sandbox.root, 'page.mjs'), scriptOf(page));
    const { output, status } = await sandbox.run('node page.mjs > /dev/null', sandbox.root);
    expect(output, output).toBe('');
    expect(status).toBe(0);
  } finally {
    await sandbox.remove();
  }
}
