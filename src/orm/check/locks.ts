// On PostgreSQL, writers that could break a rule together take a common advisory lock: the triggers' guards, hashed.
// They are taken just before the commit, and in one order, so they are held briefly and rarely deadlock.
import { list, Sql, sql } from '../../code/sql.js';
import { digestOf } from '../../enforce/names.js';
import { hashOf } from '../../enforce/triggers/postgres-hash.js';
import { keyGuard } from '../../enforce/triggers/walk.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import { remember } from '../../values/remember.js';
import type { WatchedRule } from '../schema/watchlist.js';
import type { GuardSession } from '../session.js';
import { affectedBy, type Due, readsOneTable } from './affected.js';
import { stenciled } from './stencils.js';

/** The first half of every lock's key: 'ocl' in ASCII. */
const LOCK_SPACE = 0x6f636c;

/** Locks that fall together only queue up needlessly, and the server has room for only a few thousand. */
const MOST_LOCKS = 1024;

const ruleLocks = new WeakMap<WatchedRule, number>();

/** Below zero, and so before those of objects. */
const lockOfRule = (watched: WatchedRule): number =>
  remember(ruleLocks, watched, () => -1 - Number.parseInt(digestOf(watched.rule.name).slice(0, 7), 16));

export const needsLocks = ({ rule }: Pick<Due, 'rule'>): boolean => !rule.isOnOneRow;

const locksEverything = ({ rule, excused }: Due) => rule.isGlobal || excused !== undefined;

const locksFor = stenciled((note, walk) =>
  [...walk.guards(), ...affectedBy(note, walk).flatMap((found) => keyGuard(note.route.rule, found))].map((guard) =>
    guard.select.toSql([sql`CAST(${hashOf(guard)} & ${MOST_LOCKS - 1} AS integer)`]),
  ),
);

const wanted = (queries: readonly Sql[]): Sql => sql`(${Sql.join(queries, sql` UNION ALL `)}) AS wanted (number)`;

export class Locks {
  /** Queries for the locks of objects and keys. What they find depends on rows that others may still change. */
  private readonly queries: Sql[];
  private readonly ofRules: Sql[];
  private readonly held = new Set<number>();

  constructor(due: readonly Due[], options: TargetOptions & { dialect: 'postgres' }) {
    const queries = due
      .filter((each) => !locksEverything(each))
      .flatMap(({ written }) => written.flatMap((note) => locksFor(note, options)));
    this.queries = [...new Map(queries.map((query) => [query.print('postgres'), query])).values()];
    this.ofRules = due.map(
      (each) => sql`(${lockOfRule(each.rule)}, ${locksEverything(each) ? sql`FALSE` : sql`TRUE`})`,
    );
  }

  /** Waits for the locks that the rows call for as they are now. */
  async take(session: GuardSession): Promise<void> {
    const ofObjects = this.queries.length > 0 ? sql` UNION SELECT number, FALSE FROM ${wanted(this.queries)}` : sql``;
    const lock = sql`CASE WHEN is_shared THEN pg_advisory_xact_lock_shared(${LOCK_SPACE}, number) ELSE pg_advisory_xact_lock(${LOCK_SPACE}, number) END`;
    const rows = await session.read(
      sql`SELECT number, CAST(${lock} AS text) AS taken FROM (VALUES ${list(this.ofRules)}${ofObjects} ORDER BY 1) AS locks (number, is_shared)`,
    );
    for (const [number] of rows) this.held.add(Number(number));
  }

  /** A query that has a row if the rows now call for a lock that is not held: they changed while this writer waited. */
  missing(): Sql | undefined {
    const held = list([...this.held].map((number) => sql`${number}`));
    // The written rows themselves are locked, and stay as they are.
    const movable = this.queries.filter((query) => !readsOneTable(query));
    return movable.length > 0 ? sql`SELECT 1 FROM ${wanted(movable)} WHERE number NOT IN (${held})` : undefined;
  }
}
