import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';
import { generateClient } from '../../../examples/prisma/set-up.mjs';

const HERE = fileURLToPath(new URL('.', import.meta.url));

/** Gives a function that generates a client once, inside the project, where the client finds Prisma's runtime. */
export function clientFor(file: string, edit = (text: string) => text) {
  let folder: string | undefined;
  let generated: Promise<{ schema: string; PrismaClient; Prisma }> | undefined;
  afterAll(() => folder && rmSync(folder, { recursive: true, force: true }));

  async function generate() {
    mkdirSync(join(HERE, 'generated'), { recursive: true });
    folder = mkdtempSync(join(HERE, 'generated', 'run-'));
    const schema = join(folder, 'schema.prisma');
    writeFileSync(schema, edit(readFileSync(join(HERE, file), 'utf8')));
    generateClient(schema);
    const { PrismaClient, Prisma } = await import(join(folder, 'client', 'client.ts'));
    return { schema, PrismaClient, Prisma };
  }

  return () => {
    generated ??= generate();
    return generated;
  };
}
