// Follows the transactions of one connection, and checks each before it commits.
import { AsyncLocalStorage } from 'node:async_hooks';
import { identifier, type Sql, sql } from '../code/sql.js';
import { fail } from '../diagnostics/error.js';
import { isForeignKeyFailure } from '../enforce/errors/refusals.js';
import { retryTransaction } from '../enforce/errors/retry.js';
import { violationsBehind } from '../enforce/errors/violations.js';
import { errorsWithin } from '../enforce/errors/wrapped.js';
import type { TableName } from '../model/storage.js';
import { ValidationError } from '../rules/api.js';
import { ignore } from '../sql/drivers/limits.js';
import type { SqliteDatabase } from '../sql/drivers/sqlite-rows.js';
import type { FormReport, GuardedConnection, QueryResult, Send } from './api.js';
import { Checker } from './check/checker.js';
import type { Defaults } from './forms/drafter.js';
import { validateUnsaved } from './forms/validate.js';
import type { Row } from './schema/rows.js';
import type { Setup } from './schema/setup.js';
import { GuardSession } from './session.js';
import type { Statement } from './statements/statement.js';
import { Changes } from './track/changes.js';
import { rowFrom } from './track/inserted-rows.js';
import { type Plan, planFor } from './track/plan.js';
import type { Sent } from './track/read-rows.js';
import { Recorder } from './track/recorder.js';
import { Turns } from './turns.js';

export type Reader = (text: string, values: readonly unknown[]) => Statement;

/** The calls of `atomically` that the running code is inside, with the turns of those that it makes itself. */
const enclosing = new AsyncLocalStorage<ReadonlyMap<object, Turns>>();

/** After a deadlock or a failure to serialize, MySQL has rolled the whole transaction back. */
const endsMysqlTransaction = (error: unknown) =>
  errorsWithin(error).some(({ errno }) => errno === 1213 || errno === 1020);

export class TrackedConnection<Result extends QueryResult = QueryResult> implements GuardedConnection<Result> {
  /** Of the open transaction, if there is one. */
  private changes?: Changes;
  private readonly statements = new Turns();
  private readonly blocks = new Turns();
  private readonly session: GuardSession;
  private readonly checker: Checker;
  private readonly recorder: Recorder;
  private savepoints = 0;
  private hasFailedCommit = false;
  /** The error with which the database rolled the transaction back, while its owner has yet to end it. */
  private lost?: { readonly error: unknown };

  constructor(
    private readonly setup: Setup,
    private readonly read: Reader,
    private readonly send: Send<Result>,
    private readonly sqlite?: SqliteDatabase,
  ) {
    this.session = new GuardSession(send, setup.server);
    this.checker = new Checker(setup, this.session);
    this.recorder = new Recorder(this.session, this.checker);
  }

  /** For a driver whose BEGIN is no statement. */
  began(): void {
    this.changes = new Changes();
    this.lost = undefined;
  }

  /** For a driver whose COMMIT and ROLLBACK are no statements. Call `check` before the commit. */
  ended(): void {
    this.changes = undefined;
    this.lost = undefined;
    this.recorder.forget();
  }

  /** Names rows that are about to be updated with a statement each, so that one query reads them all. */
  foresee(name: TableName, ids: readonly (readonly unknown[])[]): void {
    const table = this.changes && this.setup.watchlist.find(name);
    const identityOf = (id: readonly unknown[]) =>
      table &&
      rowFrom(
        (column) => ({ kind: 'value', value: id[table.identity.indexOf(column)] }),
        table.identity,
        table,
        this.setup,
      );
    if (table)
      this.recorder.foresee(
        table,
        ids.flatMap<Row>((id) => identityOf(id) ?? []),
      );
  }

  /** A refusal by a rule that is installed in the database becomes a `ValidationError`. */
  translated(error: unknown): unknown {
    const violations =
      error instanceof ValidationError ? [] : violationsBehind(error, this.setup.compiled.program.rules, this.sqlite);
    return violations.length > 0 ? Object.assign(new ValidationError(violations), { cause: error }) : error;
  }

  private inTurn<Value>(work: () => PromiseLike<Value>): Promise<Value> {
    return this.statements.take(async () => {
      try {
        return await work();
      } catch (error) {
        const isOver = this.sqlite
          ? !this.sqlite.inTransaction
          : this.session.dialect === 'mysql' && endsMysqlTransaction(error);
        if (isOver && this.changes) this.lost ??= { error };
        throw this.translated(error);
      }
    });
  }

  query(text: string, values?: readonly unknown[]): Promise<Result>;
  query<Own extends QueryResult>(text: string, values: readonly unknown[], send: Send<Own>): Promise<Own>;
  query(text: string, values: readonly unknown[] = [], send: Send = this.send): Promise<QueryResult> {
    return this.inTurn(() => this.dispatch({ text, values }, send));
  }

  check(): Promise<void> {
    return this.inTurn(() => this.refuseViolations(this.changes));
  }

  validate(className: string, object: object, defaults?: Defaults): Promise<FormReport> {
    return this.inTurn(() => validateUnsaved({ className, object, defaults }, this.setup, this.session));
  }

  private async refuseViolations(changes: Changes | undefined): Promise<void> {
    if (this.lost) throw this.lost.error;
    const violations = changes?.notes.length ? await this.checker.violations(changes.notes) : [];
    if (violations.length > 0) throw new ValidationError(violations);
  }

  /** A commit that fails ends the transaction. On SQLite it would stay open, which few ORMs expect. */
  private async commit(finish: () => PromiseLike<QueryResult>, changes = this.changes): Promise<QueryResult> {
    try {
      await this.refuseViolations(changes);
      const result = await finish();
      this.ended();
      return result;
    } catch (error) {
      this.hasFailedCommit = true;
      return this.giveUp(error);
    }
  }

  private async giveUp(thrown: unknown): Promise<never> {
    // SQLite can name a deferred rule only until the rollback.
    const error = this.translated(thrown);
    this.ended();
    // It fails only if the transaction or the connection is gone already.
    await this.session.execute(sql`ROLLBACK`).catch(ignore);
    throw error;
  }

  private opening(): Sql {
    const { dialect } = this.session;
    if (dialect !== 'postgres') return dialect === 'mysql' ? sql`START TRANSACTION` : sql`BEGIN IMMEDIATE`;
    return sql`BEGIN ISOLATION LEVEL ${this.setup.isolation === 'serializable' ? sql`SERIALIZABLE` : sql`READ COMMITTED`}`;
  }

  /** A write outside a transaction. Since nothing else is in its own, it can be tried again after a deadlock. */
  private writeAlone(plan: Plan, sent: Sent, send: Send): Promise<QueryResult> {
    const attempt = async () => {
      const changes = new Changes();
      await this.session.execute(this.opening());
      try {
        const result = await this.recorder.record(plan, sent, send, changes.notes);
        await this.refuseViolations(changes);
        await this.session.execute(sql`COMMIT`);
        return result;
      } catch (error) {
        return this.giveUp(error);
      }
    };
    return this.session.dialect === 'sqlite' ? attempt() : retryTransaction(attempt);
  }

  /** The rest of the transaction would otherwise be committed piece by piece. */
  private afterLoss({ kind }: Statement, error: unknown): void {
    if (kind === 'begin' || kind === 'rollback' || kind === 'commit') this.ended();
    if (kind !== 'begin' && kind !== 'rollback') throw error;
  }

  private async dispatch(sent: Sent, send: Send): Promise<QueryResult> {
    const statement = this.read(sent.text, sent.values);
    const pass = () => send(sent.text, [...sent.values]);
    // SQLite would answer the ROLLBACK that follows a failed commit with an error of its own.
    if (this.hasFailedCommit && statement.kind === 'rollback' && this.session.dialect === 'sqlite')
      await this.session.execute(sql`BEGIN`);
    this.hasFailedCommit = false;
    if (this.lost) this.afterLoss(statement, this.lost.error);
    const { changes } = this;
    const plan = planFor(statement, sent, this.setup);
    if (plan)
      return changes ? this.recorder.record(plan, sent, send, changes.notes) : this.writeAlone(plan, sent, send);
    // An enforced rule that SQLite defers fails as a nameless foreign key, which only an open transaction can explain.
    if (!changes && this.sqlite && (statement.kind === 'write' || statement.kind === 'unclear'))
      return pass().then(undefined, (error) =>
        isForeignKeyFailure(error) ? this.writeAlone({ wholly: [] }, sent, send) : Promise.reject(error),
      );
    const commitsFirst =
      statement.kind === 'begin' ||
      statement.kind === 'definition' ||
      ('isTruncate' in statement && statement.isTruncate);
    const commits =
      statement.kind === 'commit' ||
      (statement.kind === 'release' && changes?.commitsOnRelease(statement.name)) ||
      (commitsFirst && changes && this.session.dialect === 'mysql');
    if (statement.kind === 'rollback') this.ended();
    const result = await (commits ? this.commit(pass) : pass());
    this.follow(statement);
    return result;
  }

  private follow(statement: Statement): void {
    switch (statement.kind) {
      case 'begin':
        this.changes ??= new Changes();
        break;
      case 'commit':
      case 'rollback':
        if (statement.chains) this.began();
        break;
      case 'savepoint':
        if (this.session.dialect === 'sqlite') this.changes ??= new Changes(true);
        this.changes?.savepoint(statement.name);
        break;
      case 'release':
        this.changes?.release(statement.name);
        break;
      case 'rollbackTo':
        this.changes?.rollBackTo(statement.name);
        this.recorder.forget();
        break;
    }
  }

  /** MySQL ignores a savepoint outside a transaction, and would commit each write unchecked. */
  private async enter(name: Sql): Promise<void> {
    try {
      await this.session.execute(sql`SAVEPOINT ${name}`);
      if (this.session.dialect === 'mysql') await this.session.execute(sql`ROLLBACK TO SAVEPOINT ${name}`);
    } catch (error) {
      if (!errorsWithin(error).some(({ code, errno }) => code === '25P01' || errno === 1305)) throw error;
      fail(
        'atomically needs an open transaction',
        "begin one first, or send BEGIN and COMMIT through the guarded connection's query",
      );
    }
  }

  atomically<Value>(work: () => PromiseLike<Value>): Promise<Value> {
    const outer = enclosing.getStore();
    const isNested = outer?.has(this) ?? false;
    return (outer?.get(this) ?? this.blocks).take(async () => {
      const name = identifier(`ocl_check_${++this.savepoints}`);
      const step = (verb: Sql) => this.query(sql`${verb} SAVEPOINT ${name}`.print(this.session.dialect));
      const isUnseen = await this.inTurn(async () => {
        const wasUnseen = this.changes === undefined;
        if (wasUnseen) await this.enter(name);
        if (wasUnseen) this.began();
        return wasUnseen;
      });
      if (!isUnseen) await step(sql``);
      try {
        const value = await enclosing.run(new Map(outer).set(this, new Turns()), async () => work());
        if (!isNested) await this.check();
        await step(sql`RELEASE`);
        return value;
      } catch (error) {
        await step(sql`ROLLBACK TO`)
          .then(() => step(sql`RELEASE`))
          .catch(ignore);
        throw error;
      } finally {
        if (isUnseen) this.ended();
      }
    });
  }
}
