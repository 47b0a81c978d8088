import { createRequire } from 'node:module';
import { join } from 'node:path';
import { DIALECT_TITLES, type DialectName } from '../../code/dialects.js';
import { fail } from '../../diagnostics/error.js';

const PACKAGES: Readonly<Record<DialectName, string>> = {
  sqlite: 'better-sqlite3',
  postgres: 'pg',
  mysql: 'mysql2',
  duckdb: '@duckdb/node-api',
};

/** Looks beside this package, then in the current folder, as a global install can't see the user's project. */
export function findPackage(name: string): string | undefined {
  for (const from of [import.meta.url, join(process.cwd(), 'package.json')]) {
    try {
      return createRequire(from).resolve(name);
    } catch {
      // The next place may have it.
    }
  }
  return undefined;
}

export function findDriver(dialect: DialectName): string {
  const name = PACKAGES[dialect];
  // Later versions crash Node.js 20.
  const version = dialect === 'sqlite' && Number.parseInt(process.versions.node, 10) < 22 ? '@12' : '';
  const message = `${DIALECT_TITLES[dialect]} needs the package ${name}, which is not installed`;
  return findPackage(name) ?? fail(message, `run: npm install ${name}${version}`);
}

export const loadDriver = <Driver>(dialect: DialectName): Driver => createRequire(import.meta.url)(findDriver(dialect));
