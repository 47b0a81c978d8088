import { EventEmitter } from 'node:events';
import type { TransactionalDialect } from '../../code/dialects.js';
import type { QueryResult, Send } from '../api.js';

type Callback = (error: unknown, result?: unknown) => void;

/** A connection of pg, mysql2 or mariadb, as Sequelize calls it. */
export interface DriverConnection {
  query(...args: unknown[]): unknown;
  execute?(...args: unknown[]): unknown;
}

export interface Answer extends QueryResult {
  /** What the driver gave. */
  readonly raw: unknown;
}

export interface Driver {
  readonly dialect: TransactionalDialect;
  send(connection: DriverConnection, text: string, values: unknown[]): Promise<Answer>;
}

const answered = (call: (done: Callback) => unknown) =>
  new Promise((resolve, reject) => call((error, result) => (error ? reject(error) : resolve(result))));

function fromMysql(raw: unknown): Answer {
  if (Array.isArray(raw)) return { raw, rows: raw };
  const { affectedRows, insertId } = raw as { affectedRows: number; insertId: number };
  return { raw, rows: [], rowCount: affectedRows, insertId };
}

/** By Sequelize's name for the dialect. Each sends a statement in the way that Sequelize itself would. */
export const DRIVERS: Readonly<Record<string, Driver>> = {
  postgres: {
    dialect: 'postgres',
    async send(connection, text, values) {
      const raw = await answered((done) => connection.query(text, values.length > 0 ? values : undefined, done));
      const { rows, fields, rowCount } = raw as QueryResult;
      return { raw, rows, fields, rowCount };
    },
  },
  mysql: {
    dialect: 'mysql',
    send: (connection, sql, values) =>
      answered((done) =>
        values.length > 0 ? connection.execute?.(sql, values, done) : connection.query({ sql }, done),
      ).then(fromMysql),
  },
  mariadb: {
    dialect: 'mysql',
    send: async (connection, text, values) =>
      fromMysql(await connection.query(text, values.length > 0 ? values : undefined)),
  },
};

/** Stands for the connection, but its statements go to `send`. */
export function diverted(connection: DriverConnection, send: Send<Answer>): DriverConnection {
  function query(statement: string | { sql: string }, ...rest: unknown[]) {
    const text = typeof statement === 'string' ? statement : statement.sql;
    const result = send(text, rest.find(Array.isArray) ?? []).then(({ raw }) => raw);
    const done = rest.find((argument): argument is Callback => typeof argument === 'function');
    if (!done) return result;
    result.then((raw) => done(null, raw), done);
    return new EventEmitter();
  }
  return new Proxy(connection, {
    get: (target, key) => (key === 'query' || key === 'execute' ? query : Reflect.get(target, key)),
  });
}
