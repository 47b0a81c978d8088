import { existsSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { printable } from '../diagnostics/code-frame.js';
import { fail } from '../diagnostics/error.js';
import { closest } from '../diagnostics/suggest.js';
import { similarFile } from '../input/text.js';
import { type Databases, EXIT, type ExitStatus, type Subcommand } from './command.js';
import { check } from './commands/check.js';
import { duplicates } from './commands/duplicates.js';
import { enforce } from './commands/enforce.js';
import { evaluate } from './commands/eval.js';
import { infer } from './commands/infer.js';
import { lint } from './commands/lint.js';
import { printSql } from './commands/sql.js';
import { diagnosticsOf, Interrupted } from './failure.js';
import { refuseUrlAsFile } from './operands.js';
import { addLimitOptions, applyLimitOptions } from './options/limits.js';
import { muteStreamErrors, printDiagnostics } from './output.js';
import { withoutPasswords } from './passwords.js';

const SUBCOMMANDS: readonly Subcommand[] = [check, evaluate, lint, infer, duplicates, printSql, enforce];

const EXIT_HELP = `
Exit status:
  0  all rules hold
  1  there are violations
  2  could not check: bad rules, file, option or connection`;

const examplesHelp = (examples: Subcommand['examples']): string =>
  ['\nExamples:', ...examples.map(([commandLine, effect]) => `  ocl-check ${commandLine}\n      ${effect}`)].join('\n');

function buildProgram(databases: Databases, onStatus: (status: ExitStatus) => void): Command {
  const program = new Command('ocl-check')
    .description('Checks data against rules written in OCL, and explains each violation.')
    .usage(
      'MODEL RULES... [options]\n       ocl-check [MODEL] RULES... --db URL [options]\n       ocl-check COMMAND ...',
    )
    .version(version, '-V, --version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand('help [command]', 'print the options and examples of a command')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      outputError: (text, write) => write(withoutPasswords(text).split('\n').map(printable).join('\n')),
    });
  for (const subcommand of SUBCOMMANDS) {
    const command = program.command(subcommand.name, { isDefault: subcommand === check });
    subcommand.declare(command);
    addLimitOptions(command);
    command
      .showHelpAfterError(`  hint: see 'ocl-check ${subcommand === check ? '' : `${subcommand.name} `}--help'`)
      .addHelpText('after', examplesHelp(subcommand.examples))
      .action(async () => {
        applyLimitOptions(command);
        refuseUrlAsFile(command.args);
        if (subcommand === check) refuseLateCommand(command.args);
        onStatus(await subcommand.run(command.args, command, databases));
      });
  }
  // Checking needs no command word, so the first help that a user sees lists its options too.
  const plainHelp = program.createHelp();
  return program
    .configureHelp({
      subcommandTerm: (command) => command.name(),
      visibleOptions: () => [...(program.commands[0]?.options ?? []), ...plainHelp.visibleOptions(program)],
    })
    .addHelpText('after', examplesHelp(SUBCOMMANDS.flatMap(({ examples }) => examples.slice(0, 1))))
    .addHelpText('after', EXIT_HELP);
}

const COMMAND_NAMES = [...SUBCOMMANDS.map(({ name }) => name), 'help'];

/** A misspelt command would otherwise be reported as a missing model file. */
function refuseUnknownCommand(word: string): void {
  if (!/^[a-z]+$/i.test(word) || COMMAND_NAMES.includes(word) || existsSync(word)) return;
  const likely = closest(word, COMMAND_NAMES) ?? similarFile(word);
  fail(
    `'${word}' is neither a command nor a file`,
    likely ? `did you mean '${likely}'?` : `the commands are ${COMMAND_NAMES.join(', ')}`,
  );
}

function refuseLateCommand(operands: readonly string[]): void {
  const late = operands.find((operand) => COMMAND_NAMES.includes(operand) && !existsSync(operand));
  if (late) fail(`the command '${late}' must come first`, `write: ocl-check ${late} …`);
}

/** Runs a command line. Whatever goes wrong becomes a message and a status. */
export async function run(args: readonly string[], backEnd?: ReturnType<Databases>): Promise<ExitStatus> {
  muteStreamErrors();
  let status: ExitStatus = EXIT.ok;
  const databases = () => backEnd ?? fail('this needs --db URL');
  const program = buildProgram(databases, (result) => {
    status = result;
  });
  try {
    const [first] = args;
    if (first === undefined) return program.help({ error: true });
    refuseUnknownCommand(first);
    await program.parseAsync(args, { from: 'user' });
    return status;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode === 0 ? EXIT.ok : EXIT.couldNotCheck;
    printDiagnostics(diagnosticsOf(thrown));
    // A shell stops its loop or script only if the command dies of the signal.
    if (thrown instanceof Interrupted) process.kill(process.pid, thrown.signal);
    return EXIT.couldNotCheck;
  }
}
