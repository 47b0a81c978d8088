import { warningAt } from '../../diagnostics/diagnostic.js';
import { REPORT_FORMATS } from '../../report/formats.js';
import { type CheckRun, whyNothingWasChecked } from '../../report/run.js';
import { CompiledRules } from '../../rules/rule-set.js';
import { type Databases, EXIT, type Subcommand } from '../command.js';
import { type Files, refuseOclAsFile, requireData, requireRules, sortFiles } from '../operands.js';
import {
  type DatabaseAddress,
  databaseAddressOf,
  dataOption,
  dbOption,
  formatOption,
  maxShownOption,
  paramOption,
  ruleOption,
  timeoutOption,
} from '../options.js';
import { paletteFor, printDiagnostics, printLines } from '../output.js';
import { readParameters } from '../parameters.js';
import { showProgress, showRuleProgress } from '../progress/progress.js';
import { WatchedRules } from '../progress/watched-rules.js';
import { loadProject } from '../project.js';
import { ruleFilter } from '../rule-selection.js';

type CheckFlags = {
  data?: string[];
  rule?: string[];
  param?: string[];
  format: keyof typeof REPORT_FORMATS;
  maxShown: number;
};

const BASIC_USE = 'shop.json rules.ocl';
const DATABASE_USE = 'rules.ocl --db sqlite:shop.db';

function checkFiles(files: Files, { data = [], rule: globs, param = [] }: CheckFlags): CheckRun {
  requireData(files.model, data, BASIC_USE);
  const parameters = readParameters(param);
  const { ruleSet, objects } = loadProject(files, data, parameters);
  printDiagnostics(ruleSet.warnings);
  const only = ruleFilter(ruleSet.rules, globs);
  const watched = new WatchedRules(CompiledRules.of(ruleSet), ruleSet.rules.map(({ name }) => name).filter(only));
  showProgress('Checking the structure of the data');
  const report = watched.check(objects, { structure: 'all', parameters: parameters.values, only });
  return { report, rules: ruleSet.rules };
}

function checkDatabase(
  files: Files,
  flags: CheckFlags,
  address: DatabaseAddress,
  databases: Databases,
): Promise<CheckRun> {
  const { withProject, prepareAudit } = databases();
  const parameters = readParameters(flags.param ?? []);
  const explain = flags.format === 'text' ? flags.maxShown : Infinity;
  return withProject({ address, files, parameters }, async ({ ruleSet, database }) => {
    const options = { parameters: parameters.values, only: ruleFilter(ruleSet.rules, flags.rule), explain };
    showProgress('Checking the structure of the data');
    const report = await prepareAudit(ruleSet, options, showRuleProgress)(database);
    return { report, rules: ruleSet.rules, isOfDatabase: true };
  });
}

export const check: Subcommand = {
  name: 'check',

  declare: (command) =>
    command
      .summary('check data against rules (the default command)')
      .description('Checks every object against every rule, and explains each violation.')
      .usage('MODEL RULES... [options]\n       ocl-check check [MODEL] RULES... --db URL [options]')
      .argument('[files...]', 'MODEL is a model file or plain JSON data; RULES are OCL files')
      .addOption(dataOption())
      .addOption(dbOption('check the rows of a database'))
      .addOption(timeoutOption())
      .addOption(ruleOption())
      .addOption(paramOption())
      .addOption(formatOption(REPORT_FORMATS))
      .addOption(maxShownOption(10)),

  examples: [
    [BASIC_USE, 'Check the objects in shop.json.'],
    [DATABASE_USE, 'Let a database find the violations. Its schema gives the model.'],
    ['model.json rules.ocl --data orders.json --format json', 'List every violation for a program to read.'],
    ["shop.json rules.ocl --rule 'Order::*' --param limit=500", 'Run the rules of one class, with a value for limit.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<CheckFlags>();
    refuseOclAsFile(operands, 'save rules in a file, such as rules.ocl; to try an expression, use eval -e');
    const files = sortFiles(operands);
    const address = databaseAddressOf(command);
    requireRules(files, address ? DATABASE_USE : BASIC_USE);

    const run = address ? await checkDatabase(files, flags, address, databases) : checkFiles(files, flags);
    const style = { palette: paletteFor(process.stdout), maxShown: flags.maxShown };
    await printLines(REPORT_FORMATS[flags.format](run, style));
    const nothing = whyNothingWasChecked(run);
    if (nothing) printDiagnostics([warningAt(undefined, `nothing was checked: ${nothing.message}`, nothing.hint)]);
    return run.report.ok ? EXIT.ok : EXIT.violations;
  },
};
