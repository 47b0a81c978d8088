import type { TransactionalDialect } from '../../code/dialects.js';
import type { QueryResult, Send } from '../api.js';

/** A pool or a connection of a driver. */
export interface Client {
  query(statement: unknown, values?: unknown[]): Promise<unknown>;
}

/** One call to a driver, which the guard may send with another text. */
export interface Call {
  readonly text: string;
  readonly values: readonly unknown[];
  /** `answer` is what the driver gave, which shares its rows with the rest of the result. */
  readonly send: Send<QueryResult & { readonly answer: unknown }>;
}

/** What differs between the drivers that can be guarded. */
export interface Driver {
  readonly dialect: TransactionalDialect;
  /** The methods by which Drizzle sends a statement. */
  readonly methods: readonly string[];
  /** The method by which it takes a connection from a pool. */
  readonly lend: string;
  isPool(client: Client): boolean;
  /** An object that is the same each time that a pool lends this connection. */
  identity(connection: Client): object;
  borrow(pool: Client): Promise<{ connection: Client; giveBack(): void }>;
  /** For the guard's own statements. */
  sender(client: Client): Send;
  call(connection: Client, method: string, statement: unknown, values: unknown[] | undefined): Call;
}
