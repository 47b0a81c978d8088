import { type Diagnostic, errorAt } from '../../diagnostics/diagnostic.js';
import type { DateOrder, DecimalMark, Reading } from '../reading.js';
import { readAnswer, readBoolean } from './booleans.js';
import { type Cell, type Column, lineOf, spanOf, visitCells, type Wanted } from './columns.js';
import { readingsOfDate, withDashes } from './dates.js';
import { amountReader, markOf, readNumber } from './numbers.js';

export type WantedColumn = Column & { readonly wanted: Wanted };

/** The first cell that shows each convention, and the first that could follow either. */
type Evidence<Convention extends string> = Partial<Record<Convention | 'either', Cell>>;

function evidenceIn<Convention extends string>(
  column: Column,
  shownBy: (text: string) => Convention | 'either' | 'none' | undefined,
): Evidence<Convention> {
  const evidence: Partial<Record<string, Cell>> = {};
  visitCells(column, (value, row) => {
    const text = typeof value === 'string' ? value.trim() : undefined;
    const shown = text && shownBy(text);
    if (shown && shown !== 'none') evidence[shown] ??= { text, row };
  });
  return evidence;
}

const shownIn = <Convention extends string>(all: readonly Evidence<Convention>[]) =>
  [...new Set(all.flatMap(Object.keys))].filter((key) => key !== 'either') as Convention[];

/** The conventions that a column shows, or if it shows none, that its file does. */
function conventionsFor<Convention extends string>(own: Evidence<Convention>, file: readonly Evidence<Convention>[]) {
  const inColumn = shownIn([own]);
  return inColumn.length > 0 ? inColumn : shownIn(file);
}

function undressAmounts(column: Column): void {
  const bare = amountReader();
  visitCells(column, (value) => {
    const numeral = typeof value === 'string' ? bare(value.trim()) : value;
    return numeral === value ? undefined : numeral;
  });
}

function respellNumbers(columns: readonly Column[], { decimalMark }: Reading, problems: Diagnostic[]): void {
  columns.filter(({ document }) => document.syntax === 'table').forEach(undressAmounts);
  const evidence = columns.map((column) => (decimalMark ? {} : evidenceIn<DecimalMark>(column, markOf)));
  for (const [index, column] of columns.entries()) {
    const shown = decimalMark ? [decimalMark] : conventionsFor(evidence[index] ?? {}, evidence);
    const settled = shown.length === 1 ? shown[0] : undefined;
    const pointIsMark = !column.document.mayGroupByPoints && !evidence[index]?.comma;
    let open: Cell | undefined;
    visitCells(column, (value, row) => {
      if (typeof value !== 'string') return undefined;
      const text = value.trim();
      if (!settled && markOf(text) === 'either' && !(pointIsMark && text.includes('.'))) open ??= { text, row };
      return readNumber(text, settled ?? 'point') ?? readNumber(text, settled === 'comma' ? 'point' : 'comma');
    });
    if (!open) continue;
    const [withPoint, withComma] = [readNumber(open.text, 'point'), readNumber(open.text, 'comma')];
    const message = `the number '${open.text}' is ambiguous: its separator may mark decimals or thousands`;
    const hint = `give --decimal-mark point for ${withPoint}, or --decimal-mark comma for ${withComma}`;
    problems.push(errorAt(spanOf(column, open), message, hint));
  }
}

function orderOf(text: string): DateOrder | 'either' | 'none' {
  const { dmy, mdy } = readingsOfDate(text);
  if (dmy === mdy) return 'none';
  return dmy && mdy ? 'either' : dmy ? 'dmy' : 'mdy';
}

function problemWithDates(column: Column, own: Evidence<DateOrder>, isSettled: boolean): Diagnostic | undefined {
  if (own.dmy && own.mdy) {
    const other = `'${own.dmy.text}' on line ${lineOf(column, own.dmy)}`;
    const hint = 'say which is right, with --date-order dmy or --date-order mdy';
    return errorAt(spanOf(column, own.mdy), `'${own.mdy.text}' has the month first, but ${other} the day`, hint);
  }
  if (isSettled || !own.either) return undefined;
  const { dmy = '', mdy = '' } = readingsOfDate(own.either.text);
  const message = `the date '${own.either.text}' is ambiguous: the day or the month may come first`;
  const hint = `give --date-order dmy for ${dmy.slice(0, 10)}, or --date-order mdy for ${mdy.slice(0, 10)}`;
  return errorAt(spanOf(column, own.either), message, hint);
}

function respellDates(columns: readonly Column[], { dateOrder }: Reading, problems: Diagnostic[]): void {
  const evidence = columns.map((column) => (dateOrder ? {} : evidenceIn<DateOrder>(column, orderOf)));
  for (const [index, column] of columns.entries()) {
    const own = evidence[index] ?? {};
    const shown = dateOrder ? [dateOrder] : conventionsFor(own, evidence);
    const problem = problemWithDates(column, own, shown.length === 1);
    if (problem) problems.push(problem);
    const { syntax } = column.document;
    visitCells(column, (value) => {
      if (typeof value !== 'string' && syntax === 'json') return undefined;
      return readingsOfDate(withDashes(String(value).trim()))[shown[0] ?? 'dmy'];
    });
  }
}

function respellBooleans(column: Column): void {
  const takesAnswers = column.document.syntax !== 'json';
  visitCells(column, (value) => {
    const text = String(value).trim();
    return readBoolean(text) ?? (takesAnswers ? readAnswer(text) : undefined);
  });
}

/** In YAML, `1.10` and `true` are text where text belongs. */
function restoreTexts(column: Column): void {
  const { spellingOf } = column.document;
  if (!spellingOf) return;
  visitCells(column, (value, _, holder, key) =>
    typeof value === 'string' ? undefined : (spellingOf(holder, key) ?? String(value)),
  );
}

/**
 * Changes the values in the columns of one file into those that clean JSON would give. What cannot be read is left
 * as it is, to be reported as a fault of structure.
 */
export function respell(columns: readonly WantedColumn[], reading: Reading, problems: Diagnostic[]): void {
  const wanting = (kind: Wanted) => columns.filter(({ wanted }) => wanted === kind);
  respellNumbers(wanting('number'), reading, problems);
  respellDates(wanting('date'), reading, problems);
  wanting('boolean').forEach(respellBooleans);
  wanting('text').forEach(restoreTexts);
}
