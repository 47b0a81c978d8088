/** A text and the name that messages call it by. */
export interface Source {
  readonly file: string;
  readonly text: string;
  /** Of text that was taken out of a file, as OCL is out of XML: where a stretch of it stands in that file. */
  readonly origin?: (start: number, end: number) => Span;
}

/** A stretch of a source, in UTF-16 offsets. The end is exclusive. */
export interface Span {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

export const textOf = (span: Span): string => span.source.text.slice(span.start, span.end);

/** The span as a person finds it in a file. */
export const inFile = (span: Span): Span => span.source.origin?.(span.start, span.end) ?? span;

export const spanning = (first: Span, last: Span): Span => ({
  source: first.source,
  start: first.start,
  end: last.end,
});

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    for (const match of source.text.matchAll(/\r\n?|\n/g)) starts.push(match.index + match[0].length);
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

/** Where a span starts. Lines and columns count from 1. */
export function locate(span: Span): { line: number; column: number; sourceLine: string } {
  const { source, start } = inFile(span);
  const starts = lineStarts(source);
  const index = starts.findLastIndex((lineStart) => lineStart <= start);
  const lineStart = starts[index] ?? 0;
  const sourceLine = source.text.slice(lineStart, starts[index + 1]).replace(/\r?\n?$/, '');
  return { line: index + 1, column: start - lineStart + 1, sourceLine };
}
