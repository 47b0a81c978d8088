import type { Cell } from '../session.js';

interface SqliteStatement {
  readonly reader: boolean;
  run(): unknown;
  raw(): SqliteStatement;
  safeIntegers(): SqliteStatement;
  iterate(): Iterable<unknown[]>;
}

/** The part of better-sqlite3 that is used. */
export interface SqliteDatabase {
  readonly inTransaction: boolean;
  prepare(text: string): SqliteStatement;
  exec(text: string): unknown;
  function(name: string, options: object, body: (...values: unknown[]) => unknown): unknown;
  close(): unknown;
}

export type SqliteDriver = new (file: string, options: object) => SqliteDatabase;

export interface TextFunctions {
  lower(text: string): string;
  upper(text: string): string;
  /** Anything but a Boolean for a bad pattern. */
  matches(text: string, pattern: string): unknown;
}

// The source of the two functions below is also sent to a child process, so they may use nothing outside themselves.

export function* readBatches(database: SqliteDatabase, text: string): Generator<Cell[][], void> {
  const statement = database.prepare(text);
  if (!statement.reader) {
    statement.run();
    return;
  }
  let batch: Cell[][] = [];
  for (const row of statement.raw().safeIntegers().iterate()) {
    batch.push(
      row.map((value) => (value === null ? null : Buffer.isBuffer(value) ? value.toString('hex') : String(value))),
    );
    if (batch.length < 2000) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

export function registerFunctions(database: SqliteDatabase, { lower, upper, matches }: TextFunctions): void {
  const options = { deterministic: true, safeIntegers: true };
  database.function('ocl_lower', options, (text) => (text === null ? null : lower(String(text))));
  database.function('ocl_upper', options, (text) => (text === null ? null : upper(String(text))));
  database.function('ocl_matches', options, (text, pattern) => {
    const verdict = text === null || pattern === null ? null : matches(String(text), String(pattern));
    return typeof verdict === 'boolean' ? BigInt(verdict) : null;
  });
}
