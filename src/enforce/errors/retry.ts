import { setTimeout } from 'node:timers/promises';
import { fail } from '../../diagnostics/error.js';
import { errorsWithin, textsIn } from './wrapped.js';

/** Options of `retryTransaction`. */
export interface RetryOptions {
  /** How often to try in all. By default 10. */
  readonly attempts?: number;
  /** Ends the waiting between attempts. */
  readonly signal?: AbortSignal;
}

/** P2034 is Prisma's code for all of them. 1020 is MariaDB's serialization failure, under `innodb_snapshot_isolation`. */
const CONFLICT = /^(?:40001|40P01|1213|1020|ER_LOCK_DEADLOCK|ER_CHECKREAD|SQLITE_BUSY(?:_\w+)?|P2034)$/;

const isConflict = (thrown: unknown): boolean =>
  errorsWithin(thrown).some((error) =>
    [...textsIn(error, 'code', 'sqlState', 'originalCode'), String(error.errno)].some((code) => CONFLICT.test(code)),
  );

const WAIT = { first: 10, longest: 1000 };

/**
 * Runs a transaction, and runs it again after a random wait when it loses a deadlock, fails to serialize or finds
 * SQLite busy. The callback must open the transaction and end it, with a rollback on failure. Any other error is
 * thrown at once, and the last conflict when the attempts run out.
 */
export async function retryTransaction<Result>(
  transaction: (attempt: number) => Result | PromiseLike<Result>,
  { attempts = 10, signal }: RetryOptions = {},
): Promise<Result> {
  if (!Number.isSafeInteger(attempts) || attempts < 1) fail('the option attempts must be a whole number from 1 up');
  for (let attempt = 1; ; attempt++) {
    signal?.throwIfAborted();
    try {
      return await transaction(attempt);
    } catch (error) {
      if (attempt === attempts || !isConflict(error)) throw error;
    }
    await setTimeout(Math.random() * Math.min(WAIT.longest, WAIT.first * 2 ** (attempt - 1)), undefined, { signal });
  }
}
