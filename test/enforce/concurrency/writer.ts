import { setTimeout } from 'node:timers/promises';
import mysql from 'mysql2/promise';
import pg from 'pg';
import type { DialectName } from '../../../src/code/dialects.js';
import type { ScratchDatabase } from '../../databases/index.js';

export const LEVELS = ['READ COMMITTED', 'REPEATABLE READ', 'SERIALIZABLE'] as const;

export type Level = (typeof LEVELS)[number];

export type Fate = 'committed' | 'refused' | 'conflict';

/** Any other error is a fault, and is thrown on. */
export function fateOf(error): Fate {
  if (['40001', '40P01', 'ER_LOCK_DEADLOCK', 'ER_CHECKREAD'].includes(error.code)) return 'conflict';
  if (/ is violated|ocl_check_/.test(error.message) && /^(23|45)/.test(error.sqlState ?? error.code)) return 'refused';
  throw error;
}

async function open(dialect: DialectName, url: string) {
  if (dialect === 'mysql') {
    const connection = await mysql.createConnection({ uri: url, multipleStatements: true });
    return { connection, id: connection.threadId };
  }
  const connection = new pg.Client(url);
  await connection.connect();
  // A deadlock would otherwise be noticed only after a second.
  await connection.query("SET deadlock_timeout = '20ms'; SET synchronous_commit = off");
  return { connection, id: (await connection.query('SELECT pg_backend_pid() AS id')).rows[0].id };
}

/** A connection whose statements can be sent without waiting for them, so that a test can go on while it is blocked. */
export class Writer {
  fate?: Fate;
  private unanswered = 0;
  private queue = Promise.resolve();
  private fault: unknown;

  private constructor(
    private readonly dialect: DialectName,
    private readonly database: ScratchDatabase,
    private readonly connection,
    private readonly id: number,
  ) {}

  static async open(dialect: DialectName, database: ScratchDatabase): Promise<Writer> {
    const { connection, id } = await open(dialect, database.url);
    return new Writer(dialect, database, connection, id);
  }

  /** Reads a table that nobody writes, which fixes the snapshot and takes no lock that matters. */
  async begin(level: Level): Promise<void> {
    this.fate = undefined;
    const start =
      this.dialect === 'mysql' ? `SET TRANSACTION ISOLATION LEVEL ${level}; BEGIN` : `BEGIN ISOLATION LEVEL ${level}`;
    await this.connection.query(`${start}; SELECT * FROM bystander`);
  }

  /** Once the transaction has failed, its remaining statements are skipped. */
  send(...statements: string[]): this {
    for (const statement of statements) {
      this.unanswered++;
      this.queue = this.queue
        .then(() => (this.fate ? undefined : this.run(statement)))
        .catch((error) => {
          this.fault = error;
        })
        .finally(() => this.unanswered--);
    }
    return this;
  }

  private async run(statement: string): Promise<void> {
    try {
      await this.connection.query(statement);
      if (statement === 'COMMIT') this.fate = 'committed';
    } catch (error) {
      this.fate = 'conflict';
      await this.connection.query('ROLLBACK');
      this.fate = fateOf(error);
    }
  }

  async finished(): Promise<Fate | undefined> {
    await this.queue;
    const { fault } = this;
    this.fault = undefined;
    if (fault) throw fault;
    return this.fate;
  }

  /** Returns when all statements are answered, or the server says that one waits for a lock. */
  async settled(): Promise<'idle' | 'blocked'> {
    for (;;) {
      await Promise.race([this.queue, setTimeout(2)]);
      if (this.unanswered === 0) return 'idle';
      if (await this.isBlocked()) return 'blocked';
    }
  }

  private async isBlocked(): Promise<boolean> {
    if (this.dialect === 'postgres')
      return (await this.database.query(`SELECT unnest(pg_blocking_pids(${this.id}))`)).length > 0;
    // information_schema.innodb_trx is a cache, which is never refreshed while it is being polled.
    const [[, , status]] = await this.database.query('SHOW ENGINE INNODB STATUS');
    const [, ...transactions] = String(status).split('---TRANSACTION');
    return transactions.some((text) => text.includes(` thread id ${this.id},`) && /^LOCK WAIT/m.test(text));
  }

  close(): Promise<void> {
    return this.connection.end();
  }
}
