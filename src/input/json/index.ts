import { OclError } from '../../diagnostics/error.js';
import { locate, type Source } from '../../diagnostics/span.js';
import type { Document } from '../document.js';
import { requireShallow } from '../nesting.js';
import { blankCommentsAndTrailingCommas } from './comments.js';
import { explainBrokenJson } from './errors.js';
import { linesInJson } from './object-lines.js';
import { parseStrictJson } from './parse.js';
import { locateInJson } from './places.js';
import { refuseRepeatedKeys } from './repeated-keys.js';

/** Where one object ends and the next starts on a new line. No single JSON value has this in it. */
const BETWEEN_OBJECTS = /\}[ \t]*[\r\n]\s*(?=\{)/g;

/** An object that is closed on its first line or at the start of a later one, and then another. */
const SEVERAL_OBJECTS = /^\s*\{(?:.*|[\s\S]*?[\r\n])\}[ \t]*[\r\n]+\{/;

/** Parses the part of a text that holds one object, and places any error in the whole. */
function parsePart(source: Source, start: number, end: number): unknown {
  try {
    const part = { file: source.file, text: source.text.slice(start, end) };
    return parseStrictJson(part) ?? explainBrokenJson(part, 'object');
  } catch (error) {
    if (!(error instanceof OclError)) throw error;
    const first = locate({ source, start, end }).line;
    throw new OclError(error.diagnostics.map((each) => ({ ...each, line: first + (each.line ?? 1) - 1 })));
  }
}

function readLines(source: Source, text: string): Document {
  const plain = { file: source.file, text };
  const objects: unknown[] = [];
  let start = 0;
  for (const { index, 0: gap } of text.matchAll(BETWEEN_OBJECTS)) {
    objects.push(parsePart(plain, start, index + 1));
    start = index + gap.length;
  }
  if (text.trim() !== '') objects.push(parsePart(plain, start, text.length));
  requireShallow(source.file, objects);
  return {
    source,
    content: objects,
    syntax: 'json',
    spanAt: () => undefined,
    linesOf: (wanted) => linesInJson(text, objects, wanted),
  };
}

function wholeDocument(source: Source, text: string, content: unknown): Document {
  requireShallow(source.file, content);
  refuseRepeatedKeys(source, text);
  return {
    source,
    content,
    syntax: 'json',
    spanAt: (place) => locateInJson(source, place),
    linesOf: (wanted) => linesInJson(text, [content], wanted),
  };
}

/** Reads one JSON value, or one object after another. Either may have comments and trailing commas. */
export function readJson(source: Source, isLines: boolean): Document {
  const hasLines = (text: string) => (isLines ? !/^\s*\[/.test(text) : SEVERAL_OBJECTS.test(text.slice(0, 1 << 20)));
  const strict = isLines ? undefined : parseStrictJson(source);
  if (strict !== undefined) return wholeDocument(source, source.text, strict);
  const text = blankCommentsAndTrailingCommas(source.text);
  if (hasLines(text)) return readLines(source, text);
  const content = parseStrictJson(source, text);
  return wholeDocument(source, text, content === undefined ? explainBrokenJson(source) : content);
}
