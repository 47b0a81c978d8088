import type { Command } from 'commander';
import type * as BackEnd from './database/index.js';

export const EXIT = { ok: 0, violations: 1, couldNotCheck: 2 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

/** Gives the SQL back end, which only a command line with `--db` or `--dialect` may ask for. */
export type Databases = () => typeof BackEnd;

/** One command of the program. Its imports are static: the bundle starts more slowly for each `import()` in it. */
export interface Subcommand {
  readonly name: string;
  /** Adds the description, arguments and options. */
  declare(command: Command): void;
  /** Each is a command line without the program's name, and what it does. */
  readonly examples: readonly (readonly [commandLine: string, effect: string])[];
  run(operands: readonly string[], command: Command, databases: Databases): Promise<ExitStatus>;
}
