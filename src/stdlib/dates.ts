import { sql } from '../code/sql.js';
import { DATE, DATE_TIME, INTEGER } from '../model/types.js';
import { Day, FIRST_DAY, Instant, LAST_DAY } from '../values/dates.js';
import { invalid } from '../values/value.js';
import { fieldInSql, inEachDialect } from './dates-in-sql.js';
import { operation } from './operation.js';
import { integer, returns, sameAsSource, string, temporal } from './signatures.js';
import { everywhere } from './translation.js';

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
  sql: everywhere({ by: 'compiler', limit: 'of a literal only' }),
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
  sql: everywhere({ by: 'compiler', limit: 'of a literal only' }),
});

export const year = operation({
  ...field,
  name: 'year',
  doc: 'The year. An instant is taken in UTC, here and below.',
  examples: [["DateTime('2025-01-01T00:30:00+01:00').year()", '2024']],
  evaluate: ({ day }) => day.toDate().getUTCFullYear(),
  sql: fieldInSql('%Y', sql`YEAR`),
});

export const month = operation({
  ...field,
  name: 'month',
  doc: 'The month, from 1 to 12.',
  examples: [["Date('2024-11-05').month()", '11']],
  evaluate: ({ day }) => day.toDate().getUTCMonth() + 1,
  sql: fieldInSql('%m', sql`MONTH`),
});

export const dayOfMonth = operation({
  ...field,
  name: 'day',
  doc: 'The day of the month.',
  examples: [["Date('2024-11-05').day()", '5']],
  evaluate: ({ day }) => day.toDate().getUTCDate(),
  sql: fieldInSql('%d', sql`DAY`),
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
  sql: inEachDialect(
    (days) =>
      ({ types: [type] }, source, count) =>
        sql`CASE WHEN ${count} BETWEEN ${FIRST_DAY} - ${days.number(days.of(source, type))} AND ${LAST_DAY} - ${days.number(days.of(source, type))} THEN ${days.plus(source, count, type)} END`,
    { mayFail: true },
  ),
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
  sql: inEachDialect(
    (days) =>
      ({ types }, from, to) =>
        sql`(${days.number(days.of(to, types[1]))} - ${days.number(days.of(from, types[0]))})`,
  ),
});

export const toDate = operation({
  ...field,
  name: 'toDate',
  result: returns(DATE),
  doc: 'The calendar day.',
  examples: [["DateTime('1969-12-31T23:59:59Z').toDate()", "Date('1969-12-31')"]],
  evaluate: ({ day }) => day,
  sql: inEachDialect(
    (days) =>
      ({ types: [type] }, source) =>
        days.of(source, type),
  ),
});

export const toDateTime = operation({
  ...field,
  name: 'toDateTime',
  result: returns(DATE_TIME),
  doc: 'The instant at which a day begins.',
  examples: [["Date('2024-11-05').toDateTime()", "DateTime('2024-11-05T00:00:00Z')"]],
  evaluate: (source) => (source instanceof Day ? source.midnight : source),
  sql: inEachDialect(
    (days) =>
      ({ types: [type] }, source) =>
        type?.kind === 'Date' ? days.midnight(source) : source,
  ),
});
