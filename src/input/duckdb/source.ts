import { closeSync, openSync, readSync } from 'node:fs';
import { resolve } from 'node:path';
import { type Sql, sql } from '../../code/sql.js';
import { fail, OclError } from '../../diagnostics/error.js';
import type { ColumnType } from '../../sql/catalog.js';
import type { Session } from '../../sql/session.js';
import type { Document } from '../document.js';
import { cannotRead } from '../text.js';

export interface SourceColumn {
  /** Its header, or its key. */
  readonly name: string;
  /** A cell as text, or NULL for no value. */
  readonly text: Sql;
  /** Whether the cell is a string, and not a number or a Boolean of the file's own. */
  readonly isString: Sql;
  /** Of Parquet. */
  readonly typed?: { readonly value: Sql; readonly type: ColumnType };
}

/** A file that DuckDB has opened. */
export interface OpenFile extends Pick<Document, 'syntax' | 'mayGroupByPoints'> {
  readonly path: string;
  readonly listName: string;
  /** A query for its rows, with a column `place` that rises from each to the next. */
  readonly rows: Sql;
  readonly columns: readonly SourceColumn[];
  /** The table that holds its cells, unless they are read from the file each time. */
  readonly staging?: Sql;
}

export const IN_MEMORY = 'leave out --db to check it in memory';

export const refuseFile = (path: string, reason: string, hint = IN_MEMORY): never =>
  fail(`DuckDB cannot check '${path}': ${reason}`, hint);

export const firstRow = async (session: Session, query: Sql) => (await session.query(query))[0] ?? [];

export const hasRow = async (session: Session, query: Sql) => (await session.query(sql`${query} LIMIT 1`)).length > 0;

const HEAD_BYTES = 1 << 18;

/** The first bytes of a file, up to the end of a line. */
export function headOfFile(path: string): Buffer {
  try {
    const [descriptor, bytes] = [openSync(path, 'r'), Buffer.alloc(HEAD_BYTES)];
    try {
      const length = readSync(descriptor, bytes);
      return bytes.subarray(
        0,
        length < HEAD_BYTES
          ? length
          : Math.max(bytes.lastIndexOf('\n'), bytes.lastIndexOf('\r')) + 1 ||
              bytes.findLastIndex((byte) => byte < 128) + 1,
      );
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    return cannotRead(path, error);
  }
}

/** DuckDB takes every path for a pattern, so this is one that matches just the file. */
export async function patternFor(path: string, session: Session): Promise<string> {
  const pattern = resolve(path).replace(/[*?[]/g, '[$&]');
  const matches = await session.query(sql`SELECT file FROM glob(${pattern})`);
  const isExact = matches.length === 1 && resolve(matches[0]?.[0] ?? '') === resolve(path);
  return isExact ? pattern : refuseFile(path, 'it takes this path for a pattern', 'rename the file');
}

/** Says which file an error of DuckDB's is about, and leaves out its advice on options that are not the user's to set. */
export function aboutFile(path: string, error: unknown, hint?: string): never {
  if (!(error instanceof OclError && error.cause instanceof Error)) throw error;
  const [said = ''] = error.cause.message
    .replace(/^[\w ]+? Error: /, '')
    .split(/\s*(?:Possible (?:fixes|solution)|Try |Please )/i);
  const lines = said.split('\n').filter((line) => line.trim() !== '');
  // Between these, DuckDB quotes the file.
  return refuseFile(path, [...new Set([lines[0], lines.at(-1)])].join(': '), hint);
}
