import { type Command, InvalidArgumentError, Option } from 'commander';
import { LIMIT_NAMES, LIMIT_TABLE, type LimitName, setCommandLineLimits } from '../../diagnostics/limits.js';
import { guardHeap } from '../../diagnostics/memory.js';
import { isHeapFull } from '../heap.js';

const MULTIPLES: Readonly<Record<string, number>> = { '': 1, k: 1e3, m: 1e6, g: 1e9 };

function parseLimit(text: string): number {
  if (text === 'none') return Infinity;
  const [, amount, multiple = ''] = /^(\d+(?:\.\d+(?=[kmg]))?)(?:([kmg])b?)?$/.exec(text.toLowerCase()) ?? [];
  const value = Math.round(Number(amount) * (MULTIPLES[multiple] ?? 0));
  if (!(value > 0))
    throw new InvalidArgumentError("Give a positive whole number such as 5000, 20k, 5M or 1G, or 'none'.");
  return value;
}

function spell(value: number): string {
  if (value === Infinity) return 'none';
  return value % 1e6 === 0 ? `${value / 1e6}M` : String(value);
}

function optionFor(name: LimitName): Option {
  const { option, counts, byDefault } = LIMIT_TABLE[name];
  return new Option(`${option} <n>`, `${counts} (default: ${spell(byDefault)})`)
    .argParser(parseLimit)
    .helpGroup("Limits (a number such as 5000, 20k or 5M, or 'none'):");
}

export function addLimitOptions(command: Command): void {
  for (const name of LIMIT_NAMES) command.addOption(optionFor(name));
}

export function applyLimitOptions(command: Command): void {
  const values = LIMIT_NAMES.map((name) => [name, command.getOptionValue(optionFor(name).attributeName())]);
  setCommandLineLimits(Object.fromEntries(values.filter(([, value]) => value !== undefined)));
  guardHeap(isHeapFull);
}
