import { warningAt } from '../../diagnostics/diagnostic.js';
import { REPORT_FORMATS } from '../../report/formats.js';
import { whyNothingWasChecked } from '../../report/run.js';
import { CompiledRules } from '../../rules/rule-set.js';
import { EXIT, type Subcommand } from '../command.js';
import { refuseOclAsFile, requireData, requireRules, sortFiles } from '../operands.js';
import { dataOption, formatOption, maxShownOption, paramOption, repeatable } from '../options.js';
import { paletteFor, printDiagnostics, printLines } from '../output.js';
import { readParameters } from '../parameters.js';
import { showProgress } from '../progress/progress.js';
import { WatchedRules } from '../progress/watched-rules.js';
import { loadProject } from '../project.js';
import { selectRules } from '../rule-selection.js';

type CheckFlags = {
  data?: string[];
  rule?: string[];
  param?: string[];
  format: keyof typeof REPORT_FORMATS;
  maxShown: number;
};

const BASIC_USE = 'shop.json rules.ocl';

export const check: Subcommand = {
  name: 'check',

  declare: (command) =>
    command
      .summary('check data against rules (the default command)')
      .description('Checks every object against every rule, and explains each violation.')
      .usage('MODEL RULES... [options]')
      .argument('[files...]', 'MODEL is a model file or plain JSON data; RULES are OCL files')
      .addOption(dataOption())
      .addOption(repeatable('--rule <glob>', 'run only the rules whose full or short name matches'))
      .addOption(paramOption())
      .addOption(formatOption(REPORT_FORMATS))
      .addOption(maxShownOption(10)),

  examples: [
    [BASIC_USE, 'Check the objects in shop.json.'],
    ['model.json rules.ocl --data orders.json --format json', 'List every violation for a program to read.'],
    ["shop.json rules.ocl --rule 'Order::*' --param limit=500", 'Run the rules of one class, with a value for limit.'],
  ],

  async run(operands, command) {
    const { data = [], rule: globs, param = [], format, maxShown } = command.opts<CheckFlags>();
    refuseOclAsFile(operands, 'save rules in a file, such as rules.ocl; to try an expression, use eval -e');
    const files = sortFiles(operands);
    requireRules(files, BASIC_USE);
    requireData(files.model, data, BASIC_USE);
    const parameters = readParameters(param);

    const { ruleSet, objects } = loadProject(files, data, parameters);
    printDiagnostics(ruleSet.warnings);
    const selected = globs && selectRules(ruleSet.rules, globs);
    const only = (name: string) => selected?.has(name) ?? true;
    const watched = new WatchedRules(CompiledRules.of(ruleSet), ruleSet.rules.map(({ name }) => name).filter(only));
    showProgress('Checking the structure of the data');
    const report = watched.check(objects, { structure: 'all', parameters: parameters.values, only });

    const run = { report, rules: ruleSet.rules };
    await printLines(REPORT_FORMATS[format](run, { palette: paletteFor(process.stdout), maxShown }));
    const nothing = whyNothingWasChecked(run);
    if (nothing) printDiagnostics([warningAt(undefined, `nothing was checked: ${nothing.message}`, nothing.hint)]);
    return report.ok ? EXIT.ok : EXIT.violations;
  },
};
