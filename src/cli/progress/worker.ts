import { writeSync } from 'node:fs';
import { parentPort, workerData } from 'node:worker_threads';
import { ERASE_LINE, LINE, QUIET_SECONDS } from './line.js';

const STANDARD_ERROR = 2;
const REDRAW_MILLISECONDS = 100;

// With wrapping off, a line that is too long for the terminal can still be erased.
const [WRAP_OFF, WRAP_ON] = ['\u001b[?7l', '\u001b[?7h'];

const state: Int32Array = workerData;
let step = '';

const takeTurn = (from: number): boolean => Atomics.compareExchange(state, 0, from, LINE.drawing) === from;

function draw(): void {
  const seconds = process.uptime();
  if (seconds < QUIET_SECONDS || !(takeTurn(LINE.blank) || takeTurn(LINE.shown))) return;
  try {
    writeSync(STANDARD_ERROR, `${ERASE_LINE}${WRAP_OFF}${seconds.toFixed(1)} s  ${step}${WRAP_ON}`);
  } finally {
    Atomics.store(state, 0, LINE.shown);
    Atomics.notify(state, 0);
  }
}

parentPort?.on('message', (next: string) => {
  step = next;
});
setInterval(draw, REDRAW_MILLISECONDS);
