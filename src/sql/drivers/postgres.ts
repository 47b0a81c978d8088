import { connect } from 'node:net';
import { list, type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import type { Cell } from '../session.js';
import { allRows, CONNECT_TIMEOUT, type Connection, type Opened, type Purpose } from './connection.js';
import { connectionFailure } from './errors.js';
import { ignore, unlessAborted } from './limits.js';
import { loadDriver } from './load.js';
import { ServerConnection, type Wire } from './server-connection.js';
import { POSTGRES_SETTINGS } from './settings.js';

interface PgQuery {
  on(event: 'row', listener: (row: Cell[], result: { rows: unknown[] }) => void): void;
}

interface PgClient {
  readonly constructor: { readonly Query: new (config: object, callback: (error: unknown) => void) => PgQuery };
  readonly host: string;
  readonly port: number;
  readonly processID: number | null;
  readonly secretKey: number;
  readonly connection: { readonly stream: { pause(): void; resume(): void; destroy(): void } };
  connect(): Promise<unknown>;
  query(query: PgQuery): void;
  end(): Promise<void>;
  on(event: 'error', listener: (error: unknown) => void): void;
  off(event: 'error', listener: (error: unknown) => void): void;
}

interface PgPool {
  readonly totalCount: number;
  connect(): Promise<PgClient & { release(destroy?: boolean): void }>;
}

type Lease = { readonly client: PgClient } & Pick<Wire, 'isBorrowed' | 'release' | 'destroy'>;

const isoTimestamp = (text: string) => text.replace(/^(\S+) (?=\d)/, '$1T').replace(/\+00$/, 'Z');
const CELL_BY_TYPE_ID = new Map<number, (text: string) => string>([
  [16, (boolean) => (boolean === 't' ? '1' : '0')],
  [17, (bytes) => bytes.slice('\\x'.length)],
  [1114, isoTimestamp],
  [1184, isoTimestamp],
]);
const TYPES = { getTypeParser: (id: number) => CELL_BY_TYPE_ID.get(id) ?? String };

const CANCEL_REQUEST = 80877102;

/** The protocol's own request needs no login and no free connection, and passes through a pooler. */
function cancel({ host, port, processID, secretKey }: PgClient): Promise<void> {
  const request = Buffer.alloc(16);
  for (const [index, field] of [16, CANCEL_REQUEST, processID ?? 0, secretKey].entries()) {
    request.writeInt32BE(field, 4 * index);
  }
  return new Promise((resolve, reject) => {
    const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    socket.on('error', reject).on('close', () => resolve());
    socket.unref().resume().write(request);
  });
}

async function leaseOfUrl(url: string, signal?: AbortSignal): Promise<Lease> {
  const { Client } = loadDriver<{ Client: new (config: object) => PgClient }>('postgres');
  const client = new Client({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT,
    fallback_application_name: 'ocl-check',
  });
  client.on('error', ignore);
  const destroy = () => client.connection.stream.destroy();
  await unlessAborted(client.connect(), signal).catch((error) => {
    destroy();
    throw connectionFailure(error, 'postgres', `${client.host}:${client.port}`);
  });
  return { client, isBorrowed: false, release: () => client.end(), destroy };
}

async function leaseOfPool(pool: PgPool, signal?: AbortSignal): Promise<Lease> {
  const pending = pool.connect();
  const client = await unlessAborted(pending, signal, () => pending.then((late) => late.release(), ignore));
  return { client, isBorrowed: true, release: async () => client.release(), destroy: () => client.release(true) };
}

function leaseOfClient(client: PgClient): Lease {
  // Its queries would wait for ever.
  if (client.processID === null) fail('the pg client is not connected', 'call and await its connect() first');
  const destroy = () => void client.end().catch(ignore);
  return { client, isBorrowed: true, release: async () => {}, destroy };
}

function connectionOf({ client, isBorrowed, release, destroy }: Lease): Connection {
  const connection: ServerConnection = new ServerConnection({
    isBorrowed,
    send(text, receiver) {
      const query = new client.constructor.Query({ text, rowMode: 'array', types: TYPES }, (error) =>
        receiver.end(error),
      );
      query.on('row', (row, result) => {
        // The driver would otherwise keep every row for the callback.
        result.rows.pop();
        receiver.row(row);
      });
      client.query(query);
    },
    pause: () => client.connection.stream.pause(),
    resume: () => client.connection.stream.resume(),
    cancel: () => cancel(client),
    release() {
      client.off('error', connection.onError);
      return release();
    },
    destroy,
  });
  client.on('error', connection.onError);
  return connection;
}

const configure = (values: readonly (Cell | undefined)[], isLocal: boolean): Sql =>
  sql`SELECT ${list(
    POSTGRES_SETTINGS.map(
      ({ name }, index) => sql`set_config(${name}, ${values[index] ?? ''}, ${isLocal ? sql`true` : sql`false`})`,
    ),
  )}`;

// The two times are the same only in the first statement of a transaction.
const STATE = sql`SELECT now() <> statement_timestamp(), current_setting('server_encoding'), ${list(
  POSTGRES_SETTINGS.map(({ name }) => sql`current_setting(${name})`),
)}`;

async function prepare(connection: Connection, { isSnapshot, snapshot }: Purpose, undo: Sql[]): Promise<void> {
  const run = (statement: Sql) => allRows(connection.rows(statement.print('postgres')));
  const [[isInTransaction, encoding, ...earlier] = []] = await run(STATE);
  if (encoding !== 'UTF8') {
    const hint = "text can be compared exactly only in a database created with ENCODING 'UTF8'";
    fail(`the database's encoding is ${encoding}, not UTF-8`, hint);
  }
  const joins = isInTransaction === '1';
  const wanted = POSTGRES_SETTINGS.map(({ value }) => value);
  if (!isSnapshot) {
    undo.unshift(...(joins ? [] : [sql`ROLLBACK`]), configure(earlier, joins));
    await run(configure(wanted, joins));
  } else if (joins) {
    if (snapshot) fail('the pool gave a connection that has a transaction open');
    // Going back to the savepoint restores the settings, and saves the caller's transaction from a failed query.
    undo.unshift(sql`ROLLBACK TO SAVEPOINT ocl_check; RELEASE SAVEPOINT ocl_check`);
    await run(sql`SAVEPOINT ocl_check; SET TRANSACTION READ ONLY; ${configure(wanted, true)}`);
  } else {
    undo.unshift(sql`ROLLBACK`);
    const imported = snapshot ? sql`SET TRANSACTION SNAPSHOT ${snapshot}; ` : sql``;
    await run(sql`BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; ${imported}${configure(wanted, true)}`);
  }
}

export const givesManyConnections = (target: string | object): boolean =>
  typeof target === 'string' || 'totalCount' in target;

export async function openPostgres(target: string | object, purpose: Purpose): Promise<Opened> {
  const { signal } = purpose;
  const lease =
    typeof target === 'string'
      ? await leaseOfUrl(target, signal)
      : 'totalCount' in target
        ? await leaseOfPool(target as PgPool, signal)
        : leaseOfClient(target as PgClient);
  if (!lease.client.connection) {
    await lease.release();
    fail(
      'this kind of PostgreSQL client cannot stream',
      "pass a URL, or a Pool or a Client from 'pg' that is not native",
    );
  }
  const connection = connectionOf(lease);
  return { connection, prepare: (undo) => prepare(connection, purpose, undo) };
}
