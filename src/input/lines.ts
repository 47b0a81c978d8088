import type { Source, Span } from '../diagnostics/span.js';

/** Gives the line of each offset in a text, for offsets that do not descend. It keeps no table, as data may be huge. */
export function lineCounter(text: string): (offset: number) => number {
  const lineEnd = /\r\n?|\n/g;
  const nextStart = () => (lineEnd.test(text) ? lineEnd.lastIndex : Infinity);
  let line = 1;
  let next = nextStart();
  return (offset) => {
    for (; next <= offset; next = nextStart()) line++;
    return line;
  };
}

export function startOfLine(text: string, line: number): number {
  const lineEnd = /\r\n?|\n/g;
  for (let passed = 1; passed < line; passed++) if (!lineEnd.test(text)) return text.length;
  return lineEnd.lastIndex;
}

/** Where `wanted` first stands from the start of a line on, or else that whole line. */
export function spanFromLine(source: Source, line: number, wanted?: string): Span {
  const lineStart = startOfLine(source.text, line);
  const start = wanted ? source.text.indexOf(wanted, lineStart) : -1;
  if (!wanted || start < 0) return { source, start: lineStart, end: source.text.length };
  return { source, start, end: start + wanted.length };
}
