import { loadWorkspace } from '../../input/workspace.js';
import { modelFileText } from '../../report/model-file.js';
import { EXIT, type Subcommand } from '../command.js';
import { requireData } from '../operands.js';
import { printLines } from '../output.js';
import { showProgress } from '../progress/progress.js';

export const infer: Subcommand = {
  name: 'infer',

  declare: (command) =>
    command
      .summary('print the model that is worked out from plain data')
      .description('Prints the model that is worked out from plain data, ready to save and edit.')
      .usage('DATA...')
      .argument('[data...]', 'JSON files, or folders of them'),

  examples: [
    ['infer shop.json > model.json', 'Save the classes found in shop.json.'],
    ['infer orders.json customers.json', 'Work out one model from several files.'],
  ],

  async run(operands) {
    const [first, ...data] = operands;
    requireData(first, data, 'infer shop.json');
    await printLines([modelFileText(loadWorkspace({ model: first, data, onStep: showProgress }).model.toJSON())]);
    return EXIT.ok;
  },
};
