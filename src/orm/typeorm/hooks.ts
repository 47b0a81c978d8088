import type {
  DataSource,
  EntitySubscriberInterface,
  QueryResult as OrmResult,
  QueryRunner,
  UpdateEvent,
} from 'typeorm';
import type { TransactionalDialect } from '../../code/dialects.js';
import { fail } from '../../diagnostics/error.js';
import { tableName } from '../../model/storage.js';
import type { StartedGuard, TrackedConnection } from '../adapter.js';
import type { QueryResult, Send } from '../api.js';
import { Callers } from './callers.js';
import { forgettingRolledBackIds } from './unsaved.js';

interface Answer extends QueryResult {
  readonly result: OrmResult;
}

/** Sends a statement as the query runner did before it was guarded, so TypeORM logs it and words its errors. */
export function senderOf(runner: QueryRunner, dialect: TransactionalDialect): Send<Answer> {
  const query = runner.query.bind(runner);
  return async (text, values) => {
    const result = await query(text, values.length > 0 ? values : undefined, true);
    const { raw, records, affected } = result;
    if (dialect === 'postgres') return { result, rows: records, rowCount: affected };
    if (Array.isArray(raw)) return { result, rows: raw };
    return { result, rows: [], rowCount: affected, insertId: dialect === 'mysql' ? raw?.insertId : raw };
  };
}

/** A connection of the pool, and the way to it through the query runner that now has it. */
interface Lease {
  readonly guarded: TrackedConnection<Answer>;
  send: Send<Answer>;
}

const isWrite = (text: string) => /^\s*(?:INSERT|UPDATE|DELETE|REPLACE|MERGE|CALL)\b/i.test(text);

/** Routes the statements of a data source through a guard. */
export class Hooks {
  private readonly leases = new WeakMap<object, Lease>();
  private readonly runners = new WeakMap<QueryRunner, () => Promise<TrackedConnection<Answer>>>();
  private readonly callers: Callers | undefined;

  constructor(
    dataSource: DataSource,
    private readonly dialect: TransactionalDialect,
    private readonly guard: StartedGuard,
  ) {
    const { driver } = dataSource;
    const create = driver.createQueryRunner.bind(driver);
    driver.createQueryRunner = (mode) => this.hook(create(mode));
    dataSource.subscribers.push(this.subscriber(), forgettingRolledBackIds());
    if (dialect !== 'sqlite') return;
    this.callers = new Callers();
    this.callers.imposeOn(dataSource);
    // The one query runner may be in the application's hands already.
    dataSource.createQueryRunner();
  }

  connectionOf(runner: QueryRunner): Promise<TrackedConnection<Answer>> {
    const connect = this.runners.get(runner);
    return connect
      ? connect()
      : fail('this query runner is not guarded', 'create it after guard() is done, from the same data source');
  }

  inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    return this.callers ? this.callers.inTurn(work) : work();
  }

  private lease(connection: object, send: Send<Answer>): TrackedConnection<Answer> {
    const lease: Lease = this.leases.get(connection) ?? {
      send,
      guarded: this.guard.connection(
        (text, values) => lease.send(text, values),
        this.dialect === 'sqlite' ? { sqlite: connection } : {},
      ),
    };
    lease.send = send;
    this.leases.set(connection, lease);
    return lease.guarded;
  }

  private hook(runner: QueryRunner): QueryRunner {
    if (this.runners.has(runner)) return runner;
    const send = senderOf(runner, this.dialect);
    const [plainQuery, release, stream] = [
      runner.query.bind(runner),
      runner.release.bind(runner),
      runner.stream.bind(runner),
    ];
    let guarded: Promise<TrackedConnection<Answer>> | undefined;
    const connect = () => {
      if (runner.isReleased) fail('this query runner has been released', 'use it only until its transaction is over');
      guarded ??= runner.connect().then((connection) => this.lease(connection, send));
      return guarded;
    };
    this.runners.set(runner, connect);
    let hasFailedCommit = false;

    const query = async (text: string, values: unknown[] | undefined, isStructured = false) => {
      // TypeORM has errors of its own for these.
      if (runner.isReleased || (values && !Array.isArray(values))) return plainQuery(text, values);
      if (text === 'COMMIT') hasFailedCommit = true;
      const { result } = await (await connect()).query(text, values ?? []);
      if (text === 'COMMIT' || text === 'ROLLBACK') hasFailedCommit = false;
      return isStructured ? result : result.raw;
    };
    runner.query = (text: string, values?: unknown[], isStructured?: boolean) =>
      this.inTurn(() => query(text, values, isStructured));
    runner.release = async () => {
      try {
        // TypeORM takes the transaction to be open after a refused commit, and on SQLite the next save would open none.
        if (hasFailedCommit && runner.isTransactionActive && !runner.isReleased) await runner.rollbackTransaction();
      } finally {
        await release();
      }
    };
    runner.stream = async (text, ...rest) =>
      isWrite(text)
        ? fail('a write through stream() cannot be checked', 'send it with query()')
        : stream(text, ...rest);
    return runner;
  }

  private subscriber(): EntitySubscriberInterface {
    return {
      beforeQuery: ({ queryRunner, query }) => {
        if (!this.runners.has(queryRunner) && query !== 'ROLLBACK') return this.connectionOf(queryRunner);
        return undefined;
      },
      beforeUpdate: (event) => this.foresee(event),
      beforeRemove: (event) => this.foresee(event),
      beforeSoftRemove: (event) => this.foresee(event),
      beforeRecover: (event) => this.foresee(event),
    };
  }

  /** A save tells of all its entities first, and then updates them with a statement each. */
  private async foresee(event: Pick<UpdateEvent<object>, 'queryRunner' | 'metadata'> & { databaseEntity?: object }) {
    const { queryRunner, metadata, databaseEntity } = event;
    if (!databaseEntity) return;
    const id = metadata.primaryColumns.map((column) => column.getEntityValue(databaseEntity, true));
    (await this.connectionOf(queryRunner)).foresee(tableName(metadata.tablePath, undefined), [id]);
  }
}
