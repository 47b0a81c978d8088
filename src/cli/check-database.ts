import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import type { CompiledRun } from '../report/run.js';
import type { Databases } from './command.js';
import type { Files } from './operands.js';
import { type DatabaseAddress, dbOption, timeoutOption } from './options/database.js';
import { readParameters } from './options/parameters.js';
import { ruleFilter } from './options/rule-selection.js';
import { printDiagnostics } from './output.js';
import { showProgress, showRuleProgress } from './progress/progress.js';

export type DatabaseCheckFlags = { rule?: string[]; param?: string[]; jobs?: number };

function parseJobs(text: string): number {
  if (!/^[1-9]\d{0,3}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 9999.');
  return Number(text);
}

function refuseJobsWithoutDatabase(command: Command): void {
  const { db, jobs } = command.opts<{ db?: string; jobs?: number }>();
  if (jobs !== undefined && db === undefined)
    fail('--jobs needs --db', 'it runs rules on several connections to PostgreSQL');
}

export const withAuditOptions = (command: Command): Command =>
  command
    .addOption(dbOption('check the rows of a database'))
    .addOption(timeoutOption())
    .addOption(new Option('--jobs <n>', 'on PostgreSQL, run this many rules at once').argParser(parseJobs))
    .hook('preAction', refuseJobsWithoutDatabase);

/** Lets a database find the violations. `explain` says how many of each rule get a full reason. */
export function checkDatabase(
  files: Files,
  flags: DatabaseCheckFlags & { explain: number },
  address: DatabaseAddress,
  databases: Databases,
): Promise<CompiledRun> {
  const { withProject, prepareAudit, supervised } = databases();
  const parameters = readParameters(flags.param ?? []);
  const warn = (warning: Diagnostic) => printDiagnostics([warning]);
  return supervised(address.url, flags.jobs ?? 1, warn, (supervision) =>
    withProject({ address, files, parameters }, async ({ ruleSet, database }) => {
      const options = {
        parameters: parameters.values,
        only: ruleFilter(ruleSet.rules, flags.rule),
        explain: flags.explain,
      };
      showProgress('Checking the structure of the data');
      const report = await prepareAudit(ruleSet, options, showRuleProgress, supervision)(database);
      return { report, rules: ruleSet.rules, ruleSet, isOfDatabase: true };
    }),
  );
}
