import { fail } from './error.js';
import type { Span } from './span.js';

/** Bounds that turn a runaway rule into a message, well before the stack or the heap gives out. */
export const LIMITS = {
  nesting: 200,
  recursionDepth: 2_000_000,
  collectionSize: 10_000_000,
} as const;

export function limitExceeded(what: string, span?: Span): never {
  return fail(`limit exceeded: ${what}`, undefined, span);
}

/** Turns the engine's own limits, on the stack and on the length of a string or an array, into a message. */
export function withinStack<Result>(compute: () => Result, span: Span): Result {
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof RangeError && /call stack|invalid (string|array) length|too big/i.test(error.message)))
      throw error;
    return limitExceeded(`this needs more than JavaScript allows (${error.message})`, span);
  }
}
