import { readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { startServer } from '../../examples/postgres-server.mjs';
import manifest from '../../package.json';
import { PROJECT } from '../cli/run-cli.js';
import { ENTRIES } from './entries.js';
import { testPlainInstall } from './plain-install.js';
import { install, outputOf, pack, scratchFolder, userProject } from './project.js';
import { RESOLUTIONS, typeErrors } from './types.js';

const BESIDE = [
  'typeorm',
  'sequelize',
  '@mikro-orm/core',
  '@mikro-orm/postgresql',
  '@prisma/adapter-pg',
  '@prisma/get-dmmf',
  'drizzle-orm',
  'pg',
  '@types/pg',
  '@types/node',
];

const OLDER = [
  'typeorm@0.3.31',
  'sequelize@6.32.1',
  '@mikro-orm/core@5.9.8',
  '@mikro-orm/postgresql@5.9.8',
  '@prisma/client@6.19.3',
  '@prisma/adapter-pg@6.19.3',
  '@prisma/get-dmmf@7.10.1',
  'drizzle-orm@0.36.4',
  'pg@8.8.0',
  '@duckdb/node-api@1.4.1-r.4',
];

const IMPORT = /(?:\brequire\(|^import |^(?:import|export|}).* from )["']([@\w./:-]+)["']/gm;

const { tarball, files } = pack(scratchFolder());

const tool = (name: string, ...args: string[]) =>
  outputOf(PROJECT, join(PROJECT, 'node_modules', '.bin', name), ...args);

describe('the tarball', () => {
  test('passes publint', () => {
    expect(tool('publint', 'run', tarball, '--strict', '--level', 'warning')).toContain('All good');
  });

  test('passes arethetypeswrong', () => {
    const entries = ENTRIES.map(({ specifier }) => specifier);
    expect(tool('attw', tarball, '--entrypoints', ...entries)).toContain('No problems found');
  });

  test('holds the build, the manual and the licences, and no more', () => {
    const wanted = /^(?:dist\/[^/]+\.(?:c?js|d\.c?ts|licences\.txt)|docs\/.+\.(?:md|json)|grammar\/ocl\.[\w.]+)$/;
    expect(files.filter((file) => !wanted.test(file))).toEqual(['LICENSE', 'README.md', 'package.json']);
    expect(files).toEqual(expect.arrayContaining(['dist/index.licences.txt', 'dist/program.licences.txt']));
  });

  test('has no peer bundled into it', () => {
    const licences = files.filter((file) => file.endsWith('.licences.txt'));
    const bundled = licences.flatMap(
      (file) => readFileSync(join(PROJECT, file), 'utf8').match(/^\S+(?= \d+\.\d+\.\S+$)/gm) ?? [],
    );
    expect(bundled).toContain('chevrotain');
    expect(bundled.filter((name) => name in manifest.peerDependencies)).toEqual([]);
  });

  test('imports only the packages that it declares', () => {
    const declared = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
    const imported = files
      .filter((file) => /\.c?[jt]s$/.test(file))
      .flatMap((file) => [...readFileSync(join(PROJECT, file), 'utf8').matchAll(IMPORT)].map(([, path]) => path))
      .filter((path) => !path.startsWith('.') && !isBuiltin(path));
    expect(imported).toContain('immutable');
    expect(imported.filter((path) => !declared.some((name) => `${path}/`.startsWith(`${name}/`)))).toEqual([]);
  });
});

describe('a plain install of the tarball', () => {
  const project = userProject();
  beforeAll(() => void install(project, tarball));
  testPlainInstall(project);
});

describe('an install beside ORMs', () => {
  let server: Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => {
    server = await startServer();
  });
  afterAll(() => server?.stop());

  const outcomesIn = (project: string, extension: string) =>
    JSON.parse(outputOf(project, process.execPath, `entries.${extension}`, server.url));
  const refusedByAll = Object.fromEntries(ENTRIES.map(({ specifier }) => [specifier, 'Item::Priced']));

  describe('of the versions that the tests use', () => {
    const project = userProject();
    beforeAll(
      () => void install(project, tarball, ...BESIDE.map((name) => `${name}@${manifest.devDependencies[name]}`)),
    );

    test.each(['mjs', 'cjs'])("every entry throws the root's ValidationError, from an .%s file", (extension) => {
      expect(outcomesIn(project, extension)).toEqual(refusedByAll);
    });

    test.each(RESOLUTIONS)("every entry's types fit, under %s resolution", (resolution) => {
      expect(typeErrors(project, ['root', 'sql', 'orms'], resolution, { skipLibCheck: true, types: ['node'] })).toBe(
        '',
      );
    });
  });

  // Someone who only checks files or audits a database must not be kept out by the version of an ORM.
  describe('of older versions', () => {
    const project = userProject();

    test('meets no conflict of peers, and each entry works or says that it cannot', () => {
      install(project, '--ignore-scripts', tarball, ...OLDER);
      expect(outcomesIn(project, 'cjs')).toEqual({
        ...refusedByAll,
        'ocl-check/typeorm': 'this version of TypeORM is not supported',
        'ocl-check/mikro-orm': 'MikroORM 5.9.8 is not supported',
        'ocl-check/drizzle': 'this version of Drizzle cannot be guarded',
      });
    });
  });
});
