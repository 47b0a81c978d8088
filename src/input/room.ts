import { isAscii } from 'node:buffer';
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';
import { fail } from '../diagnostics/error.js';
import type { Source } from '../diagnostics/span.js';
import type { DataFormat } from './reading.js';

export const CHECK_IN_PLACE = 'add --db duckdb: to check CSV, TSV, JSON Lines or a list of flat objects of any size';

const MEGABYTE = 2 ** 20;

/** What the program, the young generation and a small run take. Any heap has room for the second figure. */
const [RESERVED, NEGLIGIBLE] = [96 * MEGABYTE, 16 * MEGABYTE];

const [WINDOWS, WINDOW_LENGTH] = [64, 1024];

/** Bytes of heap for each character, and more for those that start an object or a value. */
type Costs = readonly [each: number, ...more: (readonly [characters: string, bytes: number])[]];

const TABLE: Costs = [3, ['\n', 250], [',;\t|', 32]];
const COSTS: Readonly<Record<DataFormat | 'xml', Costs>> = {
  json: [2, ['{[', 72], [',', 14]],
  jsonl: [2, ['{[', 88], [',', 14]],
  yaml: [6, ['\n', 700], [',', 1100], [':{[-', 650]],
  csv: TABLE,
  tsv: TABLE,
  xml: [2, ['<', 480], ['=', 110], ['@#', 60], [' ', 16]],
};

/** Node.js ends with a crash when its heap is full, so what will not fit has to be refused beforehand. */
function requireRoom(file: string, bytes: number): void {
  if (bytes < NEGLIGIBLE) return;
  const { getHeapStatistics }: typeof V8 = createRequire(import.meta.url)('node:v8');
  if (bytes + RESERVED <= getHeapStatistics().heap_size_limit) return;
  const needed = Math.ceil((bytes + RESERVED) / MEGABYTE / 256) * 256;
  fail(
    `limit exceeded: '${file}' does not fit in memory (NODE_OPTIONS=--max-old-space-size=${needed} raises the limit)`,
    CHECK_IN_PLACE,
  );
}

export function requireRoomForText(file: string, bytes: Buffer): void {
  if (bytes.length * 2 >= NEGLIGIBLE) requireRoom(file, bytes.length * (isAscii(bytes) ? 1 : 2));
}

/** Goes by evenly spread samples, so that it takes no time. */
function estimate(text: string, [each, ...more]: Costs): number {
  const step = Math.max(WINDOW_LENGTH, Math.floor(text.length / WINDOWS));
  let sample = '';
  for (let at = 0; at < text.length; at += step) sample += text.slice(at, at + WINDOW_LENGTH);
  sample = sample.replace(/\r\n?/g, '\n');
  let bytes = each * sample.length;
  for (const [characters, cost] of more) for (const mark of characters) bytes += cost * (sample.split(mark).length - 1);
  return (bytes * text.length) / Math.max(1, sample.length);
}

/** Keeps count of the memory that the files of one run will take. */
export class Room {
  private taken = 0;

  reserve({ file, text }: Source, format: keyof typeof COSTS): void {
    const bytes = estimate(text, COSTS[format]);
    requireRoom(file, this.taken + bytes);
    // Most of what YAML takes is the parser's, and is free again for the next file.
    this.taken += format === 'yaml' ? bytes / 8 : bytes;
  }
}
