import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json';
import { PROJECT } from '../cli/run-cli.js';
import { outputOf, run } from './project.js';
import { RESOLUTIONS, typeErrors } from './types.js';

const EXAMPLES = {
  JSON: ['phone-extensions', 'office.json', 'rules.ocl'],
  YAML: ['yaml-services', 'model.yaml', 'rules.ocl', '--data', 'services.yaml'],
  CSV: ['spreadsheet', 'rules.ocl', '--data', 'club'],
  Ecore: ['ecore', 'festival.ecore', 'rules.ocl', '--data', 'saturday.xmi'],
};

const DRIVERS = {
  'better-sqlite3': ['--db', 'sqlite:empty.db'],
  pg: ['--db', 'postgres://user@127.0.0.1/shop'],
  mysql2: ['--db', 'mysql://user@127.0.0.1/shop'],
  '@duckdb/node-api': ['--data', 'club', '--db', 'duckdb:'],
};

/** What must hold in a project that has installed ocl-check and nothing else, from whatever source. */
export function testPlainInstall(project: string): void {
  const ocl = (example: string, ...args: string[]) =>
    run(join(project, 'examples', example), join(project, 'node_modules', '.bin', 'ocl-check'), ...args);

  test('it brings no driver or ORM, and nothing that is compiled or runs at install', () => {
    const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
    const names = Object.keys(packages).map((path) => path.replace(/.*node_modules\//, ''));
    expect(names).toEqual(expect.arrayContaining([manifest.name, ...Object.keys(manifest.dependencies)]));
    expect(names.filter((name) => name in manifest.peerDependencies)).toEqual([]);
    expect(Object.keys(packages).filter((path) => packages[path].hasInstallScript)).toEqual([]);
    const files = readdirSync(join(project, 'node_modules'), { recursive: true, encoding: 'utf8' });
    expect(files.filter((file) => /\.(?:node|gyp)$/.test(file))).toEqual([]);
  });

  describe('the command', () => {
    test('is found by npx', () => {
      expect(outputOf(project, 'npx', '--no', '--', 'ocl-check', '--version')).toBe(`${manifest.version}\n`);
    });

    test.each(Object.entries(EXAMPLES))('checks %s as the example shows', (_, [example, ...args]) => {
      const { status, stdout, stderr } = ocl(example, ...args);
      expect({ status, stderr }).toEqual({ status: 1, stderr: '' });
      const readme = readFileSync(join(PROJECT, 'examples', example, 'README.md'), 'utf8');
      expect(readme).toContain(`$ ocl-check ${args.join(' ')}\n${stdout}\`\`\``);
    });

    test('writes an HTML report', () => {
      const [example, ...args] = EXAMPLES.JSON;
      expect(ocl(example, ...args, '--format', 'html', '--output', 'report.html').status).toBe(1);
      const page = readFileSync(join(project, 'examples', example, 'report.html'), 'utf8');
      expect(page).toMatch(/^<!doctype html>.*<style>.{500}.*NumberPerClient/is);
    });

    test.each(Object.entries(DRIVERS))('says that %s is missing', (driver, args) => {
      writeFileSync(join(project, 'examples', 'spreadsheet', 'empty.db'), '');
      const { status, stderr } = ocl('spreadsheet', 'rules.ocl', ...args);
      expect(stderr).toContain(
        `needs the package ${driver}, which is not installed\n  hint: run: npm install ${driver}`,
      );
      expect(status).toBe(2);
    });
  });

  describe.each(['mjs', 'cjs'])('the library, from an .%s file', (extension) => {
    test('checks objects, writes SQL, and says which driver is missing', () => {
      const { stdout, stderr } = run(project, process.execPath, `plain.${extension}`);
      expect(stderr).toBe('');
      expect(JSON.parse(stdout)).toEqual({
        violations: ['Item::CodePerProject 1', 'Item::CodePerProject 2', 'Item::Code 3'],
        refusal: ['ValidationError', true],
        query: expect.stringMatching(/^(?:SELECT|WITH)/),
        missingDriver: [expect.stringContaining('npm install pg'), true],
        createGuard: 'function',
      });
    });
  });

  test.each(RESOLUTIONS)("the root entry's types need nothing else, under %s resolution", (resolution) => {
    expect(typeErrors(project, ['root'], resolution, { skipLibCheck: false, types: [] })).toBe('');
  });
}
