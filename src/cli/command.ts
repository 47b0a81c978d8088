import type { Command } from 'commander';

export const EXIT = { ok: 0, violations: 1, couldNotCheck: 2 } as const;

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT];

/** One command of the program. Its imports are static: the bundle starts more slowly for each `import()` in it. */
export interface Subcommand {
  readonly name: string;
  /** Adds the description, arguments and options. */
  declare(command: Command): void;
  /** Each is a command line without the program's name, and what it does. */
  readonly examples: readonly (readonly [commandLine: string, effect: string])[];
  run(operands: readonly string[], command: Command): Promise<ExitStatus>;
}
