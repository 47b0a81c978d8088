// MikroORM 6 sends every statement through a Knex client, whose `_query` is where a dialect meets its driver.
import type { EntityManager, MikroORM } from '@mikro-orm/core';
import type { TransactionalDialect } from '../../code/dialects.js';
import { fail, OclError } from '../../diagnostics/error.js';
import { ValidationError } from '../../rules/api.js';
import { remember } from '../../values/remember.js';
import type { StartedGuard, TrackedConnection } from '../adapter.js';
import type { QueryResult, Send } from '../api.js';
import { unsavingOnRollback } from './unsaved.js';

interface KnexQuery {
  sql: string;
  bindings?: unknown[];
  response?: unknown;
}

export interface KnexClient {
  readonly driverName: string;
  _query(connection: object, query: KnexQuery): Promise<KnexQuery>;
  query(connection: object, query: unknown): Promise<unknown>;
  acquireConnection(): Promise<object>;
  releaseConnection(connection: object): Promise<void>;
}

interface SqlConnection {
  getKnex(): { readonly client: KnexClient };
  createKnex(): void;
}

const DIALECTS: Readonly<Record<string, TransactionalDialect>> = {
  pg: 'postgres',
  mysql2: 'mysql',
  mariadb: 'mysql',
  'better-sqlite3': 'sqlite',
};

const sqlConnectionOf = (orm: MikroORM) => orm.em.getConnection('write') as unknown as SqlConnection;

export function clientOf(orm: MikroORM): { client: KnexClient; dialect: TransactionalDialect } {
  const client = sqlConnectionOf(orm).getKnex?.().client;
  const dialect = typeof client?._query === 'function' ? DIALECTS[client.driverName] : undefined;
  const hint =
    'use its PostgreSQL, MySQL, MariaDB or better-sqlite driver, or install the rules in the database with enforce';
  return dialect ? { client, dialect } : fail("this driver of MikroORM can't be guarded", hint);
}

function resultOf(response: unknown, dialect: TransactionalDialect): QueryResult {
  if (dialect === 'postgres') return response as QueryResult;
  const answer = dialect === 'mysql' ? (response as unknown[])[0] : response;
  if (Array.isArray(answer)) return { rows: answer };
  const { affectedRows, changes, insertId, lastInsertRowid } = answer as Record<string, number | undefined>;
  return { rowCount: affectedRows ?? changes, insertId: insertId ?? lastInsertRowid };
}

/** `query` is Knex's own, and gets the driver's response as it would without the guard. */
export function senderOf(
  client: KnexClient,
  connection: object,
  dialect: TransactionalDialect,
  query?: KnexQuery,
): Send {
  return async (sql, bindings) => {
    const answered = await client._query(connection, { ...query, sql, bindings });
    if (query) Object.assign(query, answered);
    return resultOf(answered.response, dialect);
  };
}

const isOurs = (error: unknown): error is Error => error instanceof ValidationError || error instanceof OclError;

export class Hooks {
  private readonly connections = new WeakMap<object, TrackedConnection>();
  /** A client of the dialect as it was, which sends a statement past the guard. */
  private readonly plain: KnexClient;

  constructor(
    private readonly orm: MikroORM,
    private readonly dialect: TransactionalDialect,
    private readonly guard: StartedGuard,
  ) {
    const connection = sqlConnectionOf(orm);
    const { client } = connection.getKnex();
    this.plain = Object.assign(Object.create(Object.getPrototypeOf(client)), client);
    this.hook(client);
    const createKnex = connection.createKnex.bind(connection);
    connection.createKnex = () => {
      createKnex();
      this.hook(connection.getKnex().client);
    };
    this.hookDriver();
    orm.em.getEventManager().registerSubscriber(unsavingOnRollback());
  }

  private guarded(connection: object): TrackedConnection {
    const { plain, dialect } = this;
    return remember(this.connections, connection, () =>
      this.guard.connection(senderOf(plain, connection, dialect), dialect === 'sqlite' ? { sqlite: connection } : {}),
    );
  }

  /** Knex makes the client of each transaction from the class of this one, so it is the class that is replaced. */
  private hook(client: KnexClient): void {
    const hooks = this;
    const messages = new WeakMap<Error, string>();
    class GuardedClient extends (client.constructor as new () => KnexClient) {
      override async _query(connection: object, query: KnexQuery): Promise<KnexQuery> {
        const send = senderOf(hooks.plain, connection, hooks.dialect, query);
        await hooks
          .guarded(connection)
          .query(query.sql, query.bindings ?? [], send)
          .catch((error) => {
            if (isOurs(error)) messages.set(error, error.message);
            throw error;
          });
        return query;
      }

      /** Knex puts the statement, with its values, in front of every error's message. */
      override query(connection: object, query: unknown): Promise<unknown> {
        return super.query(connection, query).catch((error) => {
          if (isOurs(error)) error.message = messages.get(error) ?? error.message;
          throw error;
        });
      }
    }
    Object.setPrototypeOf(client, GuardedClient.prototype);
  }

  private hookDriver(): void {
    const { orm } = this;
    const driver = orm.em.getDriver();
    const convert = driver.convertException.bind(driver);
    driver.convertException = (error) => (isOurs(error) ? (error as ReturnType<typeof convert>) : convert(error));
    // These write a many-to-many with further statements, and open no transaction for that.
    const OPTIONS_AT = { nativeInsert: 2, nativeInsertMany: 2, nativeUpdate: 3, nativeUpdateMany: 3 };
    for (const [name, at] of Object.entries(OPTIONS_AT)) {
      const method = Reflect.get(driver, name) as (...given: unknown[]) => Promise<unknown>;
      Reflect.set(driver, name, (...given: unknown[]) => {
        const options = given[at] as { ctx?: unknown } | undefined;
        const links =
          orm
            .getMetadata()
            .find(String(given[0]))
            ?.relations.filter(({ kind }) => kind === 'm:n') ?? [];
        const setsLinks = [given[at - 1]].flat().some((data) => links.some((link) => link.name in Object(data)));
        if (options?.ctx || !setsLinks) return method.apply(driver, given);
        return driver
          .getConnection('write')
          .transactional((ctx) => method.apply(driver, Object.assign([...given], { [at]: { ...options, ctx } })));
      });
    }
  }

  /** On the connection of the manager's transaction, or else on any. */
  async withConnection<Value>(
    em: EntityManager | undefined,
    work: (connection: TrackedConnection) => Promise<Value>,
  ): Promise<Value> {
    const { client } = em?.getTransactionContext<{ client: KnexClient }>() ?? sqlConnectionOf(this.orm).getKnex();
    const connection = await client.acquireConnection();
    return work(this.guarded(connection)).finally(() => client.releaseConnection(connection));
  }
}
