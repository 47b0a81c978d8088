import { setMaxListeners } from 'node:events';
import { DIALECT_TITLES } from '../../code/dialects.js';
import { sql } from '../../code/sql.js';
import type { OclError } from '../../diagnostics/error.js';
import { codeOf } from '../drivers/errors.js';
import { type DatabaseTarget, withSnapshot } from '../drivers/index.js';
import { ignore } from '../drivers/limits.js';
import { givesManyConnections } from '../drivers/postgres.js';
import type { Session } from '../session.js';
import { SHARD_SETUP } from './shards.js';

/** Gives the results in the order of the items, whichever connections do the work. */
export type MapOnSessions = <Item, Result>(
  items: readonly Item[],
  work: (item: Item, session: Session) => Promise<Result>,
) => Promise<Result[]>;

export const oneByOne =
  (session: Session): MapOnSessions =>
  async (items, work) => {
    const results = [];
    for (const item of items) results.push(await work(item, session));
    return results;
  };

// One connection can queue behind an ALTER TABLE that waits for another, a deadlock that the server can't see. So the
// further ones keep no lock between two items, and leave an item to the first rather than wait long for one.
const IMPATIENCE = sql`SET LOCAL lock_timeout = '2s'; SAVEPOINT job`;
const UNLOCK = sql`ROLLBACK TO SAVEPOINT job`;
const LOCK_NOT_AVAILABLE = '55P03';

/** The connections of an audit, which all see the snapshot of its first. */
export class Jobs {
  private readonly stopping = new AbortController();
  private readonly ends: Promise<void>[] = [];
  private readonly free = new Set<Session>();
  /** Hands the items that are waiting to the sessions that are free. */
  private dispatch = ignore;

  constructor(
    private readonly target: DatabaseTarget,
    private readonly count: number,
    private readonly warn: (message: string, hint: string) => void,
  ) {}

  /** Opens the further connections, if the database allows any. Work begins without waiting for them. */
  async alongside(first: Session, ruleCount: number, readsShards: boolean): Promise<MapOnSessions> {
    if (this.count === 1) return oneByOne(first);
    if (first.dialect !== 'postgres') {
      const reason = `connections to ${DIALECT_TITLES[first.dialect]} can't share a snapshot`;
      this.warn(`the rules run one at a time, since ${reason}`, 'only PostgreSQL runs several jobs');
      return oneByOne(first);
    }
    if (!givesManyConnections(this.target)) {
      this.warn('the rules run one at a time, since a Client is one connection', 'pass a Pool or a URL');
      return oneByOne(first);
    }
    if (readsShards) {
      this.warn(
        'each job takes its own snapshot of each shard, so rules may see different moments',
        'pause the writers, or use one job',
      );
    }
    const snapshot = (await first.query(sql`SELECT pg_export_snapshot()`))[0]?.[0] ?? '';
    setMaxListeners(0, this.stopping.signal);
    for (let job = 1; job < Math.min(this.count, ruleCount); job++) this.ends.push(this.open(snapshot, readsShards));
    this.free.add(first);
    return (items, work) => this.map(items, work, first);
  }

  /** Cancels what is still running, and waits until every further connection is closed or given back. */
  async stop(): Promise<void> {
    this.stopping.abort();
    await Promise.all(this.ends);
  }

  private open(snapshot: string, readsShards: boolean): Promise<void> {
    const { signal } = this.stopping;
    return withSnapshot<void>(this.target, { signal, snapshot }, async (session) => {
      if (readsShards) await session.query(SHARD_SETUP);
      await session.query(IMPATIENCE);
      this.free.add(session);
      this.dispatch();
      // Only the signal ends it.
      return new Promise(ignore);
    }).catch((error: Partial<OclError>) => {
      const reason = error.diagnostics?.[0]?.message ?? error.message;
      if (!signal.aborted) this.warn(`a job did not start: ${reason}`, 'the other jobs do its work');
    });
  }

  private map<Item, Result>(
    items: readonly Item[],
    work: (item: Item, session: Session) => Promise<Result>,
    first: Session,
  ): Promise<Result[]> {
    const waiting = [...items.entries()];
    const leftToFirst: typeof waiting = [];
    const results: Result[] = [];
    let running = 0;
    const run = async ([index, item]: [number, Item], session: Session) => {
      this.free.delete(session);
      running++;
      try {
        results[index] = await work(item, session);
      } catch (error) {
        if (session === first || codeOf(error) !== LOCK_NOT_AVAILABLE) throw error;
        leftToFirst.push([index, item]);
      }
      if (session !== first) await session.query(UNLOCK);
      running--;
      this.free.add(session);
      this.dispatch();
    };
    return new Promise((resolve, reject) => {
      const giveUp = (error: unknown) => {
        this.dispatch = ignore;
        reject(error);
      };
      this.dispatch = () => {
        for (const session of [...this.free]) {
          const next = (session === first && leftToFirst.shift()) || waiting.shift();
          if (next) run(next, session).catch(giveUp);
        }
        if (running === 0) resolve(results);
      };
      this.dispatch();
    });
  }
}
