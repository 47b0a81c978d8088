// What `prisma generate` and `prisma migrate` do in a project, here without a download.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';

export function generateClient(schema) {
  const prisma = createRequire(import.meta.url).resolve('prisma/build/index.js');
  // Naming any program as the schema engine keeps Prisma from fetching it. `generate` doesn't use it.
  const env = { ...process.env, CHECKPOINT_DISABLE: '1', PRISMA_SCHEMA_ENGINE_BINARY: process.execPath };
  execFileSync(process.execPath, [prisma, 'generate', '--no-hints', '--schema', schema], { env, stdio: 'pipe' });
}

const TABLES = `
  CREATE TABLE Team (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
  CREATE TABLE Player (
    id INTEGER PRIMARY KEY, name TEXT NOT NULL, shirt INTEGER NOT NULL, isCaptain BOOLEAN NOT NULL DEFAULT false,
    teamId INTEGER NOT NULL REFERENCES Team (id));
  CREATE INDEX Player_teamId_shirt_idx ON Player (teamId, shirt)`;

/** Gives the URL of a database that lasts as long as the process. */
export function createDatabase() {
  const folder = mkdtempSync(join(tmpdir(), 'prisma-example-'));
  process.once('exit', () => rmSync(folder, { recursive: true, force: true }));
  const file = join(folder, 'teams.sqlite');
  new Sqlite(file).exec(TABLES).close();
  return `file:${file}`;
}
