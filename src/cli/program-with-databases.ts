import type { ExitStatus } from './command.js';
import * as databases from './database/index.js';
import { run as runProgram } from './program.js';

/** The program with the SQL back end, which is a bundle of its own so that other runs don't pay for loading it. */
export const run = (args: readonly string[]): Promise<ExitStatus> => runProgram(args, databases);
