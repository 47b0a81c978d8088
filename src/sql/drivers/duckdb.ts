import { setTimeout } from 'node:timers/promises';
import { type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import { allRows, type Connection, type Opened, type Purpose } from './connection.js';
import { cellOf, type DuckdbConnection, type DuckdbInstance } from './duckdb-api.js';
import { openInstance } from './duckdb-instance.js';
import { ignore } from './limits.js';
import { hasMethod } from './target.js';

/** An interrupt is lost on a statement that has not quite begun, so it is repeated after so many milliseconds. */
const BETWEEN_INTERRUPTS = 20;

const OVERFLOW =
  /^(?:Out of Range Error|Invalid Input Error: Overflow|Conversion Error: .*(?:out of range|DECIMAL|INT128))/s;

/** DuckDB's errors have no codes, so one that is about a number too large gets the SQL standard's. */
function rethrowWithCode(error: Error): never {
  error.message = error.message.replace(/\n\n(?:LINE \d+|Stack Trace):.*/s, '');
  throw OVERFLOW.test(error.message) ? Object.assign(error, { code: '22003' }) : error;
}

/** Without `close`, the connection is the user's. */
function connectionOf(client: DuckdbConnection, close?: () => void): Connection {
  let running: Promise<unknown> | undefined;
  function run(text: string) {
    const result = client.run(text).catch(rethrowWithCode);
    const ended = result.catch(ignore).then(() => {
      if (running === ended) running = undefined;
    });
    running = ended;
    return result;
  }
  async function interrupt() {
    while (running) {
      client.interrupt();
      await Promise.race([running, setTimeout(BETWEEN_INTERRUPTS)]);
    }
  }
  return {
    isBorrowed: !close,
    // The driver's streams end without a word when a query fails midway, so DuckDB finishes the query first.
    async *rows(text) {
      for await (const batch of (await run(text)).yieldRows()) yield batch.map((row) => row.map(cellOf));
    },
    execute: async (text) => void (await run(text)),
    interrupt,
    release: async () => close?.(),
    // Closing would block this thread for as long as a statement runs.
    destroy: () => void interrupt().then(close).catch(ignore),
  };
}

async function connectionTo(instance: DuckdbInstance, afterwards?: () => void): Promise<Connection> {
  const client = await instance.connect();
  return connectionOf(client, () => {
    client.closeSync();
    afterwards?.();
  });
}

const STATE = sql`SELECT txid_current(), current_setting('default_collation'), current_setting('default_order')`;

async function prepare(connection: Connection, isSnapshot: boolean, undo: Sql[]): Promise<void> {
  const state = async () => (await allRows(connection.rows(STATE.print('duckdb'))))[0] ?? [];
  const [transaction, collation, order] = await state();
  // These belong to the whole database, so they are not ours to change.
  if (collation)
    fail(
      `DuckDB's default_collation is ${collation}, so text would not compare exactly`,
      'run: RESET default_collation',
    );
  if (!/^asc/i.test(order ?? '')) fail("DuckDB's default_order is descending", 'run: RESET default_order');
  // Outside a transaction, each statement has one of its own.
  if (!isSnapshot || (await state())[0] === transaction) return;
  undo.unshift(sql`ROLLBACK`);
  await connection.execute(sql`BEGIN TRANSACTION READ ONLY`.print('duckdb'));
}

export async function openDuckdb(target: string | object, { isSnapshot }: Purpose): Promise<Opened> {
  const own = typeof target === 'string' ? await openInstance(target) : undefined;
  const connection = hasMethod(target, 'run')
    ? connectionOf(target as DuckdbConnection)
    : await connectionTo(own?.instance ?? (target as DuckdbInstance), own?.close);
  return { connection, prepare: (undo) => prepare(connection, isSnapshot, undo) };
}
