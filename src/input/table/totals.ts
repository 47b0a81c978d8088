import type { Row } from '../document.js';
import { DECIMAL_MARKS } from '../reading.js';
import { readNumber } from '../spellings/numbers.js';

/** A pattern for the first cell of a row of totals, in any case. */
export const TOTALS_LABEL = '(?:(?:grand )?totals?|sum|summe|gesamt|totaal|totale):?';

/** Whether the last row says that it is a total, and one of its cells is indeed the sum of those above it. */
export function endsInTotals(rows: readonly Row[]): boolean {
  const [first, ...others] = Object.entries(rows.at(-1) ?? {}).filter(([, cell]) => cell !== null);
  if (!new RegExp(`^${TOTALS_LABEL}$`, 'i').test(String(first?.[1]))) return false;
  return others.some(([key]) =>
    DECIMAL_MARKS.some((mark) => {
      const numbers = rows.map((row) => Number(String(readNumber(String(row[key] ?? 0), mark))));
      const total = numbers.pop() ?? 0;
      return total !== 0 && Math.abs(numbers.reduce((sum, each) => sum + each, 0) / total - 1) < 1e-9;
    }),
  );
}
