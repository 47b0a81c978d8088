import { Option } from 'commander';
import { fail } from '../../diagnostics/error.js';
import { ENFORCEMENT_FORMATS } from '../../report/enforcement.js';
import { EXIT, type Subcommand } from '../command.js';
import type { EnforceFlags } from '../database/enforce.js';
import { refuseOclAsFile, requireRules, sortFiles } from '../operands.js';
import { formatOption, maxShownOption, paramOption, repeatable } from '../options/common.js';
import { databaseAddressOf, dbOption, timeoutOption } from '../options/database.js';
import { readParameters } from '../options/parameters.js';
import { paletteFor, printDiagnostics, printLines } from '../output.js';

type Flags = EnforceFlags & { param?: string[]; format: keyof typeof ENFORCEMENT_FORMATS; maxShown: number };

const BASIC_USE = 'enforce model.json rules.ocl --db postgres://localhost/shop';

export const enforce: Subcommand = {
  name: 'enforce',

  declare: (command) =>
    command
      .summary('make a database refuse writes that break the rules')
      .description('Audits the rows of a database, then installs constraints and triggers that keep the rules.')
      .usage('[MODEL] RULES... --db URL [options]\n       ocl-check enforce --remove --db URL')
      .argument('[files...]', 'MODEL is a model file; RULES end in .ocl')
      .addOption(dbOption('the database'))
      .option('--dry-run', 'show what would be done, and change nothing')
      .addOption(
        new Option('--status', 'compare what is installed with the rules; exit 1 if they differ').conflicts([
          'dryRun',
          'remove',
          'prune',
        ]),
      )
      .addOption(new Option('--remove', 'remove the given rules, or all if none are given').conflicts('prune'))
      .addOption(new Option('--prune', 'also remove installed rules that are not in the files').conflicts('rule'))
      .option('--skip-unsupported', 'go on without the rules that this database cannot enforce')
      .addOption(repeatable('--rule <glob>', 'deal only with the rules whose full or short name matches'))
      .addOption(paramOption())
      .addOption(timeoutOption())
      .addOption(formatOption(ENFORCEMENT_FORMATS))
      .addOption(maxShownOption(10)),

  examples: [
    [BASIC_USE, 'Make the database refuse writes that break a rule.'],
    ['enforce rules.ocl --db sqlite:shop.db --dry-run', 'Audit, and show the SQL that would be run.'],
    ['enforce rules.ocl --db sqlite:shop.db --status', 'See whether the database has these very rules.'],
    ['enforce --remove --db sqlite:shop.db', 'Remove all that was installed.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<Flags>();
    refuseOclAsFile(operands, 'save rules in a file, such as rules.ocl');
    const files = sortFiles(operands);
    if (!flags.remove || operands.length > 0) requireRules(files, BASIC_USE);
    const address =
      databaseAddressOf(command) ??
      fail('enforce needs --db URL', 'for a migration instead, use: ocl-check sql MODEL RULES --dialect D --enforce');

    const request = { address, files, parameters: readParameters(flags.param ?? []) };
    const run = await databases().runEnforce(request, flags, flags.format === 'text' ? flags.maxShown : Infinity);
    printDiagnostics(run.outcome.warnings);
    const style = { palette: paletteFor(process.stdout), maxShown: flags.maxShown };
    await printLines(ENFORCEMENT_FORMATS[flags.format](run, style));
    return run.outcome.ok ? EXIT.ok : EXIT.violations;
  },
};
