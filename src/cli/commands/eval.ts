import { fail } from '../../diagnostics/error.js';
import { openConsole } from '../../rules/console.js';
import { EXIT, type Subcommand } from '../command.js';
import { answer } from '../console/answer.js';
import { answerPipe } from '../console/pipe.js';
import { refuseOclAsFile, sortFiles } from '../operands.js';
import { dataOption, paramOption, repeatable } from '../options.js';
import { printDiagnostics, printLines } from '../output.js';
import { readParameters } from '../parameters.js';
import { loadProject } from '../project.js';

type EvalFlags = { expression?: string[]; self?: string; data?: string[]; param?: string[] };

function readSelf(text: string): { class: string; id: string } {
  const [, className, id] = /^([^#]+)#(.+)$/s.exec(text) ?? [];
  if (className === undefined || id === undefined) {
    fail(`--self needs Class#id, but got '${text}'`, "for example: --self 'Order#7'");
  }
  return { class: className, id };
}

export const evaluate: Subcommand = {
  name: 'eval',

  declare: (command) =>
    command
      .summary('evaluate OCL expressions, or open a console')
      .description(
        'Prints the value of OCL expressions. Without -e it opens a console on a terminal, and on a pipe it ' +
          'writes one line for each line that it reads.',
      )
      .usage('[MODEL] [RULES...] [options]')
      .argument('[files...]', 'MODEL is a model file or plain JSON data; RULES end in .ocl and lend their definitions')
      .addOption(repeatable('-e, --expression <ocl>', 'the expression to evaluate'))
      .option('--self <Class#id>', 'the object that self stands for')
      .addOption(dataOption())
      .addOption(paramOption()),

  examples: [
    ['eval shop.json', 'Explore the data in a console, with history and completion.'],
    ["eval -e 'Sequence{1..4}->collect(n | n * n)'", 'Evaluate one expression.'],
    ["eval shop.json rules.ocl --self 'Order#7' -e 'lines.price->sum()'", 'Look at one object.'],
  ],

  async run(operands, command) {
    const { expression: expressions, self, data = [], param = [] } = command.opts<EvalFlags>();
    refuseOclAsFile(operands, 'to evaluate an expression, put -e before it');
    const parameters = readParameters(param);
    const options = { parameters: parameters.values, self: self === undefined ? undefined : readSelf(self) };

    const { ruleSet, objects } = loadProject(sortFiles(operands), data, parameters);
    printDiagnostics(ruleSet.warnings);
    const session = openConsole(ruleSet, objects, options);

    if (expressions) {
      for (const expression of expressions) await printLines([answer(session, expression)]);
      return EXIT.ok;
    }
    if (!process.stdin.isTTY) return answerPipe(session);
    const { converse } = await import('../console/terminal.js');
    await converse(session);
    return EXIT.ok;
  },
};
