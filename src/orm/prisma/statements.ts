// Between Prisma's queries, whose arguments have types, and the guard's, whose values are as a driver gets them.

import type { TrackedConnection } from '../adapter.js';
import type { Send } from '../api.js';
import type { ArgumentType, Query, Queryable, ResultSet } from './driver-adapter.js';

const AS_IT_IS: ArgumentType = { scalarType: 'unknown', arity: 'scalar' };

export const queryOf = (sql: string, args: readonly unknown[] = []): Query => ({
  sql,
  args,
  argTypes: args.map(() => AS_IT_IS),
});

/** For the guard's own statements. */
export const senderOf =
  (queryable: Queryable): Send =>
  (text, values) =>
    queryable.queryRaw(queryOf(text, values));

function timeAsSent(time: Date, { dbType = '' }: ArgumentType, provider: string): unknown {
  // How SQLite keeps it is an option of the adapter, which converts a Date whatever its type.
  if (provider === 'sqlite') return time;
  const [day, hour] = time.toISOString().slice(0, -1).split('T');
  return dbType === 'DATE' ? day : /^TIME(?:TZ|2)?$/.test(dbType) ? hour : `${day} ${hour}`;
}

/** What the adapter makes of an argument. The guard judges that, and uses it in queries of its own. */
function asSent(value: unknown, type: ArgumentType, provider: string): unknown {
  if (Array.isArray(value)) return value.map((element) => asSent(element, type, provider));
  if (value instanceof Date) return timeAsSent(value, type, provider);
  if (typeof value !== 'string') return value;
  if (type.scalarType === 'datetime') return timeAsSent(new Date(value), type, provider);
  if (type.scalarType === 'bytes') return Buffer.from(value, 'base64');
  if (type.scalarType === 'bigint' && provider !== 'postgres') return BigInt(value);
  return provider === 'sqlite' && ['int', 'float', 'decimal'].includes(type.scalarType) ? Number(value) : value;
}

export const valuesOf = ({ args, argTypes }: Query, { provider }: Queryable): unknown[] =>
  args.map((value, index) => asSent(value, argTypes[index] ?? AS_IT_IS, provider));

const WRITE = /^\s*(?:INSERT|UPDATE|DELETE)\b/i;

/** Prisma's two ways to send a statement, through a guarded connection that leads to `inner`. */
export function guardedStatements(inner: Queryable, connection: TrackedConnection) {
  /** The adapter gives rows or their count, and the guard needs both. */
  async function send(query: Query, sql: string, wantsRows: boolean) {
    const hasNoRows = WRITE.test(sql) && !/\bRETURNING\b/i.test(sql);
    // On MySQL, a new id comes in the place of rows.
    const needsAnswer = wantsRows && (!hasNoRows || inner.provider === 'mysql');
    if (!needsAnswer && sql === query.sql) {
      const rowCount = await inner.executeRaw({ ...query, sql });
      return { rowCount, answer: { columnNames: [], columnTypes: [], rows: [] } };
    }
    const answer = await inner.queryRaw({ ...query, sql });
    const { rows, columnNames: fields, lastInsertId: insertId } = answer;
    return { answer, rows, fields, insertId, rowCount: hasNoRows ? undefined : rows.length };
  }

  const through = (query: Query, wantsRows: boolean) =>
    connection.query(query.sql, valuesOf(query, inner), (sql) => send(query, sql, wantsRows));

  return {
    async queryRaw(query: Query): Promise<ResultSet> {
      const { answer } = await through(query, true);
      // The guard has taken its columns out of the rows and the names.
      return { ...answer, columnTypes: answer.columnTypes.slice(0, answer.columnNames.length) };
    },
    executeRaw: async (query: Query): Promise<number> => (await through(query, false)).rowCount ?? 0,
  };
}
