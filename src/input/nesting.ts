import { limitExceeded, limitOf } from '../diagnostics/limits.js';
import type { Span } from '../diagnostics/span.js';

export const nestedTooDeeply = (file: string, span?: Span): never =>
  limitExceeded('dataNesting', `'${file}' is nested more than ${limitOf('dataNesting')} levels deep`, span);

/** Looks at one level at a time, without recursion. */
export function requireShallow(file: string, content: unknown): void {
  let level = typeof content === 'object' && content !== null ? [content] : [];
  for (let depth = 1; level.length > 0; depth++) {
    if (depth > limitOf('dataNesting')) nestedTooDeeply(file);
    const next: object[] = [];
    for (const holder of level) {
      if (Array.isArray(holder)) {
        for (const value of holder) if (typeof value === 'object' && value !== null) next.push(value);
        continue;
      }
      for (const key in holder) {
        const value = (holder as Record<string, unknown>)[key];
        if (typeof value === 'object' && value !== null) next.push(value);
      }
    }
    level = next;
  }
}
