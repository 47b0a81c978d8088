import { type Exact, parseDecimal } from '../../values/decimal.js';
import type { DecimalMark } from '../reading.js';

function numeralWith(mark: string, otherMark: string): RegExp {
  const thousands = `[1-9]\\d{0,2}([${otherMark} \u00a0\u202f\u2009'’])\\d{3}(?:\\1\\d{3}){0,20}`;
  const lakhs = otherMark === ',' ? '|[1-9]\\d?(?:,\\d\\d){1,20},\\d{3}' : '';
  const digits = `(?:\\d+|${thousands}${lakhs})(?:[${mark}]\\d+)?|[${mark}]\\d+`;
  return new RegExp(`^[-+\u2212]?(?:${digits}|(?:\\d+(?:[${mark}]\\d+)?)[eE][-+]?\\d{1,4})$`);
}

const NUMERALS: Readonly<Record<DecimalMark, RegExp>> = { point: numeralWith('.', ','), comma: numeralWith(',', '.') };

/** Which decimal mark a numeral shows: `none` if it does not matter, `either` for `1,234`. Undefined for other text. */
export function markOf(text: string): DecimalMark | 'none' | 'either' | undefined {
  if (!NUMERALS.point.test(text)) return NUMERALS.comma.test(text) ? 'comma' : undefined;
  if (!text.includes('.') && !text.includes(',')) return 'none';
  return NUMERALS.comma.test(text) ? 'either' : 'point';
}

/** The exact value of a numeral with this decimal mark, and any separator of thousands. */
export function readNumber(text: string, mark: DecimalMark): Exact | undefined {
  if (!NUMERALS[mark].test(text)) return undefined;
  if (mark === 'point')
    return parseDecimal(text) ?? parseDecimal(text.replace('\u2212', '-').replace(/[^-+\d.eE]/g, ''));
  return parseDecimal(
    text
      .replace('\u2212', '-')
      .replace(/[^-+\d,eE]/g, '')
      .replace(',', '.'),
  );
}

const SIGN = '[-+\u2212]?';
const CURRENCY = '[$€£¥₹₩₽₺]';
const AMOUNT = new RegExp(
  `^(\\(?)(${SIGN})(${CURRENCY}?)\\s?(${SIGN}[\\d.,](?:.{0,60}\\d)?)(-?)\\s?(${CURRENCY}?)(\\)?)$`,
);

/**
 * Gives a function that takes what a spreadsheet adds off the amounts of one column: `($1,200.50)` gives `-1,200.50`.
 * Only the first currency that it meets is taken off, since amounts in another must not be added to those.
 */
export function amountReader(): (text: string) => string {
  let usual = '';
  return (text) => {
    if (/^-?[\d.,]*$/.test(text)) return text;
    const [, open, sign, before = '', digits, minus, after = '', close] = AMOUNT.exec(text.normalize('NFKC')) ?? [];
    const numeral = `${open && '-'}${minus}${sign}${digits}`;
    if (!digits || !open !== !close || markOf(numeral) === undefined) return text;
    usual ||= before || after;
    return before + after === '' || before + after === usual ? numeral : text;
  };
}

/** Numerals that would lose something as numbers: `007`, telephone numbers and IP addresses. */
export const isCode = (text: string): boolean => /^(?:-?0\d|\+[\d ]+$|(?:[12]\d\d\.){3}[12]\d\d$)/.test(text);

/** Numerals such as `12E3`, `(1)` and `555 123 456`, which are numbers only in the company of others. */
export const mayBeCode = (text: string): boolean => /^(?:\d+(?:[eE]\d+|-|(?: \d{3}){2,})|\(\d+\))$/.test(text);
