import type { Source, Span } from '../../diagnostics/span.js';
import type { Place } from '../../model/problems.js';
import { loadJsonc } from './library.js';

/** The key or element that a place names in valid JSON, or else the nearest one on the way to it. */
export function locateInJson(source: Source, place: Place): Span | undefined {
  let nearest: { depth: number; span?: Span } = { depth: 0 };
  const consider = (path: readonly (string | number)[], start: number, length: number): boolean => {
    const isOnTheWay = path.every((step, index) => String(step) === place[index]);
    if (isOnTheWay && path.length > nearest.depth) {
      nearest = { depth: path.length, span: { source, start, end: start + length } };
    }
    return isOnTheWay;
  };
  try {
    loadJsonc().visit(
      source.text,
      {
        onObjectProperty: (key, start, length, _line, _column, path) => consider([...path(), key], start, length),
        onLiteralValue: (_value, start, length, _line, _column, path) => consider(path(), start, length),
        onObjectBegin: (start, length, _line, _column, path) => consider(path(), start, length),
        onArrayBegin: (start, length, _line, _column, path) => consider(path(), start, length),
        // Without these two, the visitor never resumes after it has skipped a value.
        onObjectEnd: () => undefined,
        onArrayEnd: () => undefined,
      },
      { allowTrailingComma: true },
    );
  } catch (error) {
    // The visitor recurses, so it can give out on deep data. The message then goes without a position.
    if (!(error instanceof RangeError)) throw error;
  }
  return nearest.span;
}
