import { fail } from '../../diagnostics/error.js';
import { cancelled, timedOut } from './errors.js';

export interface SessionOptions {
  /** For the whole of the work, connecting included, in milliseconds. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
  /** What another connection to PostgreSQL has exported, to see the same rows as it does. */
  readonly snapshot?: string;
}

/** A timer that is set for longer fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

/** Runs `work` with one signal for both options, whose reason is the error to throw. */
export async function withLimits<T>(
  { timeout, signal }: SessionOptions,
  work: (signal: AbortSignal | undefined) => Promise<T>,
): Promise<T> {
  if (timeout !== undefined && !(timeout > 0)) fail('the timeout must be a positive number of milliseconds');
  if (signal?.aborted) throw cancelled(signal.reason);
  if (timeout === undefined && !signal) return work(undefined);
  const controller = new AbortController();
  const cancel = () => controller.abort(cancelled(signal?.reason));
  const timer = timeout && setTimeout(() => controller.abort(timedOut(timeout)), Math.min(timeout, LONGEST_TIMER));
  signal?.addEventListener('abort', cancel);
  try {
    return await work(controller.signal);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', cancel);
  }
}

/** Stops waiting when the signal fires, and then calls `abandon`. */
export function unlessAborted<T>(pending: Promise<T>, signal?: AbortSignal, abandon?: () => void): Promise<T> {
  if (!signal) return pending;
  return new Promise((resolve, reject) => {
    const abort = () => {
      reject(signal.reason);
      abandon?.();
    };
    pending.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
  });
}

export const ignore = (): void => {};

/** Whether it succeeded or failed in time. */
export function settlesWithin(milliseconds: number, pending: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds, false);
    pending.catch(ignore).then(() => {
      clearTimeout(timer);
      resolve(true);
    });
  });
}
