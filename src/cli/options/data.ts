import { type Command, InvalidArgumentError, Option } from 'commander';
import { encodingNamed } from '../../input/encodings.js';
import { DATA_FORMATS, DATE_ORDERS, DECIMAL_MARKS, type Reading } from '../../input/reading.js';
import { printDiagnostics } from '../output.js';
import { repeatable } from './common.js';

export type DataFlags = { data?: string[] } & Omit<Reading, 'onWarning' | 'declaredIn'>;

function parseEncoding(label: string): string {
  const name = encodingNamed(label);
  if (!name) throw new InvalidArgumentError('Give a name such as windows-1250, iso-8859-15, shift_jis or gbk.');
  return name;
}

function parseDelimiter(text: string): string {
  if (text === 'tab' || text === '\\t') return '\t';
  if (!/^[^"\r\n]$/u.test(text)) throw new InvalidArgumentError("Give one character, or 'tab'.");
  return text;
}

function parseLine(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('Give the number of a line, counted from 1.');
  return Number(text);
}

const readingOptions = (): Option[] => [
  new Option('--data-format <format>', 'of -, or a file without its extension').choices(DATA_FORMATS),
  new Option('--data-class <class>', 'of the objects in -, or in a file that has another name'),
  new Option('--encoding <name>', 'of files that are not in Unicode').argParser(parseEncoding),
  new Option('--delimiter <char>', "what separates the columns of a table, or 'tab'").argParser(parseDelimiter),
  new Option('--header-line <n>', 'the line that names the columns of a table').argParser(parseLine),
  new Option('--null-text <text>', 'what a table has for no value, such as NULL'),
  new Option('--date-order <order>', 'how to read 03/04/2024').choices(DATE_ORDERS),
  new Option('--decimal-mark <mark>', 'how to read 1,234 and 1.234').choices(DECIMAL_MARKS),
];

/** Adds the options that name data files and say how to read them. */
export function withDataOptions(command: Command): Command {
  command.addOption(repeatable('--data <path>', 'a further file or folder of objects'));
  for (const option of readingOptions()) command.addOption(option.helpGroup('Where a data file leaves it open:'));
  return command;
}

export const readingOf = (flags: DataFlags): Reading => ({
  ...flags,
  onWarning: (warning) => printDiagnostics([warning]),
});
