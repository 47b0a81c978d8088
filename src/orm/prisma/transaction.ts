import { ignore } from '../../sql/drivers/limits.js';
import type { TrackedConnection } from '../adapter.js';
import type { Query, ResultSet, Transaction } from './driver-adapter.js';
import type { Probes } from './probes.js';
import { guardedStatements, queryOf } from './statements.js';

/** A transaction of a driver adapter, which has begun already. */
export class GuardedTransaction implements Transaction {
  readonly provider: string;
  readonly adapterName: string;
  readonly options: Transaction['options'];
  private readonly statements: ReturnType<typeof guardedStatements>;

  constructor(
    private readonly inner: Transaction,
    private readonly connection: TrackedConnection,
    private readonly probes: Probes,
    private readonly sqlite?: { readonly inTransaction: boolean },
  ) {
    this.provider = inner.provider;
    this.adapterName = inner.adapterName;
    this.options = inner.options;
    this.statements = guardedStatements(inner, connection);
    connection.began();
  }

  queryRaw(query: Query): Promise<ResultSet> {
    return this.statements.queryRaw(query);
  }

  async executeRaw(query: Query): Promise<number> {
    if (this.probes.answer(query, this.connection)) return 0;
    return this.statements.executeRaw(query);
  }

  async commit(): Promise<void> {
    if (this.options.usePhantomQuery) {
      await this.connection.check().catch(async (error) => {
        await this.inner.rollback().catch(ignore);
        throw error;
      });
    }
    await this.inner.commit();
  }

  /** After a COMMIT that failed, Prisma sends no ROLLBACK, though SQLite's transaction is still open. */
  async rollback(): Promise<void> {
    if (this.sqlite?.inTransaction) await this.executeRaw(queryOf('ROLLBACK')).catch(ignore);
    await this.inner.rollback();
  }

  /** Commits or rolls back as Prisma would, for a transaction that it doesn't know of. */
  async around<Value>(work: () => Promise<Value>): Promise<Value> {
    const { usePhantomQuery } = this.options;
    let value: Value;
    try {
      value = await work();
      if (!usePhantomQuery) await this.executeRaw(queryOf('COMMIT'));
    } catch (error) {
      if (!usePhantomQuery) await this.executeRaw(queryOf('ROLLBACK')).catch(ignore);
      await this.inner.rollback().catch(ignore);
      throw error;
    }
    await this.commit();
    return value;
  }

  createSavepoint(name: string): Promise<void> {
    return this.savepoint('SAVEPOINT', name, this.inner.createSavepoint);
  }

  rollbackToSavepoint(name: string): Promise<void> {
    return this.savepoint('ROLLBACK TO SAVEPOINT', name, this.inner.rollbackToSavepoint);
  }

  releaseSavepoint(name: string): Promise<void> {
    return this.savepoint('RELEASE SAVEPOINT', name, this.inner.releaseSavepoint);
  }

  /** The text only tells the guard what the adapter's method does. */
  private async savepoint(verb: string, name: string, method: Transaction['createSavepoint']): Promise<void> {
    await this.connection.query(`${verb} ${name}`, [], async (text) => {
      await (method ? method.call(this.inner, name) : this.inner.executeRaw(queryOf(text)));
      return {};
    });
  }
}
