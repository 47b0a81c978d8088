// The usual spellings of dates, read without a regular expression or a Date. Any other text gives NaN.

const ZERO = '0'.charCodeAt(0);
const DASH = '-'.charCodeAt(0);
const COLON = ':'.charCodeAt(0);
const POINT = '.'.charCodeAt(0);
const T = 'T'.charCodeAt(0);
const Z = 'Z'.charCodeAt(0);

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
const DAYS_BEFORE_1970 = 719_162;

/** Far enough below zero that any sum with it is too. */
const NOT_DIGITS = -100_000;

function twoDigits(text: string, index: number): number {
  const tens = text.charCodeAt(index) - ZERO;
  const ones = text.charCodeAt(index + 1) - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : NOT_DIGITS;
}

/** Days from 1970-01-01 to the `YYYY-MM-DD` that the text starts with, from the year 1 on. */
export function dayAtStartOf(text: string): number {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  if (text.charCodeAt(4) !== DASH || text.charCodeAt(7) !== DASH || year < 1 || month < 1 || month > 12 || day < 1)
    return Number.NaN;
  const leapDay = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 1 : 0;
  const dayOfYear = (DAYS_BEFORE_MONTH[month - 1] as number) + (month > 2 ? leapDay : 0) + day;
  if (dayOfYear > (DAYS_BEFORE_MONTH[month] as number) + (month > 1 ? leapDay : 0)) return Number.NaN;
  const past = year - 1;
  const leapDays = (past >> 2) - ((past / 100) | 0) + ((past / 400) | 0);
  return past * 365 + leapDays + dayOfYear - 1 - DAYS_BEFORE_1970;
}

/** Of `YYYY-MM-DDThh:mm:ssZ`, also with three decimals as `toISOString` writes it. */
export function millisecondsInUtcText(text: string): number {
  const { length } = text;
  const hasFraction = length === 24 && text.charCodeAt(19) === POINT;
  if (!(length === 20 || hasFraction) || text.charCodeAt(length - 1) !== Z) return Number.NaN;
  if (text.charCodeAt(10) !== T || text.charCodeAt(13) !== COLON || text.charCodeAt(16) !== COLON) return Number.NaN;
  const hours = twoDigits(text, 11);
  const minutes = twoDigits(text, 14);
  const seconds = twoDigits(text, 17);
  const hundredths = hasFraction ? twoDigits(text, 20) : 0;
  const lastTwo = hasFraction ? twoDigits(text, 21) : 0;
  if ((hours | minutes | seconds | hundredths | lastTwo) < 0 || hours > 23 || minutes > 59 || seconds > 59)
    return Number.NaN;
  return (((dayAtStartOf(text) * 24 + hours) * 60 + minutes) * 60 + seconds) * 1000 + hundredths * 10 + (lastTwo % 10);
}
