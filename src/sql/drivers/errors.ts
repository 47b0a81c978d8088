import { DIALECT_TITLES, type DialectName } from '../../code/dialects.js';
import { errorAt } from '../../diagnostics/diagnostic.js';
import { OclError } from '../../diagnostics/error.js';

interface DriverError {
  readonly message?: string;
  readonly code?: string;
  readonly errno?: number;
  readonly fatal?: boolean;
  readonly hint?: string;
  readonly severity?: string;
  readonly detail?: string;
  readonly where?: string;
}

type Wording = readonly [message: string, hint?: string];

export const causedBy = (cause: unknown, ...[message, hint]: Wording): OclError =>
  Object.assign(new OclError([errorAt(undefined, message, hint)]), { cause });

const fieldsOf = (error: unknown): DriverError =>
  typeof error === 'object' && error !== null ? error : { message: String(error) };

const BAD_LOGIN = /^(?:28...|ER_ACCESS_DENIED_(?:NO_PASSWORD_)?ERROR)$/;
const LOST = /^(?:ECONNRESET|EPIPE|ETIMEDOUT|PROTOCOL_CONNECTION_LOST|57P0[12]|08...|ER_SERVER_SHUTDOWN)$/;
const MARIADB_CONNECTION_KILLED = 1927;
const MYSQL_OUT_OF_RANGE = 1690;

function whyNotConnected({ code = '', message = code }: DriverError): Wording {
  if (code === 'ECONNREFUSED' || code === 'ENOENT') {
    return ['the connection was refused', 'check the host and the port, and that the server is running'];
  }
  if (code === 'ENOTFOUND' || code === 'EAI_AGAIN') return ['the host was not found', 'check its name'];
  if (code === 'ETIMEDOUT' || message === 'timeout expired')
    return ['it did not answer', 'check the host and the port'];
  if (/password must be a (?:non-empty )?string/.test(message)) {
    return ['it asks for a password', 'give one in the URL, or in PGPASSWORD'];
  }
  if (BAD_LOGIN.test(code)) return [message, 'check the user name and the password'];
  if (code === '3D000' || code === 'ER_BAD_DB_ERROR') return [message, 'check the name of the database'];
  return [message || code];
}

export function connectionFailure(error: unknown, dialect: DialectName, place?: string): OclError {
  if (error instanceof OclError) return error;
  const [reason, hint] = whyNotConnected(fieldsOf(error));
  return causedBy(error, `cannot connect to ${DIALECT_TITLES[dialect]}${place ? ` at ${place}` : ''}: ${reason}`, hint);
}

export function sqliteFailure(error: unknown, file: string): OclError {
  if (error instanceof OclError) return error;
  const { code, message = '' } = fieldsOf(error);
  if (code === 'SQLITE_NOTADB') return causedBy(error, `${file} is not a SQLite database`);
  if (code === 'ERR_DLOPEN_FAILED' || message.includes('bindings file')) {
    return causedBy(error, 'better-sqlite3 is not built for this Node.js', 'run: npm rebuild better-sqlite3');
  }
  return causedBy(error, `cannot open ${file}: ${message}`);
}

const isOverflow = ({ code, errno, message }: DriverError): boolean =>
  code === '22003' || code === '22008' || errno === MYSQL_OUT_OF_RANGE || message === 'integer overflow';

const isLost = ({ code = '', errno, fatal, message = '' }: DriverError): boolean =>
  fatal === true ||
  errno === MARIADB_CONNECTION_KILLED ||
  LOST.test(code) ||
  /^Connection terminated|is not queryable$/.test(message);

/** postgres_fdw passes on the codes of its own connections, as errors that the session outlives. */
const isOfForeignServer = ({ code = '', severity, where = '' }: DriverError): boolean =>
  severity === 'ERROR' && LOST.test(code) && (code === '08001' || code === '08006' || where.includes('SQL'));

/** The driver's code for the failure behind one of our errors. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof OclError ? fieldsOf(error.cause).code : undefined;

/** The driver's own error, with its codes, is kept as the `cause`. */
export function statementFailure(error: unknown, dialect: DialectName): OclError {
  if (error instanceof OclError) return error;
  const [fields, title] = [fieldsOf(error), DIALECT_TITLES[dialect]];
  if (isOverflow(fields))
    return causedBy(error, `a number is too large for the database (${title}: ${fields.message})`);
  if (isOfForeignServer(fields)) {
    const reason = [fields.message, fields.detail].flatMap((text) => text?.split('\n')[0] ?? []).join(': ');
    return causedBy(
      error,
      `${title} could not read from a foreign server: ${reason}`,
      'check that every shard is running',
    );
  }
  if (isLost(fields)) return causedBy(error, `the connection to ${title} was lost: ${fields.message}`);
  return causedBy(error, `${title} reported an error: ${fields.message}`, fields.hint);
}

export const cancelled = (cause?: unknown): OclError => causedBy(cause, 'the work on the database was cancelled');

export function timedOut(milliseconds: number): OclError {
  const limit = milliseconds < 1000 ? `${milliseconds} ms` : `${milliseconds / 1000} s`;
  return causedBy(undefined, `the database timed out after ${limit}`, 'allow a longer timeout');
}
