import { InvalidArgumentError, Option } from 'commander';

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
