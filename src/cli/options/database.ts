import { type Command, InvalidArgumentError, Option } from 'commander';
import { fail } from '../../diagnostics/error.js';
import type { Reading } from '../../input/reading.js';

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000 };

function parseTimeout(text: string): number {
  const [, amount, unit = 's'] = /^(\d*\.?\d+)(ms|s|m|h)?$/.exec(text) ?? [];
  const milliseconds = Math.round(Number(amount) * (MILLISECONDS[unit] ?? 0));
  if (!(milliseconds > 0)) throw new InvalidArgumentError('Give a number of seconds, or a time such as 500ms or 5m.');
  return milliseconds;
}

export const dbOption = (purpose: string): Option =>
  new Option('--db <url>', `${purpose}: sqlite:PATH, duckdb:PATH, postgres://… or mysql://…`);

export const timeoutOption = (): Option =>
  new Option('--timeout <seconds>', 'give up on the database after this long').argParser(parseTimeout);

export interface DatabaseAddress {
  readonly url: string;
  /** In milliseconds. */
  readonly timeout: number | undefined;
  /** Set for `duckdb:` without a path, which checks data files: the options that name them and say how to read them. */
  readonly files?: { data?: string[] } & Reading;
}

const FOR_FILES = ['dataFormat', 'dataClass', 'delimiter', 'headerLine', 'nullText', 'dateOrder', 'decimalMark'];

function refuseOptionsForFiles(command: Command): void {
  const given = command.opts();
  if (given.data) {
    const hint = 'the objects are the rows of the database; only --db duckdb: without a path reads files';
    fail('--data cannot be used with --db', hint);
  }
  const idle = command.options.find(
    (option) => FOR_FILES.includes(option.attributeName()) && option.attributeName() in given,
  );
  if (idle) fail(`${idle.long} cannot be used with --db`, 'it says how to read data files');
}

/** What `--db` and `--timeout` say, if there is a database. */
export function databaseAddressOf(command: Command): DatabaseAddress | undefined {
  const { db: url, timeout } = command.opts<{ db?: string; timeout?: number }>();
  if (url === undefined) {
    return timeout === undefined ? undefined : fail('--timeout needs --db', 'it limits the work on a database');
  }
  if (/^duckdb:(?:\?|$)/i.test(url)) return { url, timeout, files: command.opts() };
  refuseOptionsForFiles(command);
  return { url, timeout };
}
