import { fail } from '../../diagnostics/error.js';
import type { Source } from '../../diagnostics/span.js';
import { parseDecimal } from '../../values/decimal.js';
import { findLongNumbers, type LongNumber } from './long-numbers.js';

function parseIfValid(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Replaces the strings that start with the marker, without recursion, since JSON may nest to any depth. */
function restore(parsed: unknown, marker: string, values: readonly unknown[]): unknown {
  const root = { parsed };
  const pending: object[] = [root];
  const visit = (holder: object, key: string | number, value: unknown): void => {
    if (typeof value === 'object' && value !== null) pending.push(value);
    else if (typeof value === 'string' && value.startsWith(marker)) {
      Reflect.set(holder, key, values[Number(value.slice(marker.length))]);
    }
  };
  for (let holder = pending.pop(); holder; holder = pending.pop()) {
    if (Array.isArray(holder)) for (let index = 0; index < holder.length; index++) visit(holder, index, holder[index]);
    else for (const key in holder) visit(holder, key, (holder as Record<string, unknown>)[key]);
  }
  return root.parsed;
}

/** `JSON.parse` can't be told to keep digits, so long numbers pass through it as strings that no data contains. */
function parseWithLongNumbers(source: Source, text: string, numbers: readonly LongNumber[]): unknown {
  const marker = `#${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}#`;
  const pieces: string[] = [];
  let copied = 0;
  const values = numbers.map(({ start, numeral }, index) => {
    pieces.push(text.slice(copied, start), `"${marker}${index}"`);
    copied = start + numeral.length;
    if (/^-?\d+$/.test(numeral)) return BigInt(numeral);
    const span = { source, start, end: copied };
    return parseDecimal(numeral) ?? fail('this number is out of range', 'keep its exponent within ±9999', span);
  });
  pieces.push(text.slice(copied));
  return restore(parseIfValid(pieces.join('')), marker, values);
}

/**
 * Parses JSON and keeps every digit: what a double would round becomes a bigint or a long decimal. Gives undefined
 * for text that is not JSON. `text` may be that of the source with its comments blanked out.
 */
export function parseStrictJson(source: Source, text = source.text): unknown {
  const numbers = findLongNumbers(text);
  return numbers.length === 0 ? parseIfValid(text) : parseWithLongNumbers(source, text, numbers);
}
