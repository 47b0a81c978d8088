import type { Diagnostic, Severity } from '../diagnostics/diagnostic.js';
import type { Limits } from '../diagnostics/limits.js';
import type { Id, Report, Violation } from '../memory/report.js';
import type { StandardSchema } from './standard-schema.js';
import type { Watcher, WatchOptions } from './watch-api.js';

/** Objects by the name of their class. They are read in place and never changed. */
export type Objects = { readonly [className: string]: Iterable<object> | undefined };

/** Rules text with the file name that messages should use. */
export interface RulesFile {
  /** The name to show in messages. Nothing is read from it. */
  readonly file: string;
  /** The rules, in OCL. */
  readonly text: string;
}

/** OCL text, a file of it, what a builder returns, or a list of those. */
export type RulesInput = string | RulesFile | readonly RulesInput[];

/** Options of `compile`. */
export interface CompileOptions {
  /** Variables that rules may use, each with its type: `{ limit: 'Integer' }`. */
  readonly parameters?: Readonly<Record<string, string>>;
  /** Reads an imported `.ocl` file; `importer` names the file that asks. Files with one name are read once. */
  readonly readImport?: (target: string, importer: string) => RulesFile;
  /** Bounds on the size of these rules and on what they may build and do. */
  readonly limits?: Limits;
}

/** What can differ from one run of the same rules to the next. */
export interface RunOptions {
  /** The values of the parameters that `compile` declared. */
  readonly parameters?: Readonly<Record<string, unknown>>;
  /** What `DateTime.now()` and `Date.today()` give. By default the clock is read once in a run. */
  readonly now?: Date;
}

/** Options of `check`. */
export interface CheckOptions extends RunOptions {
  /** Runs only the rules whose full name it accepts. */
  readonly only?: (ruleName: string) => boolean;
  /** Where to look for faults of structure: in the values that rules read (the default), or in all, as for a file. */
  readonly structure?: 'read' | 'all';
}

/** Options of `validate`, `assert` and `schema`. */
export interface ValidateOptions extends RunOptions {
  /** The stored objects. One with the same id as the validated object is taken to be its older self. */
  readonly among?: Objects;
}

/** Options of `evaluate`. */
export interface EvaluateOptions extends ValidateOptions {
  /** The class of `self`. */
  readonly class?: string;
  /** The object that `self` stands for. */
  readonly self?: object;
}

/** Options of `checkCall`. */
export interface CallOptions extends ValidateOptions {
  /** The operation's arguments, in the order of its declaration. */
  readonly arguments?: readonly unknown[];
}

/** A compiled rule. */
export interface RuleInfo {
  /** `Context::Name`. */
  readonly name: string;
  /** The class of its context. The rule applies to subclasses too. */
  readonly class: string;
  /** The word that starts the clause. */
  readonly kind: 'inv' | 'check' | 'unique' | 'distinct' | 'disjoint';
  /** `warning` if the clause is marked `@warning`. */
  readonly severity: Severity;
  /** The name of the text that holds the clause. */
  readonly file: string;
  /** Where the clause starts, counting from 1. */
  readonly line: number;
  /** The clause as it was written. */
  readonly source: string;
}

/** Rules that have been parsed and type-checked against a model. */
export interface RuleSet {
  /** Each rule, with its source. */
  readonly rules: readonly RuleInfo[];
  /** Likely mistakes in the rules. */
  readonly warnings: readonly Diagnostic[];
  /** Checks every object against every rule. */
  check(objects: Objects, options?: CheckOptions): Report;
  /** Checks one object: the structure of all its properties, and the rules of its class. */
  validate(className: string, object: object, options?: ValidateOptions): Report;
  /** Like `validate`, but throws a `ValidationError` unless the object is fine. */
  assert(className: string, object: object, options?: ValidateOptions): void;
  /** Checks the objects, and then rechecks only what each change that it is told of can affect. */
  watch(objects: Objects, options?: WatchOptions): Watcher;
  /** The value of an expression, as plain JavaScript. */
  evaluate(expression: string, options?: EvaluateOptions): unknown;
  /** `validate` as a Standard Schema, which form and RPC libraries accept. */
  schema<Value extends object = Record<string, unknown>>(
    className: string,
    options?: ValidateOptions,
  ): StandardSchema<Value>;
  /**
   * Runs `call` between the `pre:` and `post:` conditions of an operation, named as `Class::operation`, and returns
   * its result. A condition that does not hold throws a `ValidationError`. A promise is awaited before `post:`.
   */
  checkCall<Result>(operation: string, self: object, call: () => Result, options?: CallOptions): Result;
}

/** Objects that share a key. */
export interface DuplicateGroup {
  /** The value of each key part, as `evaluate` would give it. */
  readonly key: readonly unknown[];
  /** The key for a person: `spec.project = 'Bridge', code = 'A-1'`. */
  readonly description: string;
  /** The two or more objects that have this key. */
  readonly members: readonly {
    readonly class: string;
    readonly id: Id;
    readonly label?: string;
    readonly object: object;
  }[];
}

/** An object breaks a rule. */
export class ValidationError extends Error {
  /** Tells it from other errors where `instanceof` cannot, as across workers. */
  override readonly name = 'ValidationError';

  /** All that was found, warnings included. */
  readonly violations: readonly Violation[];

  constructor(violations: readonly Violation[]) {
    const errors = violations.filter(({ severity }) => severity === 'error');
    super([...new Set(errors.map(({ rule, message }) => `${rule}: ${message}`))].join('\n'));
    this.violations = violations;
  }
}
