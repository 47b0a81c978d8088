import type { DialectName } from '../code/dialects.js';
import type { Sql } from '../code/sql.js';

/**
 * A value as text, with no digit lost: a double in a form that reads back as itself, a Boolean as `1` or `0`, a date
 * or a timestamp in ISO form, and bytes in hexadecimal.
 */
export type Cell = string | null;

/** One connection, inside one transaction. */
export interface Session {
  readonly dialect: DialectName;
  /** Whether the functions that SQLite lacks have been registered on it: `ocl_lower`, `ocl_upper` and `ocl_matches`. */
  readonly hasFunctions: boolean;
  query(statement: Sql): Promise<Cell[][]>;
  /** The rows in batches, as they come. No other statement may be sent until they have all been taken. */
  stream(statement: Sql): AsyncIterable<Cell[][]>;
}
