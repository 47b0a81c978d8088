import type { DatabaseOptions } from '../../rules/sql-api.js';
import { Interrupted } from '../failure.js';
import type { DatabaseAddress } from '../options/database.js';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

/** Runs `work` under `--timeout`. Ctrl-C cancels it, so that no query runs on in the server; a second one ends us at once. */
export function cancellably<Result>(
  { timeout }: DatabaseAddress,
  work: (limits: DatabaseOptions) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const cancel = (signal: NodeJS.Signals) => controller.abort(new Interrupted(signal));
  for (const signal of SIGNALS) process.once(signal, cancel);
  return work({ timeout, signal: controller.signal }).finally(() => {
    for (const signal of SIGNALS) process.off(signal, cancel);
    controller.signal.throwIfAborted();
  });
}
