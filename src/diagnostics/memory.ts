import { fail } from './error.js';

/** The heap is looked at each time that about so many bytes have been taken. */
const INTERVAL = 4_000_000;

let untilNextLook = INTERVAL;
let isHeapFull: (() => boolean) | undefined;

/** Only a host that owns its process, as the command line does, can say when the heap is too full to go on. */
export function guardHeap(test: () => boolean): void {
  isHeapFull = test;
}

/** Many values, each within its limit, can still fill the heap. Whatever builds one says roughly what it takes. */
export function noteAllocation(bytes: number): void {
  untilNextLook -= bytes;
  if (untilNextLook > 0) return;
  untilNextLook = INTERVAL;
  if (isHeapFull?.())
    fail(
      'limit exceeded: the values that are built do not fit in memory (--max-old-space-size in NODE_OPTIONS raises the limit)',
    );
}
