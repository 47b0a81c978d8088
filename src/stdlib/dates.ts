import { DATE, DATE_TIME, INTEGER } from '../model/types.js';
import { Day, Instant } from '../values/dates.js';
import { invalid } from '../values/value.js';
import { operation } from './operation.js';
import { integer, returns, sameAsSource, string, temporal } from './signatures.js';

const field = { notation: 'dot', operands: [temporal], result: returns(INTEGER) } as const;

export const date = operation({
  name: 'Date',
  notation: 'function',
  operands: [string],
  result: returns(DATE),
  doc: 'The calendar day written `YYYY-MM-DD`.',
  examples: [["Date('2024-02-29')", "Date('2024-02-29')"]],
  faultInLiteral: (text) => (Day.parse(text) ? undefined : 'this is no calendar day of the form YYYY-MM-DD'),
  evaluate: (text) => Day.parse(text) ?? invalid,
});

export const dateTime = operation({
  name: 'DateTime',
  notation: 'function',
  operands: [string],
  result: returns(DATE_TIME),
  doc: 'The instant written in ISO 8601, to the microsecond. Without an offset it is in UTC.',
  examples: [["DateTime('2024-06-01T01:30:00+02:00')", "DateTime('2024-05-31T23:30:00Z')"]],
  faultInLiteral: (text) => (Instant.parse(text) ? undefined : 'this is no instant of the form YYYY-MM-DDThh:mm:ssZ'),
  evaluate: (text) => Instant.parse(text) ?? invalid,
});

export const year = operation({
  ...field,
  name: 'year',
  doc: 'The year. An instant is taken in UTC, here and below.',
  examples: [["DateTime('2025-01-01T00:30:00+01:00').year()", '2024']],
  evaluate: ({ day }) => day.toDate().getUTCFullYear(),
});

export const month = operation({
  ...field,
  name: 'month',
  doc: 'The month, from 1 to 12.',
  examples: [["Date('2024-11-05').month()", '11']],
  evaluate: ({ day }) => day.toDate().getUTCMonth() + 1,
});

export const dayOfMonth = operation({
  ...field,
  name: 'day',
  doc: 'The day of the month.',
  examples: [["Date('2024-11-05').day()", '5']],
  evaluate: ({ day }) => day.toDate().getUTCDate(),
});

export const plusDays = operation({
  name: 'plusDays',
  notation: 'dot',
  operands: [temporal, integer],
  result: sameAsSource,
  doc: 'So many days later, or earlier. Invalid outside the years 1 to 9999.',
  examples: [
    ["Date('2024-03-01').plusDays(-1)", "Date('2024-02-29')"],
    ["Date('9999-12-31').plusDays(1)", 'invalid'],
  ],
  evaluate: (source, days) => source.plusDays(days) ?? invalid,
});

export const daysUntil = operation({
  ...field,
  name: 'daysUntil',
  operands: [temporal, temporal],
  doc: 'The calendar days from this one to the argument; negative if that is earlier.',
  examples: [
    ["Date('2024-12-24').daysUntil('2025-01-01')", '8'],
    ["DateTime('2024-12-24T23:00:00Z').daysUntil('2024-12-25T01:00:00Z')", '1'],
  ],
  evaluate: (from, to) => to.day.count - from.day.count,
});

export const toDate = operation({
  ...field,
  name: 'toDate',
  result: returns(DATE),
  doc: 'The calendar day.',
  examples: [["DateTime('1969-12-31T23:59:59Z').toDate()", "Date('1969-12-31')"]],
  evaluate: ({ day }) => day,
});

export const toDateTime = operation({
  ...field,
  name: 'toDateTime',
  result: returns(DATE_TIME),
  doc: 'The instant at which a day begins.',
  examples: [["Date('2024-11-05').toDateTime()", "DateTime('2024-11-05T00:00:00Z')"]],
  evaluate: (source) => (source instanceof Day ? source.midnight : source),
});
