import { remember } from '../../values/remember.js';
import type { Violation } from '../report.js';
import { storedUnder } from '../store/scalars.js';
import { labelPropertyOf } from '../violations.js';
import type { Entry } from './entry.js';
import type { Journal } from './journal.js';

/** A violation among watched objects. */
export interface WatchedViolation extends Violation {
  /** The object at fault, as it was last reported. Absent when no one object is. */
  readonly object?: object;
}

/** What a change does to the violations. A violation stays the same one as long as its rule and its object do. */
export interface WatchDifference {
  /** Those that were not there before the change. */
  readonly appeared: readonly WatchedViolation[];
  /** As they were before the change. */
  readonly disappeared: readonly WatchedViolation[];
  /** Those that stay, but now with another message or other details. */
  readonly updated: readonly WatchedViolation[];
}

/** Null stands for a class as a whole. */
type Subject = Entry | null;
type Section = Map<Subject, WatchedViolation>;

const bySubject = ([a]: [Subject, unknown], [b]: [Subject, unknown]) => (a?.serial ?? 0) - (b?.serial ?? 0);

const detailsOf = ({ object: _, ...details }: WatchedViolation) => JSON.stringify(details);

const areAlike = (a: WatchedViolation, b: WatchedViolation) => a.object === b.object && detailsOf(a) === detailsOf(b);

const nameOf = (violation: Violation) => JSON.stringify([violation.class, violation.id]);

function labelIn({ modelClass, record }: Entry): string | undefined {
  const property = labelPropertyOf(modelClass);
  const label = property && storedUnder(record, property.key);
  return (typeof label === 'string' && label) || undefined;
}

/** The current violations, by rule and object. */
export class Ledger {
  private readonly sections = new Map<string, Section>();
  private before = new Map<string, Map<Subject, WatchedViolation | undefined>>();
  private readonly state: { list?: readonly WatchedViolation[]; errors: number } = { errors: 0 };
  private readonly ranks: ReadonlyMap<string, number>;

  constructor(
    private readonly journal: Journal,
    ruleNames: readonly string[],
  ) {
    this.ranks = new Map(ruleNames.map((name, rank) => [name, rank]));
  }

  get ok(): boolean {
    return this.state.errors === 0;
  }

  /** Faults of structure come first, as in a report. */
  private inOrder<Value>(byRule: ReadonlyMap<string, Value>): [string, Value][] {
    const rankOf = (name: string) => this.ranks.get(name) ?? -1;
    return [...byRule].sort(([a], [b]) => rankOf(a) - rankOf(b) || (a < b ? -1 : 1));
  }

  get violations(): readonly WatchedViolation[] {
    this.state.list ??= Object.freeze(
      this.inOrder(this.sections).flatMap(([, section]) => [...section].sort(bySubject).map(([, each]) => each)),
    );
    return this.state.list;
  }

  of(rule: string): ReadonlyMap<Subject, WatchedViolation> {
    return remember(this.sections, rule, () => new Map());
  }

  brokenRules(): string[] {
    return [...this.sections].filter(([, { size }]) => size > 0).map(([rule]) => rule);
  }

  /** Undefined says that the object does not break the rule. */
  set(rule: string, subject: Subject, found: Violation | undefined): void {
    const section = remember(this.sections, rule, () => new Map());
    const old = section.get(subject);
    const violation = found && subject ? { ...found, object: subject.object } : found;
    if (old && violation ? areAlike(old, violation) : old === violation) return;
    const before = remember(this.before, rule, () => new Map());
    if (!before.has(subject)) before.set(subject, old);
    const { journal, state } = this;
    journal.put(section, subject, violation);
    journal.set(
      state,
      'errors',
      state.errors + Number(violation?.severity === 'error') - Number(old?.severity === 'error'),
    );
    journal.set(state, 'list', undefined);
  }

  /** Brings what an object's violations say about the object itself up to date. */
  refresh(entry: Entry): void {
    const label = labelIn(entry);
    for (const [rule, section] of this.sections) {
      const violation = section.get(entry);
      if (!violation || (violation.object === entry.object && violation.label === label)) continue;
      const { label: _, ...unlabelled } = violation;
      this.set(rule, entry, label === undefined ? unlabelled : { ...violation, label });
    }
  }

  /** Starts a change. */
  open(): void {
    this.before = new Map();
  }

  /** What has happened since `open`. */
  difference(): WatchDifference {
    const difference: Record<keyof WatchDifference, WatchedViolation[]> = {
      appeared: [],
      disappeared: [],
      updated: [],
    };
    for (const [rule, before] of this.inOrder(this.before)) {
      const gone = new Map<string, WatchedViolation[]>();
      const come: WatchedViolation[] = [];
      for (const [subject, old] of [...before].sort(bySubject)) {
        const now = this.of(rule).get(subject);
        if (old && now && nameOf(old) === nameOf(now)) {
          if (!areAlike(old, now)) difference.updated.push(now);
          continue;
        }
        if (old) remember(gone, nameOf(old), () => []).push(old);
        if (now) come.push(now);
      }
      // An object may have gone and another have come with its id.
      for (const now of come) {
        const old = gone.get(nameOf(now))?.pop();
        if (!old) difference.appeared.push(now);
        else if (!areAlike(old, now)) difference.updated.push(now);
      }
      for (const old of [...gone.values()].flat()) difference.disappeared.push(old);
    }
    this.open();
    return difference;
  }
}
