import { type Diagnostic, errorAt } from './diagnostic.js';
import { fail, OclError } from './error.js';
import type { Source, Span } from './span.js';
import { suggest } from './suggest.js';

/** Bounds that turn runaway rules and data into an error. Each is a positive whole number, or `Infinity` for none. */
export interface Limits {
  /** Levels of nesting in an expression, and in a value that it builds. */
  readonly nesting?: number;
  /** Levels of nesting in a value that has no class, such as a JSON column. */
  readonly dataNesting?: number;
  /** Calls of a recursive definition that are under way at once. */
  readonly recursionDepth?: number;
  /** Elements of a collection that a rule builds. */
  readonly collectionSize?: number;
  /** UTF-16 units of a string that a rule builds. */
  readonly stringSize?: number;
  /** Digits of an Integer or a Decimal that a rule computes. */
  readonly digits?: number;
  /** Steps of work in one call, such as `check`. By default there is no bound. */
  readonly steps?: number;
}

/** Only the command line reads files. */
export type LimitName = keyof Limits | 'fileSize';

export type LimitValues = Readonly<Record<LimitName, number>>;

interface Limit {
  readonly byDefault: number;
  readonly option: string;
  /** What is counted, for the help of the command line. */
  readonly counts: string;
}

/** Every limit, by its name in the library. */
export const LIMIT_TABLE: Readonly<Record<LimitName, Limit>> = {
  nesting: { byDefault: 200, option: '--max-nesting', counts: 'levels of nesting in an expression' },
  dataNesting: { byDefault: 1000, option: '--max-data-nesting', counts: 'levels of nesting in data' },
  recursionDepth: { byDefault: 2_000_000, option: '--max-recursion-depth', counts: 'nested calls of a definition' },
  collectionSize: { byDefault: 5_000_000, option: '--max-collection-size', counts: 'elements of a built collection' },
  stringSize: { byDefault: 10_000_000, option: '--max-string-size', counts: 'characters of a built string' },
  digits: { byDefault: 10_000, option: '--max-digits', counts: 'digits of a computed exact number' },
  fileSize: { byDefault: 256_000_000, option: '--max-file-size', counts: 'bytes of a file' },
  steps: { byDefault: Infinity, option: '--max-steps', counts: 'steps of work' },
};

export const LIMIT_NAMES = Object.keys(LIMIT_TABLE) as LimitName[];

let defaults = Object.fromEntries(LIMIT_NAMES.map((name) => [name, LIMIT_TABLE[name].byDefault])) as LimitValues;
let inForce = defaults;
let stepsLeft = Infinity;
let onCommandLine = false;

/** The limit in force: that of the rule set at work, or else the command line's, or else the default. */
export const limitOf = (name: LimitName): number => inForce[name];

/** Fills in and checks the limits that a caller gives. */
export function resolveLimits(given: Limits | undefined): LimitValues {
  if (given === undefined) return defaults;
  const names: string[] = LIMIT_NAMES.filter((name) => name !== 'fileSize');
  const entries = Object.entries(given ?? {}).filter(([, value]) => value !== undefined);
  for (const [name, value] of entries) {
    if (!names.includes(name))
      fail(`there is no limit '${name}'`, suggest(name, names) ?? `the limits are ${names.join(', ')}`);
    if (value !== Infinity && !(Number.isInteger(value) && value > 0))
      fail(`limits.${name} must be a positive whole number, or Infinity`);
  }
  return { ...defaults, ...Object.fromEntries(entries) };
}

/** Puts limits in force while `work` runs. It must not wait: what follows an `await` is outside. */
export function withLimits<Result>(limits: LimitValues, work: () => Result): Result {
  if (limits === inForce) return work();
  const [outer, outerSteps] = [inForce, stepsLeft];
  inForce = limits;
  stepsLeft = limits.steps;
  try {
    return work();
  } finally {
    inForce = outer;
    stepsLeft = outerSteps;
  }
}

const limitsBySource = new WeakMap<Source, LimitValues>();

/** Notes that a text is being read under the limits in force. */
export function keepLimitsFor(source: Source): void {
  limitsBySource.set(source, inForce);
}

/** Puts the limits of the rule set that `span` is part of in force, for work that is far from any call of its own. */
export const withLimitsAt = <Result>(span: Span, work: () => Result): Result =>
  withLimits(limitsBySource.get(span.source) ?? inForce, () => withinStack(work, span));

export const isMetered = (): boolean => stepsLeft !== Infinity;

/** Counts work against the budget, if there is one. */
export function spend(steps: number): void {
  if (stepsLeft === Infinity) return;
  stepsLeft -= steps;
  if (stepsLeft < 0) limitExceeded('steps', `this takes more than ${inForce.steps} steps`);
}

/** On the command line, each expression in a console has the whole budget. */
export function renewSteps(): void {
  if (inForce === defaults) stepsLeft = defaults.steps;
}

/** The options of the command line hold for its whole process. */
export function setCommandLineLimits(given: Partial<LimitValues>): void {
  defaults = inForce = { ...defaults, ...given };
  onCommandLine = true;
  renewSteps();
}

/** `what` says what is too large, as in `this range has more than 10 elements`. The option's name is added. */
export function limitDiagnostic(name: LimitName, what: string, span?: Span, hint?: string): Diagnostic {
  const option = onCommandLine || name === 'fileSize' ? LIMIT_TABLE[name].option : `limits.${name}`;
  return errorAt(span, `limit exceeded: ${what} (${option} raises the limit)`, hint);
}

export function limitExceeded(name: LimitName, what: string, span?: Span, hint?: string): never {
  throw new OclError([limitDiagnostic(name, what, span, hint)]);
}

/** JavaScript's own limits, on the stack and on sizes, which come first only where ours have been raised. */
export function engineLimit(thrown: unknown, span?: Span): Diagnostic | undefined {
  const pattern = /call stack|too much recursion|invalid (string|array) length|too (big|large)|maximum size/i;
  if (
    !(thrown instanceof Error && ['RangeError', 'InternalError'].includes(thrown.name) && pattern.test(thrown.message))
  )
    return undefined;
  return errorAt(span, `limit exceeded: this needs more than JavaScript allows (${thrown.message})`);
}

/** Turns those into a message, and gives a place to a limit that was met where no place was known. */
export function withinStack<Result>(compute: () => Result, span?: Span): Result {
  try {
    return compute();
  } catch (thrown) {
    const [first] = thrown instanceof OclError ? thrown.diagnostics : [engineLimit(thrown)];
    if (!first?.message.startsWith('limit exceeded') || first.line !== undefined) throw thrown;
    throw new OclError([errorAt(span, first.message, first.hint)]);
  }
}
