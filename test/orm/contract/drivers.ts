import { EventEmitter } from 'node:events';
import Sqlite from 'better-sqlite3';
import mysql from 'mysql2';
import pg from 'pg';
import type { DialectName } from '../../../src/code/dialects.js';

/** Told of a statement on its way to the database. On a server, the statement waits for a promise that it gives. */
type Listener = (text: string) => Promise<void> | undefined;

function ownerOf(object: object, method: string): object {
  return Object.hasOwn(object, method) ? object : ownerOf(Object.getPrototypeOf(object), method);
}

function sendingMethods(dialect: DialectName): [object, string[]] {
  if (dialect === 'postgres') return [pg.Client.prototype, ['query']];
  if (dialect === 'mysql') return [ownerOf(mysql.Connection.prototype, 'query'), ['query', 'execute']];
  const database = new Sqlite(':memory:');
  const statement = database.prepare('SELECT 1');
  database.close();
  return [Object.getPrototypeOf(statement), ['run', 'get', 'all', 'iterate']];
}

/** The prototypes of another driver for MariaDB, whose `query` and `execute` give promises. A fixture may add to them. */
export const otherMysqlClients = new Set<object>();

/** Listens below the ORM and the guard, at the real driver, while `work` runs. */
export async function listening<Value>(dialect: DialectName, listener: Listener, work: () => Promise<Value>) {
  const [own, names] = sendingMethods(dialect);
  const prototypes = [own, ...(dialect === 'mysql' ? otherMysqlClients : [])];
  const originals = prototypes.flatMap((prototype) => names.map((name) => [prototype, name, prototype[name]]));
  for (const [prototype, name, original] of originals)
    prototype[name] = function (...args) {
      const send = () => original.apply(this, args);
      const wait = listener(dialect === 'sqlite' ? this.source : (args[0].text ?? args[0].sql ?? args[0]));
      if (!wait) return send();
      if (dialect === 'postgres' || prototype !== own) return wait.then(send);
      // mysql2 answers through a callback, and gives an emitter that must not be awaited.
      wait.then(() => void send());
      return new EventEmitter();
    };
  try {
    return await work();
  } finally {
    for (const [prototype, name, original] of originals) prototype[name] = original;
  }
}

const CONTROL = /^\s*(BEGIN|START|COMMIT|ROLLBACK|SAVEPOINT|RELEASE)\b[^;]*;?\s*$/i;

/** The statements that reach the driver, less those that only steer a transaction or set up a connection. */
export async function statementsOf(dialect: DialectName, work: () => Promise<unknown>): Promise<string[]> {
  const statements: string[] = [];
  await listening(dialect, (text) => void statements.push(text), work);
  return statements.filter((text) => !CONTROL.test(text) && !/^\s*SET\b(?! STATEMENT)/i.test(text));
}
