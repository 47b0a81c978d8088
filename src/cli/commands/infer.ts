import { fail } from '../../diagnostics/error.js';
import { modelFileText } from '../../report/model-file.js';
import { EXIT, type Subcommand } from '../command.js';
import { requireData } from '../operands.js';
import { type DataFlags, withDataOptions } from '../options/data.js';
import { databaseAddressOf, dbOption, timeoutOption } from '../options/database.js';
import { printLines } from '../output.js';
import { loadFiles } from '../project.js';

export const infer: Subcommand = {
  name: 'infer',

  declare: (command) =>
    withDataOptions(command)
      .summary('print the model that is worked out from plain data or a database')
      .description('Prints the model that is worked out from plain data or a database, ready to save and edit.')
      .usage('DATA...\n       ocl-check infer --db URL')
      .argument('[data...]', 'data files, folders of them, or - for standard input')
      .addOption(dbOption('read the schema of a database'))
      .addOption(timeoutOption()),

  examples: [
    ['infer shop.json > model.json', 'Save the classes found in shop.json.'],
    ['infer orders.json customers.json', 'Work out one model from several files.'],
    ['infer --db sqlite:shop.db', 'Print the model of a database.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<DataFlags>();
    const paths = [...operands, ...(flags.data ?? [])];
    const [first, ...data] = paths;
    const address = databaseAddressOf(command);
    if (!address) requireData(first, data, 'infer shop.json');
    else if (first !== undefined && !address.files)
      fail('give either files or --db', 'a model is worked out from one or the other');

    const withOperands = address?.files && { ...address, files: { ...address.files, data: paths } };
    const { model } = address
      ? await databases().withProject(
          { address: withOperands ?? address, files: { model: undefined, rules: [] } },
          (project) => project,
        )
      : loadFiles(first, { ...flags, data });
    await printLines([modelFileText(model.toJSON())]);
    return EXIT.ok;
  },
};
