import { createHash } from 'node:crypto';
import type { Client as PgClient, Pool, QueryConfig } from 'pg';
import type { Driver } from './driver.js';

const ignore = () => {};

/** A name stands for one text on a connection, so a text that the guard has added to needs a name of its own. */
const withText = (config: QueryConfig, text: string): QueryConfig =>
  text === config.text
    ? config
    : {
        ...config,
        text,
        name: config.name && `ocl_check_${createHash('sha256').update(text).digest('hex').slice(0, 32)}`,
      };

export const nodePostgres: Driver = {
  dialect: 'postgres',
  methods: ['query'],
  lend: 'connect',
  isPool: (client) => 'totalCount' in client,
  identity: (connection) => connection,
  async borrow(pool) {
    const connection = await (pool as Pool).connect();
    // The statement fails too if the connection is lost, but an event that nobody hears would end the process.
    connection.on('error', ignore);
    return { connection, giveBack: () => connection.off('error', ignore).release() };
  },
  sender: (client) => (text, values) => (client as PgClient).query({ text, values, rowMode: 'array' }),
  call(connection, _, statement, values) {
    const config = typeof statement === 'string' ? { text: statement } : (statement as QueryConfig);
    return {
      text: config.text,
      values: values ?? config.values ?? [],
      async send(text, sent) {
        const answer = await (connection as PgClient).query(withText(config, text), sent);
        return { answer, rows: answer.rows, fields: answer.fields, rowCount: answer.rowCount };
      },
    };
  },
};
