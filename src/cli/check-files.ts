import { fail } from '../diagnostics/error.js';
import type { CompiledRun } from '../report/run.js';
import { CompiledRules } from '../rules/rule-set.js';
import { type Files, requireData } from './operands.js';
import type { DataFlags } from './options/data.js';
import { readParameters } from './options/parameters.js';
import { ruleFilter } from './options/rule-selection.js';
import { printDiagnostics } from './output.js';
import { showProgress } from './progress/progress.js';
import { WatchedRules } from './progress/watched-rules.js';
import { loadProject } from './project.js';

export const BASIC_USE = 'shop.json rules.ocl';

export type FileCheckFlags = DataFlags & { rule?: string[]; param?: string[] };

/** Checks the objects of files, in memory. */
export function checkFiles(files: Files, flags: FileCheckFlags): CompiledRun {
  const { data = [], rule: globs, param = [] } = flags;
  requireData(files.model, data, BASIC_USE);
  const parameters = readParameters(param);
  const { ruleSet, objects, locate } = loadProject(files, flags, parameters);
  printDiagnostics(ruleSet.warnings);
  const only = ruleFilter(ruleSet.rules, globs);
  if (files.rules.length === 0 && ruleSet.rules.length === 0) {
    fail(`no rules file given, and '${files.model}' embeds no rules`, 'name a rules file too, such as rules.ocl');
  }
  const selected = ruleSet.rules.map(({ name }) => name).filter(only);
  const watched = new WatchedRules(CompiledRules.of(ruleSet), selected, locate);
  showProgress('Checking the structure of the data');
  const report = watched.check(objects, { structure: 'all', parameters: parameters.values, only });
  return { report, rules: ruleSet.rules, ruleSet };
}
