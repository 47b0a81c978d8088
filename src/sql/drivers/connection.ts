import type { Sql } from '../../code/sql.js';
import type { Cell } from '../session.js';

/** What the drivers have in common. It runs one statement at a time, and throws the driver's own errors. */
export interface Connection {
  /** Whether it is the user's, and so must be left as it was found. */
  readonly isBorrowed: boolean;
  rows(text: string): AsyncIterable<Cell[][]>;
  execute(text: string): Promise<void>;
  /** Stops the running statement, if there is one, and waits for its end. */
  interrupt(): Promise<void>;
  /** Closes it, or gives it back. */
  release(): Promise<void>;
  /** Ends it at once, as its state is unknown. */
  destroy(): void;
}

export interface Purpose {
  /** A read-only snapshot, or else a writable connection on which no transaction is opened. */
  readonly isSnapshot: boolean;
  /** The name of an exported snapshot, to take in place of a new one. */
  readonly snapshot?: string;
  /** Absent if nothing can cancel the work. */
  readonly signal?: AbortSignal;
}

export interface Opened {
  readonly connection: Connection;
  /** Applies the settings and takes the snapshot. Each step puts what reverses it at the front of `undo`. */
  prepare(undo: Sql[]): Promise<void>;
}

export async function allRows(batches: AsyncIterable<Cell[][]>): Promise<Cell[][]> {
  const all: Cell[][][] = [];
  for await (const batch of batches) all.push(batch);
  return all.flat();
}

export const CONNECT_TIMEOUT = 15_000;
