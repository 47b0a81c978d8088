import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';

/** The part of the heap's limit that is for new objects, and the share of the rest at which we give up. */
const [YOUNG_GENERATION, FULL] = [48 * 2 ** 20, 0.85];

/** Node.js ends with a crash when its heap is full, so a run must stop a little before. */
export function isHeapFull(): boolean {
  const v8: typeof V8 = createRequire(import.meta.url)('node:v8');
  const old = v8.getHeapSpaceStatistics().filter(({ space_name }) => !space_name.startsWith('new_'));
  const used = old.reduce((sum, space) => sum + space.space_used_size, 0);
  return used > FULL * (v8.getHeapStatistics().heap_size_limit - YOUNG_GENERATION);
}
