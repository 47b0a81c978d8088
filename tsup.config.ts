import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { defineConfig, type Options } from 'tsup';

type EsbuildPlugin = NonNullable<Options['esbuildPlugins']>[number];

function licenceOf(folder: string): string {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const notices = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  if (notices.length === 0) throw new Error(`${name} is bundled, but has no licence file`);
  return [`${name} ${version}`, ...notices.map((file) => readFileSync(join(folder, file), 'utf8').trim())].join('\n\n');
}

/** Writes the licences of the packages in a bundle next to it. */
const licences = (file: string): EsbuildPlugin => ({
  name: 'licences',
  setup(build) {
    build.initialOptions.metafile = true;
    build.onEnd(({ metafile, outputFiles }) => {
      const inputs = Object.keys(metafile?.inputs ?? {});
      const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(input) ?? []));
      const text = `${[...folders]
        .sort()
        .map(licenceOf)
        .join(`\n\n${'-'.repeat(80)}\n\n`)}\n`;
      const path = join(build.initialOptions.outdir ?? '', file);
      outputFiles?.push({ path, text, contents: Buffer.from(text), hash: '' });
    });
  },
});

/** esbuild splits only ESM. tsup's own conversion would turn every `?.` into a slow helper. */
const chunksToCommonJs: EsbuildPlugin = {
  name: 'chunks-to-commonjs',
  setup(build) {
    build.onEnd(async ({ outputFiles = [] }) => {
      for (const [index, { path, text: esm }] of outputFiles.entries()) {
        if (!path.endsWith('.cjs')) continue;
        const ownUrl = esm.includes('import.meta.url')
          ? 'const ownUrl = require("node:url").pathToFileURL(__filename).href;'
          : '';
        const { code: text } = await build.esbuild.transform(esm, {
          format: 'cjs',
          platform: 'node',
          banner: `"use strict";${ownUrl}`,
          define: { 'import.meta.url': 'ownUrl' },
        });
        outputFiles[index] = { path, text, contents: Buffer.from(text), hash: '' };
      }
    });
  },
};

/** Imports `./file?raw` as its text, as Vite does for the tests. */
const rawText: EsbuildPlugin = {
  name: 'raw-text',
  setup(build) {
    build.onResolve({ filter: /\?raw$/ }, ({ resolveDir, path }) => ({
      path: join(resolveDir, path),
      namespace: 'raw',
    }));
    build.onLoad({ filter: /./, namespace: 'raw' }, ({ path }) => ({
      contents: readFileSync(path.replace(/\?raw$/, ''), 'utf8'),
      loader: 'text',
    }));
  },
};

// Chevrotain is a development dependency and so is bundled: it is ESM only, and slow to import file by file.
const shared = { target: 'node20', removeNodeProtocol: false } as const;

const ENTRIES = {
  index: 'src/index.ts',
  sql: 'src/sql.ts',
  orm: 'src/orm/index.ts',
  typeorm: 'src/orm/typeorm/index.ts',
  sequelize: 'src/orm/sequelize/index.ts',
  'mikro-orm': 'src/orm/mikro-orm/index.ts',
  prisma: 'src/orm/prisma/index.ts',
  drizzle: 'src/orm/drizzle/index.ts',
};

// The entries share a chunk, so that a class such as OclError is the same in both.
const library: Options = {
  ...shared,
  entry: ENTRIES,
  format: ['esm', 'cjs'],
  splitting: false,
  esbuildPlugins: [licences('index.licences.txt'), chunksToCommonJs],
  esbuildOptions(options) {
    Object.assign(options, { splitting: true, format: 'esm' });
  },
};

// Every run pays for loading the command, and one minified CommonJS file is the quickest to load.
const command: Options = {
  ...shared,
  entry: {
    program: 'src/cli/program.ts',
    'program-with-databases': 'src/cli/program-with-databases.ts',
    'progress-worker': 'src/cli/progress/worker.ts',
  },
  format: 'cjs',
  minify: true,
  shims: true,
  noExternal: ['big.js', 'commander', 'immutable', 'picocolors', 'pluralize', 're2js'],
  esbuildPlugins: [licences('program.licences.txt'), rawText],
  esbuildOptions(options) {
    options.alias = { re2js: './src/cli/lazy-re2js.ts' };
  },
};

const launcher: Options = { ...shared, entry: { cli: 'src/cli/main.ts' }, format: 'esm' };

/** The builds share a folder and run side by side, so tsup's own `clean` could remove what another has just written. */
function removeStaleFilesAtExit(folder: string, keepDeclarations: boolean): void {
  const changedAt = (path: string) => statSync(path, { throwIfNoEntry: false })?.mtimeMs;
  const earlier = (existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [])
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile() && !(keepDeclarations && /\.d\.c?ts$/.test(path)))
    .map((path) => ({ path, time: changedAt(path) }));
  process.once('exit', (status) => {
    for (const { path, time } of earlier) if (status === 0 && changedAt(path) === time) rmSync(path);
  });
}

/**
 * Emits a declaration file for each module, and gives those of the entries for tsup to bundle. Given the sources, tsup
 * would type-check them all once for each entry, which takes minutes and gigabytes. `npm run typecheck` checks them.
 */
async function emitDeclarations(): Promise<Record<string, string>> {
  const { default: ts } = await import('typescript');
  const outDir = mkdtempSync(join(tmpdir(), 'ocl-check-declarations-'));
  process.once('exit', () => rmSync(outDir, { recursive: true }));
  const { options } = ts.parseJsonConfigFileContent(
    ts.readConfigFile('tsconfig.json', ts.sys.readFile).config,
    ts.sys,
    '.',
  );
  const emitting = { ...options, rootDir: '.', outDir, declaration: true, emitDeclarationOnly: true, noCheck: true };
  const { diagnostics } = ts.createProgram(Object.values(ENTRIES), emitting).emit();
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(emitting)));
  return Object.fromEntries(
    Object.entries(ENTRIES).map(([name, file]) => [name, join(outDir, file.replace(/\.ts$/, '.d.ts'))]),
  );
}

export default defineConfig(async ({ outDir, dts }) => {
  if (outDir === undefined) removeStaleFilesAtExit('dist', dts === false);
  return [{ ...library, dts: dts !== false && { entry: await emitDeclarations() } }, command, launcher];
});
