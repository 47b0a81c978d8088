import type { Severity } from '../diagnostics/diagnostic.js';

/** A number where that is exact, else a string; an array for a composite key. Without an id, the position from 0. */
export type Id = number | string | readonly (number | string)[];

/** What a rule came to instead of true, or `structure` for a value that does not fit the model. */
export type Outcome = 'false' | 'null' | 'invalid' | 'structure';

/** Names an object without holding it. */
export interface ObjectReference {
  /** The name of the object's class. */
  readonly class: string;
  /** What identifies it in that class. */
  readonly id: Id;
}

/** One object that breaks one rule. */
export interface Violation {
  /** `Context::Name`, or `Class.property` for a fault of structure. */
  readonly rule: string;
  /** The class of the object at fault. */
  readonly class: string;
  /** Null when no one object is at fault. */
  readonly id: Id | null;
  /** The object's name or title, where it has one. */
  readonly label?: string;
  /** Where the object stands, if it was read from a file. Lines count from 1. */
  readonly location?: { readonly file: string; readonly line: number };
  /** What the rule came to for this object. */
  readonly outcome: Outcome;
  /** `warning` if the rule is marked `@warning`. */
  readonly severity: Severity;
  /** The rule's own message, or else the reason. */
  readonly message: string;
  /** Why the object failed, with the values that matter. */
  readonly reason: string;
  /** The properties involved, as paths from the object. */
  readonly paths: readonly string[];
  /** Up to ten other objects that take part: the rest of a duplicate group, or the element that broke a `forAll`. */
  readonly related: readonly ObjectReference[];
  /** Set on objects that share a key. Within a rule, the members of a group have the same `index`. */
  readonly group?: { readonly index: number; readonly size: number; readonly key: string };
}

/** How one rule fared. */
export interface RuleResult {
  /** `Context::Name`, or `Class.property` for a rule of structure. */
  readonly name: string;
  /** How many objects the rule met. */
  readonly checked: number;
  /** How many violations it has. */
  readonly violations: number;
}

/** What a check found. It is plain data, as `--format json` prints it. */
export interface Report {
  /** True unless there is a violation whose severity is `error`. */
  readonly ok: boolean;
  /** Each rule that ran, after each built-in rule of structure that was broken. */
  readonly rules: readonly RuleResult[];
  /** All that was found, warnings included. */
  readonly violations: readonly Violation[];
}
