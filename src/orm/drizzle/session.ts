import { entityKind } from 'drizzle-orm';
import { fail } from '../../diagnostics/error.js';
import { ValidationError } from '../../rules/api.js';
import { isStandIn } from './clients.js';
import type { Client, Driver } from './driver.js';
import { mysql2 } from './mysql.js';
import { nodePostgres } from './postgres.js';
import type { DrizzleDatabase } from './tables.js';

/** Drizzle has no hooks, so we rely on these private fields, which a session hands on to each of its queries. */
interface Holder {
  client: Client;
  readonly cache: object;
}

export interface Session extends Holder {
  prepareQuery(query: { sql: string; params: unknown[] }): Holder;
}

const DRIVERS = new Map([
  ['NodePgSession', nodePostgres],
  ['MySql2Session', mysql2],
]);

const USE_ENFORCE = 'use node-postgres or mysql2, or let the database check: enforce(compile(modelOf(db), rules), url)';

export const sessionOf = (db: DrizzleDatabase): Session => (db as unknown as { session: Session }).session;

const blankQuery = (session: Session) => session.prepareQuery({ sql: '', params: [] });

export function driverOf(session: Session): Driver {
  const kind = (session.constructor as { [entityKind]?: string })[entityKind] ?? 'unknown';
  const driver = DRIVERS.get(kind);
  if (!driver) {
    const isSynchronous = /^(?:BetterSQLite|SQLiteBun|SQLJs|ExpoSQLite|SQLiteDO)/.test(kind);
    const reason = isSynchronous ? 'it is synchronous, and a check has to wait' : 'there are no hooks for it';
    fail(`Drizzle's driver ${kind.replace(/Session$/, '')} cannot be guarded: ${reason}`, USE_ENFORCE);
  }
  if (typeof session.client?.query !== 'function') fail('Drizzle has no client', 'give drizzle() a pool or a URL');
  const { client, cache } = blankQuery(session);
  if (client !== session.client || !cache || cache !== session.cache) {
    fail('this version of Drizzle cannot be guarded', 'use drizzle-orm 0.45');
  }
  return driver;
}

/** By the cache of a guarded session, which marks the queries that it prepared: the stand-in for each client. */
const standIns = new WeakMap<object, Map<Client, Client>>();

const intercepted = new WeakSet<object>();

/**
 * A query that was prepared before the guard started still holds the bare client, and every query wraps what its
 * client throws. Both can be mended only in the class of queries. Those of other sessions run as they did.
 */
function interceptQueries(prototype: Record<string, unknown>): void {
  if (intercepted.has(prototype)) return;
  intercepted.add(prototype);
  for (const name of ['execute', 'all']) {
    const run = prototype[name];
    if (typeof run !== 'function') continue;
    prototype[name] = function (this: Holder, ...given: unknown[]) {
      this.client = standIns.get(this.cache)?.get(this.client) ?? this.client;
      if (!isStandIn(this.client)) return run.apply(this, given);
      return run.apply(this, given).catch((error: unknown) => {
        throw error instanceof Error && error.cause instanceof ValidationError ? error.cause : error;
      });
    };
  }
}

export function replaceClient(session: Session, standIn: Client): void {
  interceptQueries(Object.getPrototypeOf(blankQuery(session)));
  standIns.set(session.cache, (standIns.get(session.cache) ?? new Map()).set(session.client, standIn));
  session.client = standIn;
}
