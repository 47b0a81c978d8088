import { type Command, InvalidArgumentError, Option } from 'commander';
import { fail } from '../diagnostics/error.js';
import type { Reading } from '../input/reading.js';

/** An option that may be given several times. Its value is undefined when it never is. */
export const repeatable = (flags: string, description: string): Option =>
  new Option(flags, `${description}; repeatable`).argParser((value, earlier: string[] = []) => [...earlier, value]);

export const paramOption = (): Option => repeatable('--param <name=value>', 'a value that rules can use by name');

export const ruleOption = (): Option =>
  repeatable('--rule <glob>', 'run only the rules whose full or short name matches');

export const formatOption = (formats: object): Option =>
  new Option('--format <format>', 'how to print the result').choices(Object.keys(formats)).default('text');

function parseMaxShown(text: string): number {
  if (text === 'all') return Infinity;
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a whole number, or 'all'.");
  return Number(text);
}

export const maxShownOption = (byDefault: number): Option =>
  new Option('--max-shown <n>', "where the text format cuts a list: a number, or 'all'")
    .argParser(parseMaxShown)
    .default(byDefault);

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

/** What `--db` and `--timeout` say, if there is a database. */
export function databaseAddressOf(command: Command): DatabaseAddress | undefined {
  const { db: url, timeout, data } = command.opts<{ db?: string; timeout?: number; data?: string[] }>();
  if (url === undefined && timeout !== undefined) fail('--timeout needs --db', 'it limits the work on a database');
  if (url !== undefined && /^duckdb:(?:\?|$)/i.test(url)) return { url, timeout, files: command.opts() };
  if (url !== undefined && data)
    fail(
      '--data cannot be used with --db',
      'the objects are the rows of the database; only --db duckdb: without a path reads files',
    );
  const idle = command.options.find(
    (option) => FOR_FILES.includes(option.attributeName()) && option.attributeName() in command.opts(),
  );
  if (url !== undefined && idle) fail(`${idle.long} cannot be used with --db`, 'it says how to read data files');
  return url === undefined ? undefined : { url, timeout };
}
