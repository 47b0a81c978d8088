import { fail } from '../../diagnostics/error.js';
import { DUPLICATES_FORMATS } from '../../report/formats.js';
import { EXIT, type Subcommand } from '../command.js';
import { requireData } from '../operands.js';
import { dataOption, formatOption, maxShownOption } from '../options.js';
import { paletteFor, printLines } from '../output.js';

type DuplicatesFlags = { data?: string[]; format: keyof typeof DUPLICATES_FORMATS; maxShown: number };

const BASIC_USE = "duplicates shop.json 'Customer: email.toLowerCase()'";

export const duplicates: Subcommand = {
  name: 'duplicates',

  declare: (command) =>
    command
      .summary('list the objects that share a key')
      .description('Lists the groups of objects that share a key. Exits with 1 when there are any.')
      .usage("[MODEL] 'Class: key, key [where CONDITION] [nulls equal]' [options]")
      .argument('[model]', 'a model file or plain JSON data')
      .argument('[keys]', 'a class and its keys, each an OCL expression')
      .addOption(dataOption())
      .addOption(formatOption(DUPLICATES_FORMATS))
      .addOption(maxShownOption(50)),

  examples: [
    [BASIC_USE, 'Find customers with the same address, in any case.'],
    [
      "duplicates shop.json 'Order: customer, day where total > 0' --format json",
      'Use two keys, on some objects only.',
    ],
  ],

  async run(operands, command) {
    const { data = [], format, maxShown } = command.opts<DuplicatesFlags>();
    const clause = operands.at(-1);
    const modelFile = operands.at(-2);
    if (!clause?.includes(':')) {
      fail(
        "the last argument must name a class and its keys, as 'Class: key, key'",
        `for example: ocl-check ${BASIC_USE}`,
      );
    }
    requireData(modelFile, data, BASIC_USE);

    const [{ loadWorkspace }, { findDuplicatesByClause }] = await Promise.all([
      import('../../input/workspace.js'),
      import('../../rules/duplicates.js'),
    ]);
    const { model, objects } = loadWorkspace({ model: modelFile, data });
    const groups = findDuplicatesByClause(model, objects, clause);
    await printLines(DUPLICATES_FORMATS[format](groups, { palette: paletteFor(process.stdout), maxShown }));
    return groups.length === 0 ? EXIT.ok : EXIT.violations;
  },
};
