import { fail } from '../../diagnostics/error.js';
import { STANDARD_INPUT } from '../../input/text.js';
import { type ConsoleOptions, openConsole } from '../../rules/console.js';
import { EXIT, type Subcommand } from '../command.js';
import { answer, type Session } from '../console/answer.js';
import { answerPipe } from '../console/pipe.js';
import { type Files, refuseOclAsFile, sortFiles } from '../operands.js';
import { paramOption, repeatable } from '../options/common.js';
import { type DataFlags, withDataOptions } from '../options/data.js';
import { databaseAddressOf, dbOption, timeoutOption } from '../options/database.js';
import { type Parameters, readParameters } from '../options/parameters.js';
import { printDiagnostics, printLines } from '../output.js';
import { loadProject } from '../project.js';

type EvalFlags = DataFlags & { expression?: string[]; self?: string; param?: string[] };

function readSelf(text: string): { class: string; id: string } {
  const [, className, id] = /^([^#]+)#(.+)$/s.exec(text) ?? [];
  if (className === undefined || id === undefined) {
    fail(`--self needs Class#id, but got '${text}'`, "for example: --self 'Order#7'");
  }
  return { class: className, id };
}

function openOnFiles(files: Files, flags: DataFlags, parameters: Parameters, options: ConsoleOptions): Session {
  const { ruleSet, objects } = loadProject(files, flags, parameters);
  printDiagnostics(ruleSet.warnings);
  return openConsole(ruleSet, objects, options);
}

export const evaluate: Subcommand = {
  name: 'eval',

  declare: (command) =>
    withDataOptions(command)
      .summary('evaluate OCL expressions, or open a console')
      .description(
        'Prints the value of OCL expressions. Without -e it opens a console on a terminal, and on a pipe it ' +
          'writes one line for each line that it reads.',
      )
      .usage('[MODEL] [RULES...] [options]')
      .argument('[files...]', 'MODEL is a model file or plain data; RULES end in .ocl and lend their definitions')
      .addOption(repeatable('-e, --expression <ocl>', 'the expression to evaluate'))
      .option('--self <Class#id>', 'the object that self stands for')
      .addOption(dbOption('evaluate in a database'))
      .addOption(timeoutOption())
      .addOption(paramOption()),

  examples: [
    ['eval shop.json', 'Explore the data in a console, with history and completion.'],
    ["eval -e 'Sequence{1..4}->collect(n | n * n)'", 'Evaluate one expression.'],
    ["eval shop.json rules.ocl --self 'Order#7' -e 'lines.price->sum()'", 'Look at one object.'],
    ["eval --db sqlite:shop.db -e 'Order.allInstances()->size()'", 'Ask a database.'],
  ],

  async run(operands, command, databases) {
    const flags = command.opts<EvalFlags>();
    const { expression: expressions, self, data = [], param = [] } = flags;
    if (!expressions && [...operands, ...data].includes(STANDARD_INPUT)) {
      fail('standard input cannot give both the data and the expressions', 'give the expressions with -e');
    }
    refuseOclAsFile(operands, 'to evaluate an expression, put -e before it');
    const parameters = readParameters(param);
    const options = { parameters: parameters.values, self: self === undefined ? undefined : readSelf(self) };

    const [files, address] = [sortFiles(operands), databaseAddressOf(command)];
    const session = address
      ? await databases().openDatabaseConsole({ address, files, parameters }, options)
      : openOnFiles(files, flags, parameters, options);

    if (expressions) {
      for (const expression of expressions) await printLines([await answer(session, expression)]);
      return EXIT.ok;
    }
    if (!process.stdin.isTTY) return answerPipe(session);
    const { converse } = await import('../console/terminal.js');
    await converse(session);
    return EXIT.ok;
  },
};
