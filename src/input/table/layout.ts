import { warningAt } from '../../diagnostics/diagnostic.js';
import { fail } from '../../diagnostics/error.js';
import type { Source } from '../../diagnostics/span.js';
import { spanFromLine } from '../lines.js';
import type { Reading } from '../reading.js';
import { isDateText } from '../spellings/dates.js';
import { markOf } from '../spellings/numbers.js';
import { headOf, type TableRecord } from './records.js';

export interface Layout {
  readonly delimiter: string;
  readonly headerLine: number;
}

/** What a declared model knows about a table. */
export interface TableClass {
  readonly name: string;
  hasColumn(name: string): boolean;
}

/** Text seldom holds tabs, and often bars, so a tie with either of those is no tie. */
const DELIMITERS = ['\t', ',', ';', '|'];

const NAME_THE_LINE = 'the first row must name the columns; if another row does, give its line with --header-line';

const filled = ({ cells }: TableRecord): number => cells.filter((cell) => cell !== '').length;

const isComment = ({ cells }: TableRecord): boolean => /^(?:#|\/\/)\s/.test(cells[0] ?? '');

/** The number that most rows have, or the largest of several such, and how many have it. */
function commonest(numbers: readonly number[]): { value: number; count: number } {
  const counted = numbers.map((value) => ({ value, count: numbers.filter((other) => other === value).length }));
  return counted.sort((a, b) => b.count - a.count || b.value - a.value)[0] ?? { value: 0, count: 0 };
}

/** How many of the first rows a delimiter splits into the same number of cells. */
function evenness(source: Source, delimiter: string, firstLine: number): number {
  if (!source.text.includes(delimiter)) return 0;
  const rows = headOf(source, delimiter, firstLine).filter((row) => filled(row) > 0 && !isComment(row));
  const widths = rows.map(({ cells }) => cells.length).filter((width) => width > 1);
  // Quotes that are left at the edge of a cell show that it was cut in the wrong place.
  const isCutBadly = ({ cells }: TableRecord) => cells.some((cell) => /^"|[,;\t]"/.test(cell));
  if (widths.length * 2 < rows.length) return 0;
  return commonest(widths).count - rows.filter(isCutBadly).length / 2;
}

function detectDelimiter(source: Source, usual: string, firstLine: number): string {
  const scores = DELIMITERS.map((delimiter) => evenness(source, delimiter, firstLine));
  const best = Math.max(...scores);
  const [first = usual, second] = best > 0 ? DELIMITERS.filter((_, index) => scores[index] === best) : [];
  if (first !== ',' || second !== ';') return first;
  const hint = "say which does, with --delimiter ',' or --delimiter ';'";
  return fail('either commas or semicolons could separate these columns', hint, spanFromLine(source, firstLine));
}

function warnOfSkipping(source: Source, { line }: TableRecord, { onWarning }: Reading): void {
  const hint = 'if it is part of the table, give the line of the header with --header-line, or another --delimiter';
  onWarning?.(warningAt(spanFromLine(source, line), 'this row is taken for a title, and skipped', hint));
}

/** The first of the rows that name the most properties. */
function headerByNames(source: Source, rows: readonly TableRecord[], { name, hasColumn }: TableClass): TableRecord {
  const known = rows.map(({ cells }) => new Set(cells.filter((cell) => cell !== '' && hasColumn(cell))).size);
  const most = Math.max(...known);
  const header = most > 0 ? rows[known.indexOf(most)] : undefined;
  if (header) return header;
  const hint = 'start the file with a row that names the columns; --delimiter says what separates them';
  return fail(`no column is named after a property of ${name}`, hint, spanFromLine(source, rows[0]?.line ?? 1));
}

/** The first row that is about as full as those below it. */
function headerByShape(source: Source, rows: readonly TableRecord[], reading: Reading): TableRecord | undefined {
  const width = commonest(rows.map(({ cells }) => cells.findLastIndex((cell) => cell !== '') + 1)).value;
  const fullest = Math.max(...rows.map(filled));
  for (const [index, row] of rows.slice(0, -1).entries()) {
    const isApart = (rows[index + 1]?.line ?? 0) > row.line + 1;
    const isAlone = filled(row) === 1 && fullest > 1 && width > 1;
    if (isComment(row) && filled(row) < Math.max(2, width)) continue;
    if (isAlone && (isApart || row.cells.length >= width)) continue;
    const isShort = filled(row) < Math.min(width, fullest) && (isApart || filled(row) * 2 <= width);
    if (!isShort && !(width === 1 && isApart && index === 0)) return row;
    warnOfSkipping(source, row, reading);
  }
  return rows.at(-1);
}

function requireNames(source: Source, { cells, line }: TableRecord): void {
  const isYear = (cell: string) => /^(?:19|20)\d\d$/.test(cell);
  const value = cells.find((cell) => (markOf(cell) !== undefined && !isYear(cell)) || isDateText(cell));
  if (value)
    fail(
      `'${value}' is a value, but stands where a column's name belongs`,
      NAME_THE_LINE,
      spanFromLine(source, line, value),
    );
}

/** Works out what separates the columns, and which line names them. */
export function layoutOf(source: Source, format: 'csv' | 'tsv', reading: Reading, known?: TableClass): Layout {
  const [, declared] = /^"?sep=(.)"?[,;\t]*\n/i.exec(source.text) ?? [];
  const firstLine = reading.headerLine ?? (declared ? 2 : 1);
  const delimiter = reading.delimiter ?? declared ?? detectDelimiter(source, format === 'tsv' ? '\t' : ',', firstLine);
  const rows = headOf(source, delimiter, firstLine).filter((row) => filled(row) > 0);
  if (rows.length === 0) return { delimiter, headerLine: firstLine };
  if (known) {
    const candidates = reading.headerLine === undefined ? rows : rows.slice(0, 1);
    const header = headerByNames(source, candidates, known);
    const asFull = rows.find((row) => row.line < header.line && filled(row) >= Math.max(2, filled(header)));
    if (asFull) warnOfSkipping(source, asFull, reading);
    return { delimiter, headerLine: header.line };
  }
  const header = reading.headerLine === undefined ? headerByShape(source, rows, reading) : undefined;
  if (header) requireNames(source, header);
  return { delimiter, headerLine: header?.line ?? firstLine };
}
