import type { Model, ModelStatic, QueryOptions, Sequelize, Transaction } from 'sequelize';
import { fail, OclError } from '../../diagnostics/error.js';
import { ValidationError } from '../../rules/api.js';
import type { StartedGuard, TrackedConnection } from '../adapter.js';
import type { Send } from '../api.js';
import { Turns } from '../turns.js';
import { tableOf } from './associations.js';
import { type Answer, type Driver, type DriverConnection, diverted } from './drivers.js';
import { internalsOf, type Query } from './internals.js';

interface Options extends QueryOptions {
  readonly completesTransaction?: boolean;
  readonly survivesFailure?: boolean;
}

interface Line {
  readonly guarded: TrackedConnection<Answer>;
  readonly turns: Turns;
}

/** Routes the statements of an instance of Sequelize through a guard. */
export class Hooks {
  private readonly lines = new WeakMap<DriverConnection, Line>();
  private readonly watched = new WeakSet<Transaction>();
  private readonly committed = new WeakSet<Transaction>();

  constructor(
    private readonly sequelize: Sequelize,
    private readonly driver: Driver,
    private readonly guard: StartedGuard,
  ) {
    sequelize.addHook('beforeQuery', (options, query) => this.divert(options, query as unknown as Query));
    sequelize.addHook('beforeUpdate', (instance, { transaction }) => this.foresee(instance, transaction));
    if (driver.dialect === 'postgres') this.keepInsertsReadable();
  }

  connectionFor(connection: DriverConnection): TrackedConnection<Answer> {
    return this.lineOf(connection).guarded;
  }

  connectionOf(transaction: Transaction): TrackedConnection<Answer> {
    const { connection, finished, sequelize } = internalsOf(transaction);
    if (!connection || finished || sequelize !== this.sequelize)
      fail('this is not an open transaction of the guarded Sequelize', 'pass the one that transaction() gives');
    return this.connectionFor(connection);
  }

  private senderTo(connection: DriverConnection): Send<Answer> {
    return (text, values) => this.driver.send(connection, text, values);
  }

  private lineOf(connection: DriverConnection): Line {
    const line = this.lines.get(connection) ?? {
      guarded: this.guard.connection(this.senderTo(connection)),
      turns: new Turns(),
    };
    this.lines.set(connection, line);
    return line;
  }

  private divert(options: Options, query: Query): void {
    const { transaction, completesTransaction, survivesFailure } = options;
    const { connection, formatError, run } = query;
    const line = this.lineOf(connection);
    const { guarded } = line;
    if (transaction && completesTransaction && this.committed.has(transaction)) {
      query.run = async () => undefined;
      return;
    }
    if (transaction && !internalsOf(transaction).parent && !this.watched.has(transaction)) {
      this.commitGently(transaction);
      query.run = (text, values) => {
        // It was opened before the guard was there.
        if (!/^(?:START|SET) TRANSACTION/.test(text)) guarded.began();
        return run.call(query, text, values);
      };
    }
    query.connection = diverted(connection, (text, values) => {
      // One at a time, so that no other statement comes between a savepoint and the rollback to it.
      return line.turns.take(() =>
        survivesFailure ? underSavepoint(guarded, text, values) : guarded.query(text, values),
      );
    });
    query.formatError = (error, stack) => {
      if (!(error instanceof ValidationError || error instanceof OclError))
        return formatError.call(query, error, stack);
      for (const added of ['sql', 'parameters']) Reflect.deleteProperty(error, added);
      return error;
    };
  }

  /** When its own COMMIT fails, Sequelize destroys the connection, and runs the `afterCommit` hooks all the same. */
  private commitGently(transaction: Transaction): void {
    this.watched.add(transaction);
    const commit = transaction.commit.bind(transaction);
    transaction.commit = async () => {
      const state = internalsOf(transaction);
      if (state.finished) return commit();
      try {
        await this.sequelize.query('COMMIT;', { ...state.options, transaction, type: undefined, retry: { max: 1 } });
      } catch (error) {
        if (!state.finished) await transaction.rollback().catch(() => {});
        // The caller's `catch` is likely to roll back, and an error from that would hide this one.
        transaction.rollback = async () => {};
        throw error;
      }
      this.committed.add(transaction);
      return commit();
    };
  }

  /** `findOrCreate` hides its INSERT in a temporary function, to outlive a duplicate key. A savepoint does that too. */
  private keepInsertsReadable(): void {
    const queryInterface = this.sequelize.getQueryInterface();
    const insert = queryInterface.insert.bind(queryInterface);
    queryInterface.insert = (instance, table, values, options) => {
      const plain = options &&
        'exception' in options &&
        options.exception && { ...options, exception: false, survivesFailure: true };
      return insert(instance, table, values, plain || options);
    };
  }

  /** Saves that run side by side in a transaction all pass this hook before the first of them reaches the database. */
  private foresee(instance: Model, transaction: Transaction | null | undefined): void {
    if (!transaction || internalsOf(transaction).finished) return;
    const model = instance.constructor as ModelStatic<Model>;
    const { table, schema } = tableOf(model);
    const id = model.primaryKeyAttributes.map((name) => instance.getDataValue(name));
    this.connectionOf(transaction).foresee({ name: table, schema }, [id]);
  }
}

async function underSavepoint(connection: TrackedConnection<Answer>, text: string, values: unknown[]): Promise<Answer> {
  await connection.query('SAVEPOINT ocl_check_insert');
  try {
    return await connection.query(text, values);
  } catch (error) {
    await connection.query('ROLLBACK TO SAVEPOINT ocl_check_insert');
    throw error;
  } finally {
    await connection.query('RELEASE SAVEPOINT ocl_check_insert');
  }
}
