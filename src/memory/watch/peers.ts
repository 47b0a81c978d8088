import type { DisjointCheck, Grouping } from '../../plan/checks.js';
import type { Expression } from '../../typecheck/tree.js';
import type { Instance } from '../../values/instance.js';
import { remember } from '../../values/remember.js';
import { type Element, invalid } from '../../values/value.js';
import type { Evaluator } from '../engine.js';
import { startsBefore } from '../overlaps.js';
import type { Run } from '../run.js';
import { MOST_RELATED } from '../violations.js';
import { Buckets, IN_DOUBT, type Key, keyFor } from './buckets.js';
import type { Entry } from './entry.js';
import type { Journal } from './journal.js';
import { type Booking, inserted, overlapping, type Tree, without } from './ranges.js';

/** Keeps track of which objects are judged together. */
export interface Peers {
  /** Whether that can't be told now, so that all must be judged. */
  readonly areInDoubt: boolean;
  /** Files an object anew, or without `self` takes it out. Those whose verdict that may change are added to `judged`. */
  refile(entry: Entry, self: Instance | undefined, run: Run, judged?: Set<Entry>): void;
  /** The others that it takes to judge these. */
  witnessesFor(judged: ReadonlySet<Entry>): Entry[];
}

type Prepare = (expression: Expression) => Evaluator;
type KeyReader = (self: Instance, run: Run) => Key | undefined;

/** When strict, an invalid key, or a `where` that is neither true nor false, leaves an object in doubt. */
function keyReader({ keys, where, nullsEqual }: Grouping, prepare: Prepare, isStrict: boolean): KeyReader {
  const admits = where && prepare(where);
  const parts = keys.map(prepare);
  return (self, run) => {
    const admitted = admits ? admits(run, self) : true;
    if (admitted !== true) return isStrict && admitted !== false ? IN_DOUBT : undefined;
    const values = parts.map((part) => part(run, self)).map((value) => (value === invalid && !isStrict ? null : value));
    return nullsEqual || !values.includes(null) ? keyFor(values) : undefined;
  };
}

export class KeyPeers implements Peers {
  private readonly groups: Buckets;
  private readonly identities: Buckets;
  private readonly readKey: KeyReader;
  private readonly readIdentity?: Evaluator;
  /** The keys whose members are in each set of judged objects already. */
  private readonly taken = new WeakMap<Set<Entry>, Set<Key | undefined>>();

  /** `identity` is what the rule tells objects apart by. Groups settle the rule only while that is unique. */
  constructor(grouping: Grouping, prepare: Prepare, journal: Journal, isStrict: boolean, identity?: Expression) {
    this.groups = new Buckets(journal);
    this.identities = new Buckets(journal);
    this.readKey = keyReader(grouping, prepare, isStrict);
    this.readIdentity = identity && prepare(identity);
  }

  get areInDoubt(): boolean {
    return this.groups.hasDoubt || this.identities.hasDoubt || this.identities.hasSharedKey;
  }

  refile(entry: Entry, self: Instance | undefined, run: Run, judged?: Set<Entry>): void {
    if (this.readIdentity) this.identities.move(entry, self && keyFor([this.readIdentity(run, self)]));
    const key = self && this.readKey(self, run);
    const old = this.groups.move(entry, key);
    if (!judged) return;
    const taken = remember(this.taken, judged, () => new Set());
    for (const each of [old, key])
      if (taken.size < taken.add(each).size) for (const member of this.groups.withKey(each)) judged.add(member);
  }

  witnessesFor(): Entry[] {
    return [];
  }
}

export class RangePeers implements Peers {
  readonly areInDoubt = false;
  private readonly bookings = new Map<Entry, Booking & { readonly key: Key }>();
  private readonly trees = new Map<Key, Tree>();
  private readonly readKey: KeyReader;
  private readonly bounds: readonly Evaluator[];

  constructor(
    check: DisjointCheck,
    prepare: Prepare,
    private readonly journal: Journal,
  ) {
    this.readKey = keyReader(check, prepare, false);
    this.bounds = [check.start, check.end].map(prepare);
  }

  private bookingOf(entry: Entry, self: Instance, run: Run) {
    const key = this.readKey(self, run);
    if (key === undefined) return undefined;
    const [start = null, end = null] = this.bounds
      .map((bound) => bound(run, self))
      .map((value): Element => (value === invalid ? null : value));
    return startsBefore(start, end) ? { entry, key, start, end } : undefined;
  }

  refile(entry: Entry, self: Instance | undefined, run: Run, judged?: Set<Entry>): void {
    const { journal, trees } = this;
    const [old, booking] = [this.bookings.get(entry), self && this.bookingOf(entry, self, run)];
    if (old) journal.put(trees, old.key, without(trees.get(old.key), old));
    if (booking) journal.put(trees, booking.key, inserted(trees.get(booking.key), booking));
    journal.put(this.bookings, entry, booking);
    for (const each of judged ? [old, booking] : [])
      if (each) for (const other of overlapping(trees.get(each.key), each)) judged?.add(other);
  }

  witnessesFor(judged: ReadonlySet<Entry>): Entry[] {
    return [...judged].flatMap((entry) => {
      const booking = this.bookings.get(entry);
      return booking ? overlapping(this.trees.get(booking.key), booking, MOST_RELATED + 1) : [];
    });
  }
}
