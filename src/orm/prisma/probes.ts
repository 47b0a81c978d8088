import { fail } from '../../diagnostics/error.js';
import type { TrackedConnection } from '../adapter.js';
import type { Query } from './driver-adapter.js';

/** What the callback of `$transaction` is given. */
export interface TransactionClient {
  /** Through it the guard finds the connection of the transaction. */
  $executeRawUnsafe(query: string): PromiseLike<unknown>;
}

const PROBE = /^SELECT 'ocl-check probe ([\da-f-]+)'/;

/** Prisma doesn't say which transaction a client stands for, so we send a statement and see where it arrives. */
export class Probes {
  private readonly waiting = new Map<string, (connection: TrackedConnection | undefined) => void>();

  /** Undefined if the client is outside a transaction. */
  async connectionOf(client: TransactionClient): Promise<TrackedConnection | undefined> {
    if (typeof client?.$executeRawUnsafe !== 'function') {
      fail('this is not a transaction of Prisma', 'give the client that the callback of $transaction gets');
    }
    const id = crypto.randomUUID();
    const arrivals: (TrackedConnection | undefined)[] = [];
    this.waiting.set(id, (connection) => arrivals.push(connection));
    try {
      await client.$executeRawUnsafe(`SELECT 'ocl-check probe ${id}'`);
    } finally {
      this.waiting.delete(id);
    }
    if (arrivals.length === 0)
      fail("this client does not use the guard's adapter", 'make it with new PrismaClient({ adapter })');
    return arrivals[0];
  }

  /** Whether the query is a probe, which then needs no database. */
  answer({ sql }: Query, connection?: TrackedConnection): boolean {
    const report = this.waiting.size > 0 ? this.waiting.get(PROBE.exec(sql)?.[1] ?? '') : undefined;
    report?.(connection);
    return report !== undefined;
  }
}
