/** A number in JSON text that `JSON.parse` would round. */
export interface LongNumber {
  readonly start: number;
  readonly numeral: string;
}

/** A double keeps any fifteen digits, so only a longer run of digits and points can lose some. */
const SHORTEST_RUN = 16;

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?(?=\s*(?:[,\]}]|$))/y;
const HUGE_EXPONENT = /[eE][-+]?\d\d\d+(?![\w"-])/g;

const isDigitOrPoint = (code: number): boolean => (code >= 48 && code <= 57) || code === 46;

const significantDigits = (numeral: string): string =>
  numeral.replace(/[eE].*|[-.]/g, '').replace(/^0+|(?<!0)0+$/g, '');

function survivesDouble(numeral: string): boolean {
  const value = Number(numeral);
  if (Math.abs(value) > Number.MAX_SAFE_INTEGER && !/[eE]/.test(numeral)) return false;
  const printed = String(value);
  return printed === numeral || significantDigits(printed) === significantDigits(numeral);
}

function runStart(text: string, inside: number): number {
  let start = inside;
  while (isDigitOrPoint(text.charCodeAt(start - 1))) start--;
  return start;
}

/** Where numbers that may be too long start, in order. Some of these places are inside strings. */
function suspects(text: string): number[] {
  const starts = new Set<number>();
  // Every long run covers one of these positions, so most of the text is never looked at.
  for (let probe = SHORTEST_RUN - 1; probe < text.length; probe += SHORTEST_RUN) {
    if (!isDigitOrPoint(text.charCodeAt(probe))) continue;
    const start = runStart(text, probe);
    while (isDigitOrPoint(text.charCodeAt(probe))) probe++;
    if (probe - start >= SHORTEST_RUN) starts.add(start);
  }
  for (const { index } of text.matchAll(HUGE_EXPONENT)) starts.add(runStart(text, index));
  return [...starts].map((start) => (text[start - 1] === '-' ? start - 1 : start)).sort((a, b) => a - b);
}

function isEscaped(text: string, quote: number): boolean {
  let first = quote;
  while (text[first - 1] === '\\') first--;
  return (quote - first) % 2 === 1;
}

function outsideStrings(text: string, numbers: readonly LongNumber[]): LongNumber[] {
  let quote = text.indexOf('"');
  let isInside = false;
  return numbers.filter(({ start }) => {
    for (; quote >= 0 && quote < start; quote = text.indexOf('"', quote + 1)) {
      if (!isEscaped(text, quote)) isInside = !isInside;
    }
    return !isInside;
  });
}

/** The numbers in a JSON text that a double can't hold, in order. */
export function findLongNumbers(text: string): LongNumber[] {
  const found: LongNumber[] = [];
  for (const start of suspects(text)) {
    NUMBER.lastIndex = start;
    const numeral = start === 0 || /[\s:,[]/.test(text.charAt(start - 1)) ? NUMBER.exec(text)?.[0] : undefined;
    if (numeral !== undefined && !survivesDouble(numeral)) found.push({ start, numeral });
  }
  return outsideStrings(text, found);
}
