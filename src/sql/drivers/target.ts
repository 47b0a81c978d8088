import type { DialectName } from '../../code/dialects.js';
import { fail } from '../../diagnostics/error.js';

/** Any function: a driver's object is known by the names of its methods. */
type Method = (...given: never[]) => unknown;

/**
 * A database: its URL (`sqlite:PATH`, `postgres://…`, `mysql://…`, `duckdb:PATH`), or your own pool or connection
 * from `pg`, `mysql2`, `mysql2/promise`, `better-sqlite3` or `@duckdb/node-api`.
 */
export type DatabaseTarget =
  | string
  | { readonly query: Method; readonly connect: Method }
  | { readonly query: Method; readonly execute: Method }
  | { readonly prepare: Method; readonly pragma: Method }
  | { readonly run: Method; readonly interrupt: Method }
  | { readonly connect: Method; readonly closeSync: Method };

const SCHEMES: ReadonlyMap<string, DialectName> = new Map([
  ['sqlite', 'sqlite'],
  ['postgres', 'postgres'],
  ['postgresql', 'postgres'],
  ['mysql', 'mysql'],
  ['mariadb', 'mysql'],
  ['duckdb', 'duckdb'],
]);

const URL_FORMS = 'write sqlite:PATH, duckdb:PATH, postgres://USER@HOST/DATABASE or mysql://USER@HOST/DATABASE';

export const hasMethod = (value: unknown, name: string): boolean =>
  typeof value === 'object' && value !== null && typeof Reflect.get(value, name) === 'function';

/** An unescaped `/`, `?` or `#` in a password would make the rest of it a host or a database, which messages name. */
function isWellFormed(text: string): boolean {
  // PostgreSQL allows a user without a host.
  const withHost = text.replace('@/', '@localhost/');
  if (!/^\w+:\/\//.test(text) || !URL.canParse(withHost)) return false;
  const { pathname, search, hash } = new URL(withHost);
  return hash === '' && !(pathname || search).includes('@');
}

// No message repeats the URL, since it may hold a password.
function dialectOfUrl(url: string): DialectName {
  const scheme = /^(\w+):/.exec(url)?.[1]?.toLowerCase();
  if (scheme === undefined) return fail('the database is not given as a URL', URL_FORMS);
  const dialect = SCHEMES.get(scheme) ?? fail(`unknown kind of database '${scheme}:'`, URL_FORMS);
  if (dialect === 'sqlite' || dialect === 'duckdb' || isWellFormed(url)) return dialect;
  const hint = `write ${scheme}://USER:PASSWORD@HOST:PORT/DATABASE, with / ? # % in a password as %2F %3F %23 %25`;
  return fail('the URL of the database is malformed', hint);
}

export function dialectOf(target: DatabaseTarget): DialectName {
  if (typeof target === 'string') return dialectOfUrl(target);
  if (hasMethod(target, 'pragma')) return 'sqlite';
  if (hasMethod(target, 'query') && hasMethod(target, 'execute')) return 'mysql';
  if (hasMethod(target, 'query') && hasMethod(target, 'connect')) return 'postgres';
  if (hasMethod(target, 'closeSync') && (hasMethod(target, 'run') || hasMethod(target, 'connect'))) return 'duckdb';
  return fail(
    'this is not a database',
    'pass a URL, or a pool or a connection from pg, mysql2, better-sqlite3 or @duckdb/node-api',
  );
}
