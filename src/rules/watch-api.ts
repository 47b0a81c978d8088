import type { Id } from '../memory/report.js';
import type { WatchDifference, WatchedViolation } from '../memory/watch/ledger.js';
import type { CheckOptions, Objects, RunOptions } from './api.js';

export type { WatchDifference, WatchedViolation };

/** Options of `watch`. Without `now`, the clock is read once, when watching starts. */
export type WatchOptions = Omit<CheckOptions, 'structure'>;

/** Changes that are judged together. `parameters` and `now` take the place of earlier values. */
export interface WatchChanges extends RunOptions {
  /** Objects that are new. */
  readonly added?: Objects;
  /** Objects that were changed in place, and new objects that replace those with their ids. */
  readonly changed?: Objects;
  /** Objects, or their ids. */
  readonly removed?: { readonly [className: string]: Iterable<object | Id | bigint> | undefined };
}

/** Keeps the violations among objects up to date as it is told of changes. It never changes an object. */
export interface Watcher {
  /** The current violations. It is the same array until one of them changes. */
  readonly violations: readonly WatchedViolation[];
  /** True unless there is a violation whose severity is `error`. */
  readonly ok: boolean;
  /** Tells it of a new object. */
  add(className: string, object: object): WatchDifference;
  /** Tells it that an object was changed in place, or that this one replaces the one with its id. */
  change(className: string, object: object): WatchDifference;
  /** Tells it that an object is gone. References to it dangle from then on. */
  remove(className: string, objectOrId: object | Id | bigint): WatchDifference;
  /** Tells it of several changes at once. If this throws, none of them has been taken in. */
  apply(changes: WatchChanges): WatchDifference;
  /** What `apply` would return. The watcher stays as it is. */
  preview(changes: WatchChanges): WatchDifference;
}
