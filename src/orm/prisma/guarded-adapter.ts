import { fail } from '../../diagnostics/error.js';
import { retryTransaction } from '../../enforce/errors/retry.js';
import type { StartedGuard, TrackedConnection } from '../adapter.js';
import { Turns } from '../turns.js';
import type { Adapter, Query, Queryable, ResultSet } from './driver-adapter.js';
import type { Probes } from './probes.js';
import { queryOf, senderOf, valuesOf } from './statements.js';
import { GuardedTransaction } from './transaction.js';

export interface Guarding {
  readonly guard: StartedGuard;
  readonly probes: Probes;
  /** For a transaction that asks for none. */
  readonly isolationLevel?: string;
}

interface Sqlite {
  readonly inTransaction: boolean;
}

/** The one private field that we read: rules need functions added to the better-sqlite3 database. */
export function sqliteOf(adapter: Adapter): Sqlite | undefined {
  if (adapter.provider !== 'sqlite') return undefined;
  const { client } = adapter as { client?: Partial<Sqlite> };
  if (typeof client?.inTransaction === 'boolean') return client as Sqlite;
  return fail(
    `this version of ${adapter.adapterName} cannot be guarded`,
    'use version 7, or install the rules with enforce',
  );
}

/** A connected driver adapter. */
export class GuardedAdapter implements Adapter {
  readonly provider: string;
  readonly adapterName: string;
  private readonly sqlite: Sqlite | undefined;
  /** SQLite has one connection, so a read waits for a lone write, which would have been over at once but for us. */
  private readonly turns = new Turns();

  constructor(
    private readonly inner: Adapter,
    private readonly guarding: Guarding,
    private readonly onDispose: () => void,
  ) {
    this.provider = inner.provider;
    this.adapterName = inner.adapterName;
    this.sqlite = sqliteOf(inner);
  }

  queryRaw(query: Query): Promise<ResultSet> {
    return this.alone(query, (queryable) => queryable.queryRaw(query));
  }

  async executeRaw(query: Query): Promise<number> {
    return this.guarding.probes.answer(query) ? 0 : this.alone(query, (queryable) => queryable.executeRaw(query));
  }

  async startTransaction(isolationLevel = this.guarding.isolationLevel): Promise<GuardedTransaction> {
    const inner = await this.inner.startTransaction(isolationLevel);
    return new GuardedTransaction(inner, this.connectionTo(inner), this.guarding.probes, this.sqlite);
  }

  /** Only migrations call it. */
  executeScript(script: string): Promise<void> {
    return this.inner.executeScript(script);
  }

  getConnectionInfo() {
    return this.inner.getConnectionInfo?.() ?? { supportsRelationJoins: false };
  }

  dispose(): Promise<void> {
    this.onDispose();
    return this.inner.dispose();
  }

  /** For work that only reads, and needs no particular connection. */
  reading<Value>(work: (connection: TrackedConnection) => Promise<Value>): Promise<Value> {
    return this.inTurn(() => work(this.connectionTo(this.inner)));
  }

  private inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    return this.sqlite ? this.turns.take(work) : work();
  }

  private connectionTo(queryable: Queryable): TrackedConnection {
    return this.guarding.guard.connection(senderOf(queryable), { sqlite: this.sqlite });
  }

  private async alone<Result>(query: Query, send: (queryable: Queryable) => Promise<Result>): Promise<Result> {
    const { sqlite, inner } = this;
    const isChecked = this.guarding.guard.needsTransaction(query.sql, valuesOf(query, inner));
    if (sqlite && (isChecked || !/^\s*SELECT\b/i.test(query.sql))) return this.aloneOnSqlite(sqlite, send);
    if (!isChecked) {
      return this.inTurn(() => send(inner)).catch((error) =>
        Promise.reject(this.connectionTo(inner).translated(error)),
      );
    }
    // Nothing else is in its transaction, so it can be tried again after a deadlock.
    return retryTransaction(async () => {
      const transaction = await this.startTransaction();
      return transaction.around(() => send(transaction));
    });
  }

  /** Starting a transaction is the way to wait for the connection. Inside another's, a refusal would undo this too. */
  private async aloneOnSqlite<Result>(sqlite: Sqlite, send: (queryable: Queryable) => Promise<Result>) {
    const transaction = await this.startTransaction();
    return this.inTurn(async () => {
      try {
        await transaction.executeRaw(queryOf('ROLLBACK'));
        const result = await send(transaction);
        if (sqlite.inTransaction) fail('a raw query cannot begin a transaction', 'use $transaction');
        return result;
      } finally {
        await transaction.rollback();
      }
    });
  }
}
