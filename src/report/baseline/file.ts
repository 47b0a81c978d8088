import { fail } from '../../diagnostics/error.js';
import type { Source } from '../../diagnostics/span.js';
import { isRecord } from '../../model/shape.js';
import { compareText } from '../../values/text.js';
import { type Identity, keyOf } from '../identity.js';
import { jsonList } from '../json.js';
import { inline } from '../model-file.js';

/** So many violations with one identity are accepted. */
export interface Entry extends Identity {
  readonly count: number;
}

/** Entries by `keyOf`. */
export type Baseline = ReadonlyMap<string, Entry>;

const FORMAT = 'ocl-check-baseline';

/** Every later release must go on reading this version: test/report/baseline-v1.json holds it to that. */
const VERSION = 1;

const MEND = 'mend it, or delete it and run with --update-baseline';

const isIdPart = (part: unknown): boolean => typeof part === 'string' || typeof part === 'number';

/** An unknown key is refused: a misspelt `id` would silently change what the entry accepts. */
function problemWith(entry: unknown): string | undefined {
  if (!isRecord(entry)) return 'is not an object';
  const { rule, class: className, id, label, count = 1, ...others } = entry as Record<string, unknown>;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) return `has the unknown key '${unknown}'`;
  if (typeof rule !== 'string' || typeof className !== 'string') return 'needs a rule and a class';
  if (id !== undefined && id !== null && !(Array.isArray(id) ? id : [id]).every(isIdPart)) return 'has a bad id';
  if (label !== undefined && typeof label !== 'string') return 'has a label that is not text';
  return Number.isSafeInteger(count) && Number(count) > 0 ? undefined : 'has a count that is not 1 or more';
}

function contentOf(source: Source): unknown {
  try {
    return JSON.parse(source.text);
  } catch {
    const conflict = /^<{7}/m.exec(source.text)?.index;
    if (conflict === undefined) return fail(`'${source.file}' is not a baseline, or is damaged: it is not JSON`, MEND);
    return fail('the baseline has an unresolved merge conflict', MEND, { source, start: conflict, end: conflict + 7 });
  }
}

export function parseBaseline(source: Source): Baseline {
  const { file } = source;
  const content = contentOf(source);
  const { format, version, violations } = (isRecord(content) ? content : {}) as Record<string, unknown>;
  if (format !== FORMAT) fail(`'${file}' is not a baseline`, 'to make one, name a new file and add --update-baseline');
  if (typeof version === 'number' && version > VERSION) {
    fail(
      `the baseline '${file}' has version ${version}, but this ocl-check reads only ${VERSION}`,
      'upgrade ocl-check',
    );
  }
  const damaged = (problem: string) => fail(`the baseline '${file}' is damaged: ${problem}`, MEND);
  if (version !== VERSION) return damaged(`its "version" is not ${VERSION}`);
  if (!Array.isArray(violations)) return damaged('it has no list of "violations"');
  const baseline = new Map<string, Entry>();
  for (const [index, written] of violations.entries()) {
    const problem = problemWith(written);
    if (problem) damaged(`entry ${index + 1} ${problem}`);
    const entry: Entry = { count: 1, ...written };
    const key = keyOf(entry);
    // A merge may leave a line twice, which must not make room for a further violation.
    if (entry.count > (baseline.get(key)?.count ?? 0)) baseline.set(key, entry);
  }
  return baseline;
}

/** Numbers come before text. */
function compareParts(left: string | number | undefined, right: string | number | undefined): number {
  if (left === undefined || right === undefined) return Number(left !== undefined) - Number(right !== undefined);
  if (typeof left === 'number') return typeof right === 'number' ? left - right : -1;
  return typeof right === 'number' ? 1 : compareText(left, right);
}

function inOrder(baseline: Baseline): Entry[] {
  const sortable = Array.from(baseline.values(), (entry) => ({
    entry,
    parts: [entry.rule, entry.class, entry.id === null ? [] : (entry.id ?? entry.label ?? '')].flat(),
  }));
  sortable.sort(({ parts: left }, { parts: right }) => {
    const differing = left.findIndex((part, index) => part !== right[index]);
    return differing < 0 ? left.length - right.length : compareParts(left[differing], right[differing]);
  });
  return sortable.map(({ entry }) => entry);
}

/** One entry a line, in an order that does not depend on that of the data or the rules. */
export function* baselineLines(baseline: Baseline): Iterable<string> {
  const entries = inOrder(baseline).map(({ count, ...identity }) => (count === 1 ? identity : { ...identity, count }));
  yield '{';
  yield `  "format": "${FORMAT}",`;
  yield `  "version": ${VERSION},`;
  yield* jsonList('violations', entries, '', inline);
  yield '}';
}
