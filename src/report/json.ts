import { printable } from '../diagnostics/code-frame.js';
import { type CheckRun, sum } from './run.js';

const bigintAsText = (_key: string, value: unknown): unknown => (typeof value === 'bigint' ? String(value) : value);

/** The escapes that `printable` writes are JSON's own, so the value read back is the same. */
export const jsonText = (value: unknown): string => printable(JSON.stringify(value, bigintAsText));

/** A member of the top object, one item a line: no string has to hold the whole list. */
export function* jsonList(name: string, items: readonly unknown[], after = '', textOf = jsonText): Iterable<string> {
  if (items.length === 0) {
    yield `  "${name}": []${after}`;
    return;
  }
  yield `  "${name}": [`;
  for (const [index, item] of items.entries()) yield `    ${textOf(item)}${index < items.length - 1 ? ',' : ''}`;
  yield `  ]${after}`;
}

export function* jsonReport({ report, baseline }: CheckRun): Iterable<string> {
  yield '{';
  yield `  "ok": ${report.ok},`;
  if (baseline) yield `  "baseline": ${jsonText({ ...baseline, accepted: sum(baseline.accepted.values()) })},`;
  const rules = baseline
    ? report.rules.map((rule) => ({ ...rule, accepted: baseline.accepted.get(rule.name) ?? 0 }))
    : report.rules;
  yield* jsonList('rules', rules, ',');
  yield* jsonList('violations', report.violations);
  yield '}';
}
