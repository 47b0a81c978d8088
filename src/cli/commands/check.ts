import { checkDatabase, type DatabaseCheckFlags, withAuditOptions } from '../check-database.js';
import { BASIC_USE, checkFiles, type FileCheckFlags } from '../check-files.js';
import { EXIT, type Subcommand } from '../command.js';
import { refuseOclAsFile, requireRules, sortFiles } from '../operands.js';
import { paramOption, ruleOption } from '../options/common.js';
import { withDataOptions } from '../options/data.js';
import { databaseAddressOf } from '../options/database.js';
import { prepareReporting, withReportOptions } from '../reporting/index.js';

type CheckFlags = FileCheckFlags & DatabaseCheckFlags;

const DATABASE_USE = 'rules.ocl --db sqlite:shop.db';

/** The path in the URL of a database that is a file, with and without what may be settings after it. */
const databaseFile = (url = ''): string[] =>
  /^(?:sqlite|duckdb):(?:\/\/)?((.+?)(?:\?\w+=[^?]*)?)$/is.exec(url)?.slice(1) ?? [];

export const check: Subcommand = {
  name: 'check',

  declare(command) {
    withAuditOptions(withDataOptions(command))
      .summary('check data against rules (the default command)')
      .description('Checks every object against every rule, and explains each violation.')
      .usage('MODEL RULES... [options]\n       ocl-check check [MODEL] RULES... --db URL [options]')
      .argument('[files...]', 'MODEL is a model file or plain data; RULES are OCL files')
      .addOption(ruleOption())
      .addOption(paramOption());
    withReportOptions(command);
  },

  examples: [
    [BASIC_USE, 'Check the objects in shop.json.'],
    [DATABASE_USE, 'Let a database find the violations. Its schema gives the model.'],
    ['model.json rules.ocl --data orders.json --format json', 'List every violation for a program to read.'],
    [`${BASIC_USE} --output report.html`, 'Write a page to browse and filter.'],
    [
      `${BASIC_USE} --baseline known.json --update-baseline`,
      'Accept the present violations, to fail only on new ones.',
    ],
    ["shop.json rules.ocl --rule 'Order::*' --param limit=500", 'Run the rules of one class, with a value for limit.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<CheckFlags>();
    refuseOclAsFile(operands, 'save rules in a file, such as rules.ocl; to try an expression, use eval -e');
    const files = sortFiles(operands);
    const address = databaseAddressOf(command);
    requireRules(files, address ? DATABASE_USE : BASIC_USE);

    const inputs = [...operands, ...(flags.data ?? []), ...databaseFile(address?.url)];
    const { explain, deliver } = prepareReporting(command, inputs);
    const run = address
      ? await checkDatabase(files, { ...flags, explain }, address, databases)
      : checkFiles(files, flags);
    return (await deliver(run)) ? EXIT.ok : EXIT.violations;
  },
};
