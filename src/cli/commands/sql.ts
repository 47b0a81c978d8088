import { Option } from 'commander';
import { DIALECTS, type DialectName } from '../../code/dialects.js';
import { fail } from '../../diagnostics/error.js';
import { type Databases, EXIT, type Subcommand } from '../command.js';
import type { ScriptSource } from '../database/script.js';
import { type Files, refuseOclAsFile, requireRules, sortFiles } from '../operands.js';
import { paramOption, ruleOption } from '../options/common.js';
import { type DatabaseAddress, databaseAddressOf, dbOption, timeoutOption } from '../options/database.js';
import { type Parameters, readParameters } from '../options/parameters.js';
import { ruleFilter } from '../options/rule-selection.js';
import { printDiagnostics, printLines } from '../output.js';
import { loadDeclared, prepareRules } from '../project.js';

type SqlFlags = {
  dialect?: DialectName;
  where?: string;
  alias?: string;
  rule?: string[];
  param?: string[];
  enforce?: boolean;
  down?: boolean;
  skipUnsupported?: boolean;
};

const BASIC_USE = 'sql model.json rules.ocl --dialect postgres';

function fromFiles(files: Files, parameters: Parameters, dialect: DialectName | undefined): ScriptSource {
  if (!dialect) fail('say which database the SQL is for', `add --dialect ${DIALECTS.join('|')}, or --db URL`);
  if (files.model === undefined) fail('no model file given', `for example: ocl-check ${BASIC_USE}`);
  const compileFor = prepareRules(files.rules, {}, parameters);
  const ruleSet = compileFor(loadDeclared(files.model));
  printDiagnostics(ruleSet.warnings);
  return { ruleSet, parameters, dialect };
}

const fromDatabase = (
  files: Files,
  parameters: Parameters,
  address: DatabaseAddress,
  databases: Databases,
): Promise<ScriptSource> =>
  databases().withProject({ address, files, parameters }, ({ ruleSet, database: { catalog } }) => ({
    ruleSet,
    parameters,
    dialect: catalog.dialect,
    catalog,
  }));

export const printSql: Subcommand = {
  name: 'sql',

  declare: (command) =>
    command
      .summary('print the queries that find the violations, or a migration')
      .description("Prints the queries whose rows are the violations, as a script for the database's own shell.")
      .usage('MODEL RULES... --dialect D [options]\n       ocl-check sql [MODEL] RULES... --db URL [options]')
      .argument('[files...]', 'MODEL is a model file; RULES end in .ocl')
      .addOption(
        new Option('--dialect <name>', 'the kind of database; mysql is MariaDB too').choices(DIALECTS).conflicts('db'),
      )
      .addOption(dbOption('fit the SQL to the schema of a database'))
      .addOption(timeoutOption())
      .addOption(ruleOption().conflicts('where'))
      .option('--where <Class: condition>', 'print a condition for your own WHERE instead')
      .option('--alias <name>', 'what your statement calls the table, with --where')
      .addOption(new Option('--enforce', 'print a migration that installs the rules instead').conflicts('where'))
      .option('--down', 'with --enforce: print the migration that removes them')
      .option('--skip-unsupported', 'with --enforce: leave out the rules that cannot be enforced')
      .addOption(paramOption()),

  examples: [
    [BASIC_USE, 'Print a script for psql.'],
    ['sql rules.ocl --db sqlite:shop.db', "Use the database's schema as the model."],
    ["sql model.json --dialect mysql --where 'Order: lines->isEmpty()' --alias o", 'Print one condition.'],
    [`${BASIC_USE} --enforce`, 'Print a migration that makes the database keep the rules.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<SqlFlags>();
    const { dialect, where, alias, rule: globs, param = [], enforce, down, skipUnsupported } = flags;
    refuseOclAsFile(operands, "save rules in a file, such as rules.ocl; for one condition, use --where 'Class: …'");
    const files = sortFiles(operands);
    if (where === undefined) requireRules(files, BASIC_USE);
    if (where === undefined && alias !== undefined) fail('--alias needs --where');
    if (!enforce && (down || skipUnsupported)) fail(`${down ? '--down' : '--skip-unsupported'} needs --enforce`);
    const [address, parameters] = [databaseAddressOf(command), readParameters(param)];

    const source = address
      ? await fromDatabase(files, parameters, address, databases)
      : fromFiles(files, parameters, dialect);
    const { migrationLines, predicateText, scriptLines } = databases();
    if (enforce) await printLines(migrationLines(source, flags, down ? 'down' : 'up'));
    else if (where !== undefined) await printLines([predicateText(source, where, alias)]);
    else await printLines(scriptLines(source, ruleFilter(source.ruleSet.rules, globs)));
    return EXIT.ok;
  },
};
