// Checks what a transaction wrote. When all is well that is one query, after one for the locks on PostgreSQL.
// On MySQL the check itself locks all that it reads, so of two writers the later check meets the other's rows.
import { list, type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import { isOnWholeClass } from '../../enforce/violation.js';
import type { Violation } from '../../memory/report.js';
import { keyOfObject } from '../../sql/audit/fetch.js';
import { Output } from '../../sql/compile/output.js';
import { queryFor } from '../../sql/compile/plans.js';
import { present } from '../../sql/compile/queries.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import { Instant } from '../../values/dates.js';
import type { Instance } from '../../values/instance.js';
import { compareValues } from '../../values/order.js';
import type { Setup } from '../schema/setup.js';
import type { WatchedRule } from '../schema/watchlist.js';
import { type GuardSession, named, type Server } from '../session.js';
import type { Note } from '../track/changes.js';
import { type Due, dueFrom, violatorsAmong, walkFrom, whetherAny } from './affected.js';
import { explained } from './explain.js';
import { Locks, needsLocks } from './locks.js';
import { boundValueOf, stenciled } from './stencils.js';

/** For each rule. A refusal needs no more, and the rivals of more could be very many. */
const MOST_VIOLATIONS = 100;

type Options = TargetOptions & Pick<Server, 'dialect'>;

const doubtsFor = stenciled((note, walk) => violatorsAmong(note, walk).map(({ select }) => select.toSql([sql`1`])));

export class Checker {
  constructor(
    private readonly setup: Setup,
    private readonly session: GuardSession,
  ) {}

  private optionsWith({ standInFor, locksRows }: Pick<TargetOptions, 'standInFor' | 'locksRows'> = {}): Options {
    const { catalog, parameters, hasFunctions, scope } = this.setup.options;
    const now = new Instant(Date.now() * 1000);
    return { dialect: this.session.dialect, catalog, parameters, hasFunctions, scope, now, standInFor, locksRows };
  }

  private async violatorsInAll({ rule, checks }: WatchedRule, options: Options): Promise<Instance[]> {
    const found: Instance[][] = [];
    for (const check of checks) {
      const query = queryFor(check, rule, { ...options, scope: 'all' });
      const rows = await this.session.query(query.sql);
      if (query.kind !== 'whole') found.push(rows.map((cells) => query.read(cells).subject));
    }
    return found.flat();
  }

  private async violatorsNear({ written }: Due, options: Options): Promise<Instance[]> {
    const found: Instance[][] = [];
    for (const { select, value } of written.flatMap((note) => violatorsAmong(note, walkFrom(note, options)))) {
      const output = new Output(select.target);
      const read = present(value, output);
      found.push((await this.session.query(select.toSql(output.columns))).map(read));
    }
    return found.flat();
  }

  /** The objects that break a rule now, less those that the noted writes can have made do so. */
  async oldViolators(rule: WatchedRule, notes: readonly Note[]): Promise<Set<string>> {
    if (isOnWholeClass(rule)) return new Set();
    const options = this.optionsWith();
    const keys = new Set((await this.violatorsInAll(rule, options)).map(keyOfObject));
    const due = keys.size > 0 ? dueFrom(notes).find((each) => each.rule === rule) : undefined;
    for (const object of due ? await this.violatorsNear(due, options) : []) keys.delete(keyOfObject(object));
    return keys;
  }

  private doubtsAbout({ rule, written, excused }: Due, options: Options): Sql[] {
    if (excused && isOnWholeClass(rule)) return rule.checks.map((check) => queryFor(check, rule.rule, options).sql);
    return written.flatMap((note) => doubtsFor(note, options));
  }

  private refuseOtherIsolation(level: string | null | undefined, [{ rule }]: readonly [Due, ...Due[]]): void {
    const { isolation } = this.setup;
    if (level === isolation || (level === 'read uncommitted' && isolation === 'read committed')) return;
    fail(
      `${rule.rule.name} can't be kept from concurrent writers in a transaction at ${level?.toUpperCase()}, as the guard is set up for ${isolation.toUpperCase()}`,
      "run all writers at the level that the guard's option isolation names; or install the rule with enforce, which holds at any level, and leave it out with the option only",
    );
  }

  /** Which of the rules have a violation near what was written. */
  private async suspects(due: readonly Due[], options: Options, isForCommit: boolean): Promise<Set<Due>> {
    const [first, ...more] = isForCommit && options.dialect === 'postgres' ? due.filter(needsLocks) : [];
    const locked = first && ([first, ...more] as const);
    const locks =
      locked && this.setup.isolation === 'read committed'
        ? new Locks(locked, { ...options, dialect: 'postgres' })
        : undefined;
    const doubts = due.flatMap((each) => this.doubtsAbout(each, options).map((query) => ({ due: each, query })));
    if (doubts.length === 0 && !locked) return new Set();
    for (;;) {
      await locks?.take(this.session);
      const missing = locks?.missing();
      const columns = [
        locked ? sql`current_setting('transaction_isolation')` : sql`0`,
        missing ? whetherAny(missing) : sql`0`,
        ...doubts.map(({ query }) => whetherAny(query)),
      ];
      const query = sql`SELECT ${list(named(columns))}`;
      const [[level, lacksLocks, ...answers] = []] = await (options.dialect === 'sqlite'
        ? this.session.readBinding(query, boundValueOf)
        : this.session.read(query));
      if (locked) this.refuseOtherIsolation(level, locked);
      if (answers.length !== doubts.length)
        fail("the guard's `send` gave no row for a query", 'return { rows } from it');
      if (lacksLocks === '0')
        return new Set(doubts.filter((_, index) => answers[index] !== '0').map((doubt) => doubt.due));
    }
  }

  private async violationsOf(due: Due, isSuspect: boolean, options: Options): Promise<Violation[]> {
    const { rule, excused } = due;
    if (isOnWholeClass(rule)) return isSuspect ? explained(rule, [], this.session, options) : [];
    const near = isSuspect ? await this.violatorsNear(due, options) : [];
    const anywhere = excused
      ? (await this.violatorsInAll(rule, options)).filter((object) => !excused.has(keyOfObject(object)))
      : [];
    const objects = [...new Map([...near, ...anywhere].map((object) => [keyOfObject(object), object])).values()];
    return objects.length > 0
      ? explained(rule, objects.sort(compareValues).slice(0, MOST_VIOLATIONS), this.session, options)
      : [];
  }

  /**
   * The violations that the noted writes have a part in, in the order of the rules.
   * @param standInFor For a state that is not stored. Nothing is locked then.
   */
  async violations(notes: readonly Note[], standInFor?: TargetOptions['standInFor']): Promise<Violation[]> {
    const { rules } = this.setup;
    const options = this.optionsWith({ standInFor, locksRows: !standInFor && this.session.dialect === 'mysql' });
    const due = dueFrom(notes).sort((one, other) => rules.indexOf(one.rule) - rules.indexOf(other.rule));
    const suspects = await this.suspects(due, options, !standInFor);
    const found: Violation[][] = [];
    for (const each of due) found.push(await this.violationsOf(each, suspects.has(each), options));
    return found.flat();
  }
}
