import { list, NULL, Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import type { Cell } from '../session.js';
import { allRows, CONNECT_TIMEOUT, type Connection, type Opened, type Purpose } from './connection.js';
import { connectionFailure } from './errors.js';
import { ignore, unlessAborted } from './limits.js';
import { loadDriver } from './load.js';
import { cellReader, type MysqlField } from './mysql-cells.js';
import { ServerConnection, type Wire } from './server-connection.js';
import { assignments, MARIADB_ONLY, MYSQL_ENCODING, MYSQL_ONLY, MYSQL_SHARED } from './settings.js';
import { hasMethod } from './target.js';

type Callback<T> = (error: unknown, result: T) => void;

interface MysqlQuery {
  on(event: 'fields', listener: (fields?: MysqlField[]) => void): void;
  on(event: 'result', listener: (row: (Buffer | null)[] | object) => void): void;
  on(event: 'error' | 'end', listener: (error?: unknown) => void): void;
}

/** The callback flavour, which the promise flavour wraps. */
interface MysqlClient {
  readonly threadId: number;
  readonly config: Readonly<Record<string, unknown>>;
  readonly stream: { destroy(): void };
  connect(callback: Callback<unknown>): void;
  query(options: object): MysqlQuery;
  query<T>(text: string, callback: Callback<T>): void;
  pause(): void;
  resume(): void;
  end(callback: () => void): void;
  destroy(): void;
  on(event: 'error', listener: (error: unknown) => void): void;
  off(event: 'error', listener: (error: unknown) => void): void;
}

interface MysqlPool {
  getConnection(callback: Callback<MysqlClient & { release(): void }>): void;
}

type Lease = { readonly client: MysqlClient } & Pick<Wire, 'isBorrowed' | 'release'>;

const promised = <T>(start: (callback: Callback<T>) => void) =>
  new Promise<T>((resolve, reject) => start((error, result) => (error ? reject(error) : resolve(result))));

function createClient(config: object): MysqlClient {
  const driver = loadDriver<{ createConnection(config: object): MysqlClient }>('mysql');
  const client = driver.createConnection({ connectTimeout: CONNECT_TIMEOUT, ...config });
  client.on('error', ignore);
  return client;
}

function destroy(client: MysqlClient): void {
  client.destroy();
  // That only half closes the socket, which an unresponsive server would keep open.
  client.stream.destroy();
}

const LOGIN = ['host', 'port', 'socketPath', 'user', 'password', 'passwordSha1', 'ssl', 'authPlugins'];

async function cancel({ config, threadId }: MysqlClient): Promise<void> {
  const other = createClient(Object.fromEntries(LOGIN.map((key) => [key, config[key]])));
  try {
    await promised((done) => other.query(sql`KILL QUERY ${threadId}`.print('mysql'), done));
  } finally {
    other.end(ignore);
  }
}

async function leaseOfUrl(uri: string, signal?: AbortSignal): Promise<Lease> {
  const client = createClient({ uri, charset: 'UTF8MB4_GENERAL_CI' });
  const { host, port, socketPath } = client.config;
  const connecting = promised((done) => client.connect(done));
  await unlessAborted(connecting, signal).catch((error) => {
    destroy(client);
    throw connectionFailure(error, 'mysql', String(socketPath ?? `${host}:${port}`));
  });
  return { client, isBorrowed: false, release: () => new Promise((resolve) => client.end(() => resolve())) };
}

async function leaseOf(given: object, signal?: AbortSignal): Promise<Lease> {
  const isPool = hasMethod(given, 'getConnection');
  const unwrapped: unknown = Reflect.get(given, isPool ? 'pool' : 'connection') ?? given;
  if (!hasMethod(unwrapped, 'promise')) {
    fail('this MySQL client is not from mysql2', "pass a URL, or a pool or a connection from 'mysql2'");
  }
  if (!isPool) return { client: unwrapped as MysqlClient, isBorrowed: true, release: async () => {} };
  const pending = promised<MysqlClient & { release(): void }>((done) => (unwrapped as MysqlPool).getConnection(done));
  const client = await unlessAborted(pending, signal, () => pending.then((late) => late.release(), ignore));
  return { client, isBorrowed: true, release: async () => client.release() };
}

/** Overrides whatever the user's connection is set to do with rows. */
const RAW_ROWS = {
  rowsAsArray: true,
  nestTables: false,
  namedPlaceholders: false,
  typeCast: (field: { buffer(): Buffer | null }) => field.buffer(),
};

function connectionOf({ client, isBorrowed, release }: Lease): Connection {
  const connection: ServerConnection = new ServerConnection({
    isBorrowed,
    send(text, receiver) {
      const query = client.query({ sql: text, ...RAW_ROWS });
      let readers: ReturnType<typeof cellReader>[] = [];
      query.on('fields', (fields = []) => {
        readers = fields.map(cellReader);
      });
      query.on('result', (row) => {
        if (Array.isArray(row)) receiver.row(readers.map((read, index) => row[index] && read(row[index])));
      });
      query.on('error', (error) => receiver.end(error));
      query.on('end', () => receiver.end());
    },
    pause: () => client.pause(),
    resume: () => client.resume(),
    cancel: () => cancel(client),
    release() {
      client.off('error', connection.onError);
      return release();
    },
    destroy: () => destroy(client),
  });
  client.on('error', connection.onError);
  return connection;
}

const IN_TRANSACTION = 1;

async function isInTransaction(client: MysqlClient): Promise<boolean> {
  const { serverStatus } = await promised<{ serverStatus: number }>((done) => client.query('DO 0', done));
  return (serverStatus & IN_TRANSACTION) !== 0;
}

const literalOf = (value: Cell): Sql =>
  value === null ? NULL : /^\d+$/.test(value) ? Sql.numeral(value) : sql`${value}`;

async function prepare(connection: Connection, client: MysqlClient, isSnapshot: boolean, undo: Sql[]): Promise<void> {
  const run = (statement: Sql) => allRows(connection.rows(statement.print('mysql')));
  // The LIMIT overrides `sql_select_limit`.
  const [[version] = []] = await run(sql`SELECT VERSION() LIMIT 1`);
  const settings = [...MYSQL_ENCODING, ...MYSQL_SHARED, ...(version?.includes('MariaDB') ? MARIADB_ONLY : MYSQL_ONLY)];
  const joins = connection.isBorrowed && (await isInTransaction(client));
  if (connection.isBorrowed) {
    const names = settings.map(({ name, saved = name }) => saved);
    const [earlier = []] = await run(sql`SELECT ${list(names.map((name) => sql`@@session.${name}`))} LIMIT 1`);
    undo.unshift(
      sql`SET ${assignments(names.map((name, index) => ({ name, value: literalOf(earlier[index] ?? null) })))}`,
    );
  }
  await run(sql`SET ${assignments(settings)}`);
  if (joins) return;
  undo.unshift(sql`ROLLBACK AND NO CHAIN NO RELEASE`);
  if (!isSnapshot) return;
  await run(sql`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ`);
  await run(sql`START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY`);
}

export async function openMysql(target: string | object, { isSnapshot, signal }: Purpose): Promise<Opened> {
  const lease = await (typeof target === 'string' ? leaseOfUrl(target, signal) : leaseOf(target, signal));
  const connection = connectionOf(lease);
  return { connection, prepare: (undo) => prepare(connection, lease.client, isSnapshot, undo) };
}
