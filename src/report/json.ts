import { printable } from '../diagnostics/code-frame.js';
import type { CheckRun } from './run.js';

const bigintAsText = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

/** The escapes that `printable` writes are JSON's own, so the value read back is the same. */
export const jsonText = (value: unknown): string => printable(JSON.stringify(value, bigintAsText));

/** A member of the top object, one item a line: no string has to hold the whole list. */
export function* jsonList(name: string, items: readonly unknown[], after = ''): Iterable<string> {
  if (items.length === 0) {
    yield `  "${name}": []${after}`;
    return;
  }
  yield `  "${name}": [`;
  for (const [index, item] of items.entries()) yield `    ${jsonText(item)}${index < items.length - 1 ? ',' : ''}`;
  yield `  ]${after}`;
}

export function* jsonReport({ report }: CheckRun): Iterable<string> {
  yield '{';
  yield `  "ok": ${report.ok},`;
  yield* jsonList('rules', report.rules, ',');
  yield* jsonList('violations', report.violations);
  yield '}';
}
