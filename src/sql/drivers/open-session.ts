import type { DialectName } from '../../code/dialects.js';
import type { Sql } from '../../code/sql.js';
import type { Cell, Session } from '../session.js';
import { allRows, type Connection } from './connection.js';
import { statementFailure } from './errors.js';
import { ignore } from './limits.js';

/** A session that may write, and that opens and ends its own transactions. */
export interface WritableSession extends Session {
  /** One statement. SQLite and PostgreSQL also take several. */
  execute(text: string): Promise<void>;
  /** Has a statement run before a user's connection is given back, even if the work is cancelled. */
  beforeLeaving(statement: Sql): void;
}

/** Gives statements their turns on a connection, and words their errors. */
export class OpenSession implements WritableSession {
  readonly hasFunctions: boolean;
  private lastTurn: Promise<unknown> = Promise.resolve();
  private isStreaming = false;
  private isClosed = false;

  constructor(
    readonly dialect: DialectName,
    private readonly connection: Connection,
    private readonly undo: Sql[],
    private readonly signal?: AbortSignal,
  ) {
    this.hasFunctions = dialect === 'sqlite';
  }

  query(statement: Sql): Promise<Cell[][]> {
    return this.inTurn(() => allRows(this.batches(statement)));
  }

  execute(text: string): Promise<void> {
    return this.inTurn(async () => {
      await this.connection.execute(text).catch((error) => this.rethrow(error));
      this.checkOpen();
    });
  }

  async *stream(statement: Sql): AsyncGenerator<Cell[][]> {
    await this.inTurn(async () => {
      this.isStreaming = true;
    });
    try {
      yield* this.batches(statement);
    } finally {
      this.isStreaming = false;
    }
  }

  beforeLeaving(statement: Sql): void {
    this.undo.unshift(statement);
  }

  close(): void {
    this.isClosed = true;
  }

  private async *batches(statement: Sql): AsyncGenerator<Cell[][]> {
    try {
      for await (const batch of this.connection.rows(statement.print(this.dialect))) {
        this.checkOpen();
        yield batch;
      }
    } catch (error) {
      this.rethrow(error);
    }
    // An interrupted statement may end as if it had no more rows.
    this.checkOpen();
  }

  private inTurn<T>(run: () => Promise<T>): Promise<T> {
    const turn = this.lastTurn.then(() => {
      this.checkOpen();
      if (this.isStreaming) throw new Error('a statement was sent before the rows of another had all been taken');
      return run();
    });
    this.lastTurn = turn.catch(ignore);
    return turn;
  }

  private checkOpen(): void {
    this.signal?.throwIfAborted();
    if (this.isClosed) throw new Error('the session has ended');
  }

  private rethrow(error: unknown): never {
    this.checkOpen();
    throw statementFailure(error, this.dialect);
  }
}
