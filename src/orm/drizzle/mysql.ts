import type { Connection, Pool, PoolConnection, QueryOptions, ResultSetHeader } from 'mysql2/promise';
import type { QueryResult } from '../api.js';
import type { Driver } from './driver.js';

function resultOf([rows]: [unknown, unknown]): QueryResult {
  if (Array.isArray(rows)) return { rows };
  const { affectedRows, insertId } = rows as ResultSetHeader;
  return { rowCount: affectedRows, insertId };
}

/** Drizzle always holds the promise form of a client. */
export const mysql2: Driver = {
  dialect: 'mysql',
  methods: ['query', 'execute'],
  lend: 'getConnection',
  isPool: (client) => 'getConnection' in client,
  identity: (connection) => (connection as PoolConnection).connection ?? connection,
  async borrow(pool) {
    const connection = await (pool as Pool).getConnection();
    return { connection, giveBack: () => connection.release() };
  },
  sender: (client) => async (sql, values) => {
    const options = { sql, rowsAsArray: true, nestTables: false, namedPlaceholders: false };
    return resultOf(await (client as Connection).query(options, values.length > 0 ? values : undefined));
  },
  call(connection, method, statement, values) {
    const options = typeof statement === 'string' ? { sql: statement } : (statement as QueryOptions);
    return {
      text: options.sql,
      values: values ?? (options.values as unknown[] | undefined) ?? [],
      async send(sql, sent) {
        const answer = await (connection as Connection)[method as 'query']({ ...options, sql, values: sent }, sent);
        return { ...resultOf(answer), answer };
      },
    };
  },
};
