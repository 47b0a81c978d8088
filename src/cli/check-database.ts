import type { Command } from 'commander';
import type { CompiledRun } from '../report/run.js';
import type { Databases } from './command.js';
import type { Files } from './operands.js';
import { type DatabaseAddress, dbOption, timeoutOption } from './options.js';
import { readParameters } from './parameters.js';
import { showProgress, showRuleProgress } from './progress/progress.js';
import { ruleFilter } from './rule-selection.js';

export type DatabaseCheckFlags = { rule?: string[]; param?: string[] };

export const withAuditOptions = (command: Command): Command =>
  command.addOption(dbOption('check the rows of a database')).addOption(timeoutOption());

/** Lets a database find the violations. `explain` says how many of each rule get a full reason. */
export function checkDatabase(
  files: Files,
  flags: DatabaseCheckFlags & { explain: number },
  address: DatabaseAddress,
  databases: Databases,
): Promise<CompiledRun> {
  const { withProject, prepareAudit } = databases();
  const parameters = readParameters(flags.param ?? []);
  return withProject({ address, files, parameters }, async ({ ruleSet, database }) => {
    const options = {
      parameters: parameters.values,
      only: ruleFilter(ruleSet.rules, flags.rule),
      explain: flags.explain,
    };
    showProgress('Checking the structure of the data');
    const report = await prepareAudit(ruleSet, options, showRuleProgress)(database);
    return { report, rules: ruleSet.rules, ruleSet, isOfDatabase: true };
  });
}
