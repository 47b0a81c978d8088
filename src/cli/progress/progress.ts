import { createRequire } from 'node:module';
import type * as Threads from 'node:worker_threads';
import { printable } from '../../diagnostics/code-frame.js';
import { ERASE_LINE, LINE, QUIET_SECONDS } from './line.js';

/** Starting a thread would slow a run on less data than this, which seldom takes long. */
const FEW_BYTES = 50_000;

let bytesRead = 0;
const state = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
let worker: Threads.Worker | null | undefined;

/** Parsing and checking never yield, so only another thread can tell that they are taking long. */
function startWorker(): Threads.Worker | null {
  if (!process.stderr.isTTY || process.env.TERM === 'dumb') return null;
  try {
    const { Worker }: typeof Threads = createRequire(import.meta.url)('node:worker_threads');
    const started = new Worker(new URL('progress-worker.cjs', import.meta.url), { workerData: state });
    started.on('error', () => {}).unref();
    return started;
  } catch {
    // Threads may be forbidden, and the run does as well without progress.
    return null;
  }
}

/** Names the step that starts now. It appears on standard error if that is a terminal and the run is slow. */
export function showProgress(step: string, bytesToRead = 0): void {
  bytesRead += bytesToRead;
  if (worker === undefined && (bytesRead > FEW_BYTES || process.uptime() > QUIET_SECONDS)) worker = startWorker();
  if (!worker) return;
  worker.postMessage(printable(step));
  Atomics.compareExchange(state, 0, LINE.off, LINE.blank);
}

export const showRuleProgress = (name: string, index: number, count: number): void =>
  showProgress(`Checking rule ${index + 1} of ${count}: ${name}`);

/** Erases the line, and keeps it away until the next step. */
export function hideProgress(): void {
  for (let seen = Atomics.load(state, 0); seen !== LINE.off; seen = Atomics.load(state, 0)) {
    if (seen === LINE.drawing) Atomics.wait(state, 0, LINE.drawing);
    else if (Atomics.compareExchange(state, 0, seen, LINE.off) === seen && seen === LINE.shown) {
      process.stderr.write(ERASE_LINE);
    }
  }
}
