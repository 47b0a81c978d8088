import { fail } from './error.js';
import type { Span } from './span.js';

/** Bounds that turn a runaway rule into a message, well before the stack or the heap gives out. */
export const LIMITS = {
  nesting: 200,
  collectionSize: 10_000_000,
} as const;

export function limitExceeded(what: string, span?: Span): never {
  return fail(`limit exceeded: ${what}`, undefined, span);
}
