import { createRequire } from 'node:module';
import type * as Csv from 'csv-parse/sync';
import { warningAt } from '../../diagnostics/diagnostic.js';
import { fail } from '../../diagnostics/error.js';
import type { Source } from '../../diagnostics/span.js';
import { lazily } from '../../values/remember.js';
import { spanFromLine, startOfLine } from '../lines.js';
import type { Reading } from '../reading.js';

/** The cells of a row, and the line that it starts on. */
export interface TableRecord {
  readonly cells: readonly string[];
  readonly line: number;
}

/** A title and notes above the header, and enough rows below it to tell their shape. */
const [HEAD_RECORDS, HEAD_LENGTH] = [60, 1 << 18];

const csv = lazily((): typeof Csv => createRequire(import.meta.url)('csv-parse/sync'));

function parse(text: string, delimiter: string, options: Csv.Options): string[][] {
  return csv().parse(text, { delimiter, record_delimiter: '\n', relax_column_count: true, trim: true, ...options });
}

const isCsvError = (error: unknown): error is Csv.CsvError => error instanceof csv().CsvError;

/** A quote inside a cell that has none around it, as in `3" nail`, can only be part of the text. */
function parseLeniently(text: string, delimiter: string, options: Csv.Options = {}): string[][] {
  try {
    return parse(text, delimiter, options);
  } catch (error) {
    if (!isCsvError(error) || error.code !== 'INVALID_OPENING_QUOTE') throw error;
    return parse(text, delimiter, { ...options, relax_quotes: true });
  }
}

function linesTakenBy(cells: readonly string[]): number {
  let lines = 1;
  for (const cell of cells) for (let at = cell.indexOf('\n'); at >= 0; at = cell.indexOf('\n', at + 1)) lines++;
  return lines;
}

function* numbered(rows: (string[] | undefined)[], firstLine: number): Generator<TableRecord> {
  for (let index = 0, line = firstLine; index < rows.length; index++) {
    const cells = rows[index] ?? [];
    // The objects that are made of the rows can then take their place in memory.
    rows[index] = undefined;
    yield { cells, line };
    line += linesTakenBy(cells);
  }
}

/** The first rows, as far as they can be read with this delimiter. */
export function headOf({ text }: Source, delimiter: string, firstLine: number): TableRecord[] {
  const start = startOfLine(text, firstLine);
  const rows: string[][] = [];
  const keep = (cells: string[]) => void rows.push(cells);
  try {
    parse(text.slice(start, start + HEAD_LENGTH), delimiter, { relax_quotes: true, on_record: keep, to: HEAD_RECORDS });
  } catch (error) {
    if (!isCsvError(error)) throw error;
  }
  return [...numbered(rows, firstLine)];
}

/** Every row from a line on. Lines must end in a line feed. */
export function recordsOf(
  source: Source,
  delimiter: string,
  firstLine: number,
  { onWarning }: Reading,
): Iterable<TableRecord> {
  const text = source.text.slice(startOfLine(source.text, firstLine));
  try {
    return numbered(parseLeniently(text, delimiter), firstLine);
  } catch (error) {
    if (!isCsvError(error)) throw error;
    // The parser notices an open quote only further down, so point at the row after the last good one.
    const good = Number(error.records) > 0 ? parseLeniently(text, delimiter, { to: Number(error.records) }) : [];
    const line = good.reduce((sum, cells) => sum + linesTakenBy(cells), firstLine);
    const [message, span] = ['a quoted cell in this row is not closed where it ends', spanFromLine(source, line)];
    if (delimiter !== '\t') fail(message, 'end the cell with a quote, and write a quote inside it as ""', span);
    // Many programs write TSV without any quoting.
    onWarning?.(warningAt(span, `${message}, so all quotes in this file are read as text`));
    return numbered(parse(text, delimiter, { quote: false }), firstLine);
  }
}
