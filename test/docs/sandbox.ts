import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join, resolve } from 'node:path';
import { CLI, PROJECT } from '../cli/run-cli.js';
import { type ScratchDatabase, scratchDatabase } from '../databases/index.js';
import type { Page } from './pages.js';

/** A page's own copy of the project, with `ocl-check` on the PATH and an empty PostgreSQL database in DATABASE_URL. */
export class Sandbox {
  readonly root = mkdtempSync(join(tmpdir(), 'ocl-check-docs-'));
  private folder = this.root;

  private constructor(readonly database: ScratchDatabase | undefined) {
    for (const name of ['examples', 'package.json'])
      cpSync(join(PROJECT, name), join(this.root, name), { recursive: true });
    for (const name of ['dist', 'node_modules']) symlinkSync(join(PROJECT, name), join(this.root, name));
    mkdirSync(join(this.root, 'bin'));
    writeFileSync(join(this.root, 'bin/ocl-check'), `#!/bin/sh\nexec node '${CLI}' "$@"\n`, { mode: 0o755 });
  }

  /** An example's README starts in its own folder, and any other page in the root. */
  static async for({ path, blocks }: Page): Promise<Sandbox> {
    const needsDatabase = blocks.some(({ kind, text }) => kind === 'sql' || text.includes('DATABASE_URL'));
    const sandbox = new Sandbox(needsDatabase ? await scratchDatabase('postgres') : undefined);
    if (path.startsWith('examples/')) sandbox.enter(dirname(path));
    return sandbox;
  }

  enter(folder: string): void {
    this.folder = resolve(this.folder, folder);
  }

  write(name: string, text: string): void {
    writeFileSync(join(this.folder, name), text);
  }

  /** Both streams come as one, as on a terminal. */
  run(script: string, cwd = this.folder): Promise<{ status: unknown; output: string }> {
    const PATH = [join(this.root, 'bin'), dirname(process.execPath), process.env.PATH].join(delimiter);
    const env = { ...process.env, PATH, DATABASE_URL: this.database?.url };
    return new Promise((done) => {
      execFile('bash', ['-c', `exec 2>&1\n${script}`], { cwd, env, timeout: 110_000 }, (error, output) =>
        done({ status: error ? (error.signal ?? error.code) : 0, output }),
      ).stdin.end();
    });
  }

  async remove(): Promise<void> {
    rmSync(this.root, { recursive: true, force: true });
    await this.database?.drop();
  }
}
