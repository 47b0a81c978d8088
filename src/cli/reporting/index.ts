import { type Command, InvalidArgumentError, type Option } from 'commander';
import { printable } from '../../diagnostics/code-frame.js';
import { warningAt } from '../../diagnostics/diagnostic.js';
import { formatOfFile, REPORT_FORMATS, type ReportFormat, USUAL_CUTS } from '../../report/formats.js';
import { type CheckRun, type CompiledRun, whyNothingWasChecked } from '../../report/run.js';
import { sarifCut } from '../../report/sarif/report.js';
import { NO_COLOURS } from '../../report/style.js';
import { closingLines } from '../../report/text.js';
import { CompiledRules } from '../../rules/rule-set.js';
import { formatOption, maxShownOption } from '../options/common.js';
import { paletteFor, printDiagnostics, printLines } from '../output.js';
import { type BaselineFlags, prepareBaseline } from './baseline.js';
import { checkWritable, isStandardOutput, writeLines } from './output-file.js';

type ReportFlags = BaselineFlags & { format?: ReportFormat; maxShown?: number; output?: string };

/** The defaults of these options depend on the others, so their help has to spell them out. */
const withoutDefault = (option: Option, description: string): Option =>
  Object.assign(option.default(undefined), { description });

/** An option whose file is left out would otherwise take the next option for it. */
function parseFileName(text: string): string {
  if (text === '' || text.startsWith('-')) throw new InvalidArgumentError('Give the name of a file.');
  return text;
}

export const withReportOptions = (command: Command): Command =>
  command
    .addOption(withoutDefault(formatOption(REPORT_FORMATS), 'text, unless the ending of --output says otherwise'))
    .option('-o, --output <file>', 'write the report to a file, and print only a summary', (text) =>
      isStandardOutput(text) ? text : parseFileName(text),
    )
    .addOption(
      withoutDefault(
        maxShownOption(0),
        `where to cut a list: a number, or 'all' (default: ${USUAL_CUTS.text} in text, ${USUAL_CUTS.junit} in junit, ${USUAL_CUTS.sarif} in sarif)`,
      ),
    )
    .option('--baseline <file>', 'report and fail on only the violations that are not in this file', parseFileName)
    .option('--update-baseline', 'write the present violations to the --baseline file');

export interface Reporting {
  /** How many violations of each rule need a full reason. */
  readonly explain: number;
  /** Sends the report where it belongs, and gives the verdict. */
  deliver(run: CompiledRun): Promise<boolean>;
}

function classesWithoutId({ ruleSet }: CompiledRun): Set<string> {
  const { classes } = CompiledRules.of(ruleSet).program.globals.model;
  return new Set([...classes.values()].filter(({ id }) => id.length === 0).map(({ name }) => name));
}

async function send(run: CheckRun, format: ReportFormat, maxShown: number, file: string | undefined): Promise<void> {
  const style = { palette: paletteFor(process.stdout), maxShown };
  if (file === undefined) await printLines(REPORT_FORMATS[format](run, style));
  else {
    writeLines(file, REPORT_FORMATS[format](run, { palette: NO_COLOURS, maxShown }));
    await printLines([...closingLines(run, style), `The report is in ${printable(file)}.`]);
  }
  const cut = format === 'sarif' && sarifCut(run, maxShown);
  if (cut) printDiagnostics([warningAt(undefined, cut, '--max-shown all lists all; GitHub takes at most 25,000')]);
  const nothing = whyNothingWasChecked(run);
  if (nothing) printDiagnostics([warningAt(undefined, `nothing was checked: ${nothing.message}`, nothing.hint)]);
}

/** Checks the options for the report and the baseline before the run. `inputs` are the files and folders that it reads. */
export function prepareReporting(command: Command, inputs: readonly string[]): Reporting {
  const flags = command.opts<ReportFlags>();
  const { output, baseline, updateBaseline } = flags;
  const file = output === undefined || isStandardOutput(output) ? undefined : output;
  const format = flags.format ?? formatOfFile(file ?? '');
  const usualCut = USUAL_CUTS[format];
  const maxShown = usualCut === undefined ? Infinity : (flags.maxShown ?? usualCut);
  if (file !== undefined) checkWritable('--output', file, baseline === undefined ? inputs : [...inputs, baseline]);
  if (baseline !== undefined && updateBaseline) checkWritable('--baseline', baseline, inputs);
  const applyBaseline = prepareBaseline(flags);
  return {
    // An update leaves no violation to show. Otherwise any of them may turn out to be new.
    explain: updateBaseline ? 0 : baseline === undefined ? maxShown : Infinity,
    async deliver(whole) {
      const run = applyBaseline({ ...whole, classesWithoutId: classesWithoutId(whole) });
      await send(run, format, maxShown, file);
      return run.report.ok;
    },
  };
}
