import type { Row } from '../document.js';
import { lineCounter } from '../lines.js';
import { BACKSLASH, CLOSE_LIST, CLOSE_OBJECT, COMMA, endOfString, OPEN_LIST, OPEN_OBJECT, QUOTE } from './scanning.js';

/** Skips to a bracket or a string with an escape. The bound spares the pattern's stack. */
const FLAT_STRETCH = /[^"[\]{}]*(?:"[^"\\]*"[^"[\]{}]*){0,200}/y;

/** The key of the value that starts at an offset. */
function keyBefore(text: string, value: number): string {
  const end = text.lastIndexOf('"', value);
  let start = text.lastIndexOf('"', end - 1);
  while (text.charCodeAt(start - 1) === BACKSLASH) start = text.lastIndexOf('"', start - 1);
  const key = text.slice(start + 1, end);
  return key.includes('\\') ? JSON.parse(`"${key}"`) : key;
}

/**
 * The lines on which objects start in valid JSON, found by following the text and its parsed values side by side.
 * `values` are those at the top: one for JSON, and any number for JSON Lines.
 */
export function linesInJson(
  text: string,
  values: readonly unknown[],
  wanted: ReadonlySet<object>,
): Map<object, number> {
  const lines = new Map<object, number>();
  const lineAt = lineCounter(text);
  const [holders, indexes]: [unknown[], number[]] = [[], []];
  // The index is -1 in an object.
  let [holder, index]: [unknown, number] = [values, 0];
  for (let at = 0; at < text.length; at++) {
    if (index < 0) {
      FLAT_STRETCH.lastIndex = at;
      FLAT_STRETCH.test(text);
      at = FLAT_STRETCH.lastIndex;
    }
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at) - 1;
    else if (code === COMMA && index >= 0) index++;
    else if (code === OPEN_OBJECT || code === OPEN_LIST) {
      const value = (holder as Row | undefined)?.[index < 0 ? keyBefore(text, at) : index];
      if (wanted.has(value as object)) lines.set(value as object, lineAt(at));
      holders.push(holder);
      indexes.push(index);
      holder = value;
      index = code === OPEN_LIST ? 0 : -1;
    } else if (code === CLOSE_OBJECT || code === CLOSE_LIST) {
      holder = holders.pop();
      index = (indexes.pop() ?? 0) + (holders.length === 0 ? 1 : 0);
    }
  }
  return lines;
}
