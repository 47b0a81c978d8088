import { Instant } from '../../values/dates.js';
import type { DateOrder } from '../reading.js';

const MONTHS = 'january february march april may june july august september october november december'.split(' ');

const WEEKDAY = '(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6}\\.?,? )?';
const DAY = '(?<day>\\d\\d?)(?:st|nd|rd|th)?';
const MONTH_NAME = '(?<month>[a-z]{3,9})\\.?';
const YEAR = '(?<year>\\d{4})';
const CLOCK = '(?<hour>\\d\\d?):(?<minute>\\d\\d)(?::(?<second>\\d\\d(?:[.,]\\d+)?))?(?: ?(?<half>[ap])\\.?m\\.?)?';
const ZONE = '(?: ?(?:z|utc|gmt))?(?: ?(?<offset>[-+]\\d\\d(?::?\\d\\d)?))?';

const SPELLINGS = [
  `${YEAR}(?<gap>[-/])(?<month>\\d\\d?)\\k<gap>(?<day>\\d\\d?)`,
  `${YEAR}\\.(?<month>\\d\\d)\\.(?<day>\\d\\d)\\.?`,
  `${YEAR}年(?<month>\\d\\d?)月(?<day>\\d\\d?)日`,
  `(?<first>\\d\\d?)(?<gap>[-/]|\\. ?)(?<next>\\d\\d?)\\k<gap>${YEAR}`,
  `${WEEKDAY}${DAY}\\.?[- /]?${MONTH_NAME},?[- /]?${YEAR}`,
  `${WEEKDAY}${MONTH_NAME}[- ]${DAY},?[- ]${YEAR}`,
  `${YEAR}[- /]${MONTH_NAME}[- /]${DAY}`,
].map((date) => new RegExp(`^${date}(?:(?:t|,? )${CLOCK}${ZONE})?$`, 'i'));

const LONGEST = 64;

type Parts = Partial<Record<string, string>>;

const twoDigits = (number: string | number): string => String(number).padStart(2, '0');

function monthNumber(month: string): number {
  return /\d/.test(month) ? Number(month) : MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
}

function timeText({ hour, minute, second = '00', half, offset = 'Z' }: Parts): string {
  if (hour === undefined) return '';
  const onClock = Number(hour);
  const hours = half && onClock <= 12 ? (onClock % 12) + (/p/i.test(half) ? 12 : 0) : onClock;
  return `T${twoDigits(hours)}:${minute}:${second.replace(',', '.')}${offset}`;
}

function isoText(parts: Parts, month = '', day = ''): string | undefined {
  const text = `${parts.year}-${twoDigits(monthNumber(month))}-${twoDigits(day)}${timeText(parts)}`;
  return Instant.parse(text) && text;
}

/** A date, perhaps with a time, in ISO 8601: as it reads with the day first, and with the month first. */
export function readingsOfDate(text: string): Partial<Record<DateOrder, string>> {
  if (text.length > LONGEST || !/\d{4}/.test(text)) return {};
  if (text[4] === '-' && Instant.parse(text)) return { dmy: text, mdy: text };
  const spaced = text.replace(/\s+/g, ' ');
  for (const spelling of SPELLINGS) {
    const parts: Parts | undefined = spelling.exec(spaced)?.groups;
    if (!parts) continue;
    const { first, next, month, day } = parts;
    if (first) return { dmy: isoText(parts, next, first), mdy: isoText(parts, first, next) };
    const iso = isoText(parts, month, day);
    return { dmy: iso, mdy: iso };
  }
  return {};
}

export function isDateText(text: string): boolean {
  const { dmy, mdy } = readingsOfDate(text);
  return (dmy ?? mdy) !== undefined;
}

/** Such a date could be in any century, and its year could be any of its numbers. */
export const hasShortYear = (text: string): boolean =>
  /^(?:\d\d?\/\d\d?\/|\d\d\.\d\d\.|\d\d?[- ][a-z]{3}[- ])\d\d(?: \d\d?:\d\d.*)?$/i.test(text);

/** `20240131` is a date only where the model wants one. */
export const withDashes = (text: string): string => text.replace(/^((?:19|20)\d\d)(\d\d)(\d\d)$/, '$1-$2-$3');
