import type { Cell } from '../session.js';
import { allRows, type Connection } from './connection.js';
import { ignore, settlesWithin } from './limits.js';

const MOST_ROWS_WAITING = 2000;
const FIRST_CANCEL_AFTER = 10;
const NEXT_CANCEL_AFTER = 250;

export interface Receiver {
  row(cells: Cell[]): void;
  end(error?: unknown): void;
}

/** What a driver for a server must do. */
export interface Wire extends Pick<Connection, 'isBorrowed' | 'release' | 'destroy'> {
  send(text: string, receiver: Receiver): void;
  /** Stops reading the socket, which in turn makes the server wait. */
  pause(): void;
  resume(): void;
  /** Asks the server, over another socket, to stop the running statement. */
  cancel(): Promise<void>;
}

/** The rows of one statement, on their way from the socket to a reader that may be slower. */
class RowFeed implements Receiver {
  readonly ended: Promise<void>;
  hasEnded = false;
  private waiting: Cell[][] = [];
  private error: unknown;
  private isPaused = false;
  private isWanted = true;
  private wake = ignore;
  private announceEnd = ignore;

  constructor(private readonly wire: Wire) {
    this.ended = new Promise((resolve) => {
      this.announceEnd = resolve;
    });
  }

  row(cells: Cell[]): void {
    if (!this.isWanted || this.hasEnded) return;
    if (this.waiting.push(cells) === 1) this.wake();
    if (this.waiting.length < MOST_ROWS_WAITING || this.isPaused) return;
    this.isPaused = true;
    this.wire.pause();
  }

  end(error?: unknown): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.error = error;
    this.resume();
    this.wake();
    this.announceEnd();
  }

  /** Lets the remaining rows go by. */
  discard(): void {
    this.isWanted = false;
    this.waiting = [];
    this.resume();
  }

  async *batches(): AsyncGenerator<Cell[][]> {
    while (this.waiting.length > 0 || !this.hasEnded) {
      if (this.waiting.length > 0) {
        const batch = this.waiting;
        this.waiting = [];
        this.resume();
        yield batch;
      } else {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    }
    if (this.error) throw this.error;
  }

  private resume(): void {
    if (!this.isPaused) return;
    this.isPaused = false;
    this.wire.resume();
  }
}

/** Streams by pausing the socket. Unlike a cursor, that costs one round trip and leaves parallel plans possible. */
export class ServerConnection implements Connection {
  readonly isBorrowed: boolean;
  private running?: RowFeed;
  private isReleased = false;

  constructor(private readonly wire: Wire) {
    this.isBorrowed = wire.isBorrowed;
  }

  /** For a failure of the socket, which a driver may report to no statement. */
  readonly onError = (error: unknown): void => this.running?.end(error);

  async *rows(text: string): AsyncGenerator<Cell[][]> {
    // A statement whose reader left early runs to its end, since cancelling it would abort the transaction.
    if (this.running && !this.running.hasEnded) await this.running.ended;
    if (this.isReleased) throw new Error('Connection terminated');
    const feed = new RowFeed(this.wire);
    this.running = feed;
    try {
      this.wire.send(text, feed);
    } catch (error) {
      feed.end(error);
    }
    try {
      yield* feed.batches();
    } finally {
      feed.discard();
    }
  }

  async execute(text: string): Promise<void> {
    await allRows(this.rows(text));
  }

  async interrupt(): Promise<void> {
    // A request that arrives before the statement has begun does nothing, so it is repeated.
    for (let wait = FIRST_CANCEL_AFTER; this.running && !this.running.hasEnded; wait = NEXT_CANCEL_AFTER) {
      this.running.discard();
      if (!(await settlesWithin(wait, this.running.ended))) await this.wire.cancel().catch(ignore);
    }
  }

  release(): Promise<void> {
    this.isReleased = true;
    return this.wire.release();
  }

  destroy(): void {
    this.isReleased = true;
    this.running?.end(new Error('Connection terminated'));
    this.wire.destroy();
  }
}
