import type { Cell } from '../session.js';
import type { readBatches, registerFunctions, SqliteDatabase, SqliteDriver, TextFunctions } from './sqlite-rows.js';

/** Each letter that changes, with what it becomes. */
export type CaseTable = readonly (readonly [string, string])[];

export type Request =
  | { readonly kind: 'open'; driver: string; re2js?: string; file: string; options: object }
  | { readonly kind: 'cases'; lower: CaseTable; upper: CaseTable }
  | { readonly kind: 'query' | 'execute'; text: string }
  | { readonly kind: 'next' | 'close' };

export interface Reply {
  readonly rows?: Cell[][];
  readonly hasMore?: boolean;
  readonly error?: { readonly message: string; readonly code?: string };
}

/**
 * The program of the child process, which answers each request with one reply. It is sent as source, so that no
 * bundler can lose it, and so it may use nothing but its arguments. Its parts are methods, because a bundler may wrap
 * other named functions in a helper that would be left behind.
 */
export function serve(load: NodeJS.Require, read: typeof readBatches, register: typeof registerFunctions): void {
  type Pattern = { matches(text: string): boolean };
  let database: SqliteDatabase;
  let re2js = 're2js';
  let batches: Generator<Cell[][], void> | undefined;
  let ahead: IteratorResult<Cell[][], void> | undefined;
  let cases = { lower: new Map<string, string>(), upper: new Map<string, string>() };
  const patterns = new Map<string, Pattern | undefined>();
  const nonAscii = /[\u0080-\uffff]/;

  const functions: TextFunctions = {
    lower(text) {
      return nonAscii.test(text)
        ? Array.from(text, (letter) => cases.lower.get(letter) ?? letter).join('')
        : text.toLowerCase();
    },
    upper(text) {
      return nonAscii.test(text)
        ? Array.from(text, (letter) => cases.upper.get(letter) ?? letter).join('')
        : text.toUpperCase();
    },
    matches(text, pattern) {
      if (!patterns.has(pattern)) {
        const { RE2JS } = load(re2js) as { RE2JS: { compile(source: string): Pattern } };
        if (patterns.size >= 1000) patterns.clear();
        try {
          patterns.set(pattern, RE2JS.compile(pattern));
        } catch {
          patterns.set(pattern, undefined);
        }
      }
      return patterns.get(pattern)?.matches(text);
    },
  };

  const server = {
    /** Reads one batch ahead, so that a small result takes one reply. */
    nextBatch(): Reply {
      const current = ahead ?? batches?.next();
      ahead = batches?.next();
      return { rows: current?.value ?? [], hasMore: ahead?.done === false };
    },
    answer(request: Request): Reply {
      if (request.kind === 'next') return server.nextBatch();
      batches?.return();
      ahead = undefined;
      switch (request.kind) {
        case 'open':
          database = new (load(request.driver) as SqliteDriver)(request.file, request.options);
          re2js = request.re2js ?? re2js;
          register(database, functions);
          return {};
        case 'cases':
          cases = { lower: new Map(request.lower), upper: new Map(request.upper) };
          return {};
        case 'query':
          batches = read(database, request.text);
          return server.nextBatch();
        case 'execute':
          database.exec(request.text);
          return {};
        case 'close':
          database.close();
          return {};
      }
    },
  };

  process.on('message', (request: Request) => {
    try {
      process.send?.(server.answer(request));
    } catch (thrown) {
      const { message, code } = thrown as Error & { code?: string };
      process.send?.({ error: { message, code } });
    }
  });

  // A query blocks this thread, so another must notice if the parent is killed.
  const { Worker } = load('node:worker_threads') as typeof import('node:worker_threads');
  const watchParent = `setInterval(() => {
    try { process.kill(require('node:worker_threads').workerData, 0); } catch { process.kill(process.pid, 'SIGKILL'); }
  }, 500)`;
  new Worker(watchParent, { eval: true, workerData: process.ppid }).unref();
}
