import type { Collection } from '../values/collection.js';
import { Instant } from '../values/dates.js';
import { Interner } from '../values/interner.js';
import { remember } from '../values/remember.js';
import type { Element } from '../values/value.js';
import { Recursion } from './recursion.js';
import { WORTH_KEEPING } from './store/links.js';
import type { State, Store } from './store/store.js';

export interface Settings {
  readonly parameters: ReadonlyMap<string, Element>;
  readonly now?: Instant;
}

/** All that stays the same while rules are evaluated over one state of the objects. */
export class Run {
  readonly parameters: ReadonlyMap<string, Element>;
  /** What the interpreter has worked out for the slots of a plan. */
  readonly interpreted = new Map<object, unknown>();
  /** The same for generated code, whose values have another form. */
  readonly generated = new Map<object, unknown>();
  private clock?: Instant;
  private calls?: Recursion;
  private keys?: Interner;
  private collections?: Map<string, WeakMap<object, Collection>>;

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
    this.calls ??= new Recursion();
    return this.calls;
  }

  get interner(): Interner {
    this.keys ??= new Interner();
    return this.keys;
  }

  /** The Collection for an array. That of a large one is made once for each `form` that it is wanted in. */
  boxed(array: readonly unknown[], make: () => Collection, form: string): Collection {
    if (array.length < WORTH_KEEPING) return make();
    this.collections ??= new Map();
    return remember(
      remember(this.collections, form, () => new WeakMap()),
      array,
      make,
    );
  }
}
