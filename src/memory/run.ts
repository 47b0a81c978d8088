import { Instant } from '../values/dates.js';
import type { Element } from '../values/value.js';
import { Recursion } from './recursion.js';
import type { State, Store } from './store/store.js';

export interface Settings {
  readonly parameters: ReadonlyMap<string, Element>;
  readonly now?: Instant;
}

/** All that stays the same while rules are evaluated over one state of the objects. */
export class Run {
  readonly parameters: ReadonlyMap<string, Element>;
  private clock?: Instant;
  private recursiveCalls?: Recursion;

  constructor(
    readonly store: Store,
    settings: Settings,
    /** What `@pre` sees, in a postcondition. */
    readonly before?: Run,
    readonly state: State = store,
  ) {
    this.parameters = settings.parameters;
    this.clock = settings.now;
  }

  get now(): Instant {
    this.clock ??= new Instant(Date.now() * 1000);
    return this.clock;
  }

  get recursion(): Recursion {
    this.recursiveCalls ??= new Recursion();
    return this.recursiveCalls;
  }
}
