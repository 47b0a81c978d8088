import { warningAt } from '../../diagnostics/diagnostic.js';
import { fail } from '../../diagnostics/error.js';
import type { Source } from '../../diagnostics/span.js';
import { type Document, put, type Row } from '../document.js';
import { spanFromLine } from '../lines.js';
import { NULL_TEXTS, nullTextHint, type Reading } from '../reading.js';
import { withPlainLineEnds } from '../text.js';
import { columnName } from './header.js';
import { layoutOf, type TableClass } from './layout.js';
import { recordsOf, type TableRecord } from './records.js';
import { endsInTotals } from './totals.js';

export interface TableRequest {
  readonly format: 'csv' | 'tsv';
  readonly reading: Reading;
  readonly known?: TableClass;
  /** The key for the values of a column, if that is not its name. */
  readonly keyOf?: (name: string) => string;
}

const isBlank = (cell: string): boolean => cell === '';

/** The key of each column, up to the last that has a name. */
function keysOf(source: Source, { cells, line }: TableRecord, { known, keyOf }: TableRequest): string[] {
  const names = cells.map(columnName);
  const keys = names.slice(0, names.findLastIndex((name) => name !== '') + 1).map((name) => keyOf?.(name) ?? name);
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key) && key !== '' && (known?.hasColumn(key) ?? true)) {
      fail(`two columns are named '${key}'`, 'rename or remove one of them', spanFromLine(source, line));
    }
    seen.add(key);
  }
  return keys;
}

/** Such a value mostly means that a delimiter in some text has moved the cells after it. */
function requireColumns(source: Source, { cells, line }: TableRecord, keys: readonly string[], from: number): void {
  const column = cells.findIndex((cell, index) => index >= from && cell !== '' && !keys[index]);
  if (column < 0) return;
  fail(
    `this row has a value in column ${column + 1}, which the header does not name`,
    'put text that holds the delimiter in quotes, or name the column; or give --delimiter or --header-line',
    spanFromLine(source, line),
  );
}

const TIME_OF_DAY = /^\d?\d:\d\d(?::\d\d)?$/;

/** There is no type for a time of day, and as text 8:00 comes after 16:00. */
function unpaddedTimeIn(rows: readonly Row[], keys: readonly string[]): { index: number; cell: string } | undefined {
  for (const key of keys) {
    if (!rows.every((row) => (row[key] ?? null) === null || TIME_OF_DAY.test(String(row[key])))) continue;
    const index = rows.findIndex((row) => String(row[key]).charAt(1) === ':');
    if (index >= 0) return { index, cell: String(rows[index]?.[key]) };
  }
  return undefined;
}

/** Reads CSV or TSV as a list of objects. Every value is text, or null for an empty cell. */
export function readTable(given: Source, request: TableRequest): Document & { content: Row[] } {
  const { format, reading, known } = request;
  const source = withPlainLineEnds(given);
  const { delimiter, headerLine } = layoutOf(source, format, reading, known);
  const [rows, lines]: [Row[], number[]] = [[], []];
  let header: readonly string[] | undefined;
  let keys: string[] = [];
  // A first column without a name holds row numbers. With a model, any such column is just one more to ignore.
  let firstToName = 0;
  for (const record of recordsOf(source, delimiter, headerLine, reading)) {
    const { cells } = record;
    if (cells.every(isBlank)) continue;
    if (!header) {
      [header, keys] = [cells, keysOf(source, record, request)];
      firstToName = known || !keys.includes('', 1) ? keys.length : 1;
      continue;
    }
    // Files that were joined repeat their header.
    if (keys.length > 1 && header.every((name, index) => name === cells[index])) continue;
    if (cells.length > firstToName) requireColumns(source, record, keys, firstToName);
    const row: Row = {};
    for (let index = 0; index < keys.length; index++) {
      const [key, cell] = [keys[index], cells[index]];
      if (key && cell && reading.nullText === undefined && NULL_TEXTS.includes(cell) && (known?.hasColumn(key) ?? true))
        fail(
          `${cell} in the column '${key}' may be text or no value`,
          nullTextHint(cell),
          spanFromLine(source, record.line, cell),
        );
      if (key) put(row, key, cell && cell !== reading.nullText ? cell : null);
    }
    rows.push(row);
    lines.push(record.line);
  }
  if (!header) {
    const where = reading.headerLine === undefined ? '' : ` from line ${reading.headerLine} on`;
    fail(`'${source.file}' is empty${where}`, 'expected a row that names the columns');
  }
  if (endsInTotals(rows)) {
    rows.pop();
    reading.onWarning?.(warningAt(spanFromLine(source, lines.pop() ?? 1), 'this row holds totals, and is skipped'));
  }
  const time = unpaddedTimeIn(rows, keys);
  if (time) {
    const message = 'times of day are compared as text, in which 8:00 comes after 10:00';
    reading.onWarning?.(
      warningAt(spanFromLine(source, lines[time.index] ?? 1, time.cell), message, `write it as 0${time.cell}`),
    );
  }
  return {
    source,
    content: rows,
    syntax: 'table',
    mayGroupByPoints: delimiter !== ',',
    header: keys.filter((key) => key !== ''),
    spanAt: ([name]) => spanFromLine(source, headerLine, name),
    linesOf: (wanted) => new Map(rows.flatMap((row, index) => (wanted.has(row) ? [[row, lines[index] ?? 1]] : []))),
  };
}
