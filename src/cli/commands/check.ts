import { warningAt } from '../../diagnostics/diagnostic.js';
import { REPORT_FORMATS } from '../../report/formats.js';
import { whyNothingWasChecked } from '../../report/run.js';
import { checkDatabase, type DatabaseCheckFlags, withAuditOptions } from '../check-database.js';
import { BASIC_USE, checkFiles, type FileCheckFlags } from '../check-files.js';
import { EXIT, type Subcommand } from '../command.js';
import { withDataOptions } from '../data-options.js';
import { refuseOclAsFile, requireRules, sortFiles } from '../operands.js';
import { databaseAddressOf, formatOption, maxShownOption, paramOption, ruleOption } from '../options.js';
import { paletteFor, printDiagnostics, printLines } from '../output.js';

type CheckFlags = FileCheckFlags & DatabaseCheckFlags & { format: keyof typeof REPORT_FORMATS; maxShown: number };

const DATABASE_USE = 'rules.ocl --db sqlite:shop.db';

export const check: Subcommand = {
  name: 'check',

  declare: (command) =>
    withAuditOptions(withDataOptions(command))
      .summary('check data against rules (the default command)')
      .description('Checks every object against every rule, and explains each violation.')
      .usage('MODEL RULES... [options]\n       ocl-check check [MODEL] RULES... --db URL [options]')
      .argument('[files...]', 'MODEL is a model file or plain data; RULES are OCL files')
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

    const explain = flags.format === 'text' ? flags.maxShown : Infinity;
    const run = address
      ? await checkDatabase(files, { ...flags, explain }, address, databases)
      : checkFiles(files, flags);
    const style = { palette: paletteFor(process.stdout), maxShown: flags.maxShown };
    await printLines(REPORT_FORMATS[flags.format](run, style));
    const nothing = whyNothingWasChecked(run);
    if (nothing) printDiagnostics([warningAt(undefined, `nothing was checked: ${nothing.message}`, nothing.hint)]);
    return run.report.ok ? EXIT.ok : EXIT.violations;
  },
};
