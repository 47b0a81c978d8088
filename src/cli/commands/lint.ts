import { type Diagnostic, isError } from '../../diagnostics/diagnostic.js';
import { counted } from '../../report/wording.js';
import type { RuleSet } from '../../rules/api.js';
import { parseDocument } from '../../syntax/parse.js';
import { EXIT, type ExitStatus, type Subcommand } from '../command.js';
import { hasData, requireRules, sortFiles } from '../operands.js';
import { paramOption } from '../options/common.js';
import { type DataFlags, withDataOptions } from '../options/data.js';
import { databaseAddressOf, dbOption, timeoutOption } from '../options/database.js';
import { readParameters } from '../options/parameters.js';
import { printDiagnostics, printLines } from '../output.js';
import { loadProject } from '../project.js';
import { readRulesFiles } from '../rules-files.js';

type LintFlags = DataFlags & { param?: string[] };

const errorsAndWarnings = (warnings: readonly Diagnostic[]): string =>
  warnings.length === 0 ? 'no errors' : `no errors, ${counted(warnings.length, 'warning')}`;

async function lintSyntax(paths: readonly string[], flags: DataFlags): Promise<ExitStatus> {
  const { files } = readRulesFiles(paths, flags);
  const diagnostics = files.flatMap((file) => parseDocument(file).diagnostics);
  printDiagnostics(diagnostics);
  if (diagnostics.some(isError)) return EXIT.couldNotCheck;
  await printLines([
    `Syntax of ${counted(files.length, 'file')}: ${errorsAndWarnings(diagnostics)}. Add a model to check names and types too.`,
  ]);
  return EXIT.ok;
}

async function summarise({ rules, warnings }: RuleSet): Promise<ExitStatus> {
  await printLines([`Syntax and types of ${counted(rules.length, 'rule')}: ${errorsAndWarnings(warnings)}.`]);
  return EXIT.ok;
}

export const lint: Subcommand = {
  name: 'lint',

  declare: (command) =>
    withDataOptions(command)
      .summary('find mistakes in rules without running them')
      .description('Finds mistakes in rules without running them: in syntax, and with a model in names and types too.')
      .usage('[MODEL] RULES... [options]')
      .argument('[files...]', 'RULES end in .ocl; MODEL is a model file or plain data')
      .addOption(dbOption('check against the schema of a database, and what it can do'))
      .addOption(timeoutOption())
      .addOption(paramOption()),

  examples: [
    ['lint rules.ocl', 'Check the syntax of the rules.'],
    ['lint model.json rules.ocl --param limit=0', 'Check names and types too, with limit as an Integer.'],
    ['lint rules.ocl --db sqlite:shop.db', 'Check that the database has the tables, and can run every rule.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<LintFlags>();
    const { data = [], param = [] } = flags;
    const files = sortFiles(operands);
    requireRules(files, 'lint rules.ocl');
    const parameters = readParameters(param);
    const address = databaseAddressOf(command);
    if (address) {
      const project = await databases().withProject({ address, files, parameters }, (opened) => opened);
      databases().rehearseAudit(project, parameters);
      return summarise(project.ruleSet);
    }
    if (!hasData(files.model, data)) return lintSyntax(files.rules, flags);
    const { ruleSet } = loadProject(files, flags, parameters);
    printDiagnostics(ruleSet.warnings);
    return summarise(ruleSet);
  },
};
