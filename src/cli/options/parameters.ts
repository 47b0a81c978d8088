import { isOneOf, RESERVED_WORDS } from '../../../grammar/words.js';
import { fail } from '../../diagnostics/error.js';
import { quoteName } from '../../syntax/quote.js';

export interface Parameters {
  readonly types: Readonly<Record<string, string>>;
  readonly values: Readonly<Record<string, unknown>>;
}

/** A leading zero marks a code, such as a postcode, rather than a number. */
const TYPE_PATTERNS: readonly (readonly [type: string, pattern: RegExp])[] = [
  ['Integer', /^-?(0|[1-9]\d*)$/],
  ['Decimal', /^-?(0|[1-9]\d*)\.\d+$/],
  ['Date', /^\d{4}-\d\d-\d\d$/],
  ['DateTime', /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[-+]\d\d(:?\d\d)?)?$/],
];

/** Numbers stay text, which the engine reads without losing a digit. */
function readValue(text: string): { type: string; value: unknown } {
  if (/^'.*'$/s.test(text)) return { type: 'String', value: text.slice(1, -1) };
  if (text === 'true' || text === 'false') return { type: 'Boolean', value: text === 'true' };
  return { type: TYPE_PATTERNS.find(([, pattern]) => pattern.test(text))?.[0] ?? 'String', value: text };
}

/** Reads the `NAME=VALUE` arguments of `--param`. */
export function readParameters(assignments: readonly string[]): Parameters {
  const types = new Map<string, string>();
  const values = new Map<string, unknown>();
  for (const assignment of assignments) {
    const [, name, text] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (name === undefined || text === undefined) {
      fail(`--param needs NAME=VALUE, but got '${assignment}'`, 'for example: --param limit=100');
    }
    if (name === 'self' || quoteName(name) !== name) {
      const reason = name === 'self' || isOneOf(RESERVED_WORDS, name) ? 'is a word of OCL' : 'is not a name';
      fail(`--param cannot set '${name}', which ${reason}`, 'choose another name, as in --param limit=100');
    }
    if (types.has(name)) fail(`--param gives '${name}' twice`);
    const { type, value } = readValue(text);
    types.set(name, type);
    values.set(name, value);
  }
  return { types: Object.fromEntries(types), values: Object.fromEntries(values) };
}
