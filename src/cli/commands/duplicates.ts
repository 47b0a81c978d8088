import { existsSync } from 'node:fs';
import { warningAt } from '../../diagnostics/diagnostic.js';
import { fail } from '../../diagnostics/error.js';
import { DUPLICATES_FORMATS } from '../../report/formats.js';
import { howToAddObjects, noObjectsOf } from '../../report/run.js';
import { type DuplicateSearch, findDuplicatesByClause } from '../../rules/duplicates.js';
import { EXIT, type Subcommand } from '../command.js';
import { requireData } from '../operands.js';
import { formatOption, maxShownOption } from '../options/common.js';
import { type DataFlags, withDataOptions } from '../options/data.js';
import { databaseAddressOf, dbOption, timeoutOption } from '../options/database.js';
import { paletteFor, printDiagnostics, printLines } from '../output.js';
import { showProgress } from '../progress/progress.js';
import { loadFiles } from '../project.js';

type DuplicatesFlags = DataFlags & { format: keyof typeof DUPLICATES_FORMATS; maxShown: number };

const BASIC_USE = "duplicates shop.json 'Customer: email.toLowerCase()'";
const STEP = 'Looking for duplicates';

/** The two may come in either order. A path can have a colon too, but it is that of a file. */
function sortOperands(operands: readonly string[]): { modelFile: string | undefined; clause: string } {
  const clauseAt = operands.findLastIndex((operand) => operand.includes(':') && !existsSync(operand));
  const clause = operands[clauseAt];
  const [modelFile, ...others] = operands.filter((_, index) => index !== clauseAt);
  if (clause === undefined || others.length > 0) {
    fail(
      "give one model, and a class with its keys in one pair of quotes, as 'Class: key, key'",
      `for example: ocl-check ${BASIC_USE}`,
    );
  }
  return { modelFile, clause };
}

function searchFiles(modelFile: string | undefined, flags: DataFlags, clause: string): DuplicateSearch {
  requireData(modelFile, flags.data ?? [], BASIC_USE);
  const { model, objects } = loadFiles(modelFile, flags);
  showProgress(STEP);
  return findDuplicatesByClause(model, objects, clause);
}

export const duplicates: Subcommand = {
  name: 'duplicates',

  declare: (command) =>
    withDataOptions(command)
      .summary('list the objects that share a key')
      .description('Lists the groups of objects that share a key. Exits with 1 when there are any.')
      .usage("[MODEL] 'Class: key, key [where CONDITION] [nulls equal]' [options]")
      .argument('[model]', 'a model file or plain data')
      .argument('[keys]', 'a class and its keys, each an OCL expression')
      .allowExcessArguments()
      .addOption(dbOption('search the rows of a database'))
      .addOption(timeoutOption())
      .addOption(formatOption(DUPLICATES_FORMATS))
      .addOption(maxShownOption(50)),

  examples: [
    [BASIC_USE, 'Find customers with the same address, in any case.'],
    [
      "duplicates shop.json 'Order: customer, day where total > 0' --format json",
      'Use two keys, on some objects only.',
    ],
    ["duplicates 'Customer: email' --db sqlite:shop.db", 'Let a database find them.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<DuplicatesFlags>();
    const { format, maxShown } = flags;
    const { modelFile, clause } = sortOperands(operands);
    const address = databaseAddressOf(command);

    const search = address
      ? await databases().withProject({ address, files: { model: modelFile, rules: [] } }, ({ model, database }) => {
          showProgress(STEP);
          return databases().findDuplicateRowsByClause(model, database, clause);
        })
      : searchFiles(modelFile, flags, clause);
    printDiagnostics(search.warnings);
    await printLines(DUPLICATES_FORMATS[format](search, { palette: paletteFor(process.stdout), maxShown }));
    if (search.checked === 0) {
      printDiagnostics([
        warningAt(
          undefined,
          `nothing was checked: ${noObjectsOf(search.class)}`,
          howToAddObjects(address !== undefined),
        ),
      ]);
    }
    return search.groups.length === 0 ? EXIT.ok : EXIT.violations;
  },
};
