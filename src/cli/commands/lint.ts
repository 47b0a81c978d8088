import { type Diagnostic, isError } from '../../diagnostics/diagnostic.js';
import { counted } from '../../report/wording.js';
import { parseDocument } from '../../syntax/parse.js';
import { EXIT, type ExitStatus, type Subcommand } from '../command.js';
import { type Files, hasData, requireRules, sortFiles } from '../operands.js';
import { dataOption, paramOption } from '../options.js';
import { printDiagnostics, printLines } from '../output.js';
import { type Parameters, readParameters } from '../parameters.js';
import { loadProject } from '../project.js';
import { readRulesFiles } from '../rules-files.js';

type LintFlags = { data?: string[]; param?: string[] };

const errorsAndWarnings = (warnings: readonly Diagnostic[]): string =>
  warnings.length === 0 ? 'no errors' : `no errors, ${counted(warnings.length, 'warning')}`;

async function lintSyntax(paths: readonly string[]): Promise<ExitStatus> {
  const { files } = readRulesFiles(paths);
  const diagnostics = files.flatMap((file) => parseDocument(file).diagnostics);
  printDiagnostics(diagnostics);
  if (diagnostics.some(isError)) return EXIT.couldNotCheck;
  await printLines([
    `Syntax of ${counted(files.length, 'file')}: ${errorsAndWarnings(diagnostics)}. Add a model to check names and types too.`,
  ]);
  return EXIT.ok;
}

async function lintTypes(files: Files, data: readonly string[], parameters: Parameters): Promise<ExitStatus> {
  const { rules, warnings } = loadProject(files, data, parameters).ruleSet;
  printDiagnostics(warnings);
  await printLines([`Syntax and types of ${counted(rules.length, 'rule')}: ${errorsAndWarnings(warnings)}.`]);
  return EXIT.ok;
}

export const lint: Subcommand = {
  name: 'lint',

  declare: (command) =>
    command
      .summary('find mistakes in rules without running them')
      .description('Finds mistakes in rules without running them: in syntax, and with a model in names and types too.')
      .usage('[MODEL] RULES... [options]')
      .argument('[files...]', 'RULES end in .ocl; MODEL is a model file or plain JSON data')
      .addOption(dataOption())
      .addOption(paramOption()),

  examples: [
    ['lint rules.ocl', 'Check the syntax of the rules.'],
    ['lint model.json rules.ocl --param limit=0', 'Check names and types too, with limit as an Integer.'],
  ],

  async run(operands, command) {
    const { data = [], param = [] } = command.opts<LintFlags>();
    const files = sortFiles(operands);
    requireRules(files, 'lint rules.ocl');
    const parameters = readParameters(param);
    return hasData(files.model, data) ? lintTypes(files, data, parameters) : lintSyntax(files.rules);
  },
};
