import { existsSync } from 'node:fs';
import { type Diagnostic, warningAt } from '../../diagnostics/diagnostic.js';
import { fail } from '../../diagnostics/error.js';
import { readText, similarFile } from '../../input/text.js';
import { type Coverage, compareWithBaseline, surplusOf, updatedBaseline } from '../../report/baseline/compare.js';
import { type Baseline, baselineLines, type Entry, parseBaseline } from '../../report/baseline/file.js';
import { type CheckRun, type CompiledRun, whyNothingWasChecked } from '../../report/run.js';
import { counted, numeral } from '../../report/wording.js';
import { CompiledRules } from '../../rules/rule-set.js';
import { printDiagnostics, printNote } from '../output.js';
import { writeLines } from './output-file.js';

export type BaselineFlags = { baseline?: string; updateBaseline?: boolean; rule?: string[] };

const GIVE_AN_ID = 'give the class an "id" in the model';

function readBaseline(file: string, isUpdate: boolean): Baseline {
  if (existsSync(file)) {
    const source = readText(file);
    return isUpdate && source.text.trim() === '' ? new Map() : parseBaseline(source);
  }
  if (isUpdate) return new Map();
  const similar = similarFile(file);
  const create = 'to make it from the present violations, add --update-baseline';
  return fail(`there is no baseline '${file}'`, similar ? `did you mean '${similar}'? Or, ${create}` : create);
}

/** Without `--rule`, an entry for a rule that did not run is one for a rule that has been deleted. */
function coverageOf({ report, isOfDatabase }: CheckRun, isSelection: boolean): Coverage {
  const ran = new Set(report.rules.map(({ name }) => name));
  // The structure of files is always checked in full, but that of a database only where the chosen rules read.
  return (name) => !isSelection || ran.has(name) || (!isOfDatabase && !name.includes('::'));
}

function unnamedRuleWarnings({ ruleSet }: CompiledRun, baseline: Baseline): Diagnostic[] {
  const listed = new Set(Array.from(baseline.values(), ({ rule }) => rule));
  return CompiledRules.of(ruleSet)
    .program.rules.filter(({ name, isNamed }) => !isNamed && listed.has(name))
    .map(({ name, kind, span }) =>
      warningAt(
        span,
        `the baseline knows this rule as ${name}, a name that shifts as rules are added`,
        `name it, as in: ${kind} SomeName: …, and update the baseline`,
      ),
    );
}

function positionWarnings(baseline: Baseline): Diagnostic[] {
  const classes = new Set([...baseline.values()].flatMap((entry) => (entry.id === undefined ? [entry.class] : [])));
  return Array.from(classes, (name) =>
    warningAt(
      undefined,
      `${name} has no id, so the baseline counts its violations, and a new one can take the place of a fixed one`,
      GIVE_AN_ID,
    ),
  );
}

function excessWarnings(exceeded: readonly Entry[]): Diagnostic[] {
  return Array.from(new Map(exceeded.map((entry) => [entry.rule, entry])).values(), ({ rule, id }) =>
    warningAt(
      undefined,
      `${rule} has more violations than the baseline accepts, and old ones are listed too where they look the same`,
      id === undefined ? GIVE_AN_ID : undefined,
    ),
  );
}

function update(file: string, old: Baseline, run: CompiledRun, covers: Coverage): Baseline {
  const nothing = whyNothingWasChecked(run);
  if (nothing) fail(`the baseline was not updated, since nothing was checked: ${nothing.message}`, nothing.hint);
  const baseline = updatedBaseline(old, run, covers);
  writeLines(file, baselineLines(baseline));
  printDiagnostics(positionWarnings(baseline));
  const changes = `${counted(surplusOf(baseline, old), 'violation')} added, ${numeral(surplusOf(old, baseline))} removed`;
  printNote(`Updated the baseline ${file}: ${changes}.`);
  return baseline;
}

/** Reads the baseline at once, so that a bad one costs no run, and gives the step that applies it to the run. */
export function prepareBaseline(flags: BaselineFlags): (run: CompiledRun) => CheckRun {
  const { baseline: file, updateBaseline: isUpdate = false } = flags;
  if (file === undefined) {
    if (isUpdate) fail('--update-baseline needs --baseline FILE', 'for example: --baseline ocl-baseline.json');
    return (run) => run;
  }
  const old = readBaseline(file, isUpdate);
  return (whole) => {
    const covers = coverageOf(whole, flags.rule !== undefined);
    const baseline = isUpdate ? update(file, old, whole, covers) : old;
    const { run, exceeded } = compareWithBaseline(whole, baseline, file, covers);
    printDiagnostics([...unnamedRuleWarnings(whole, baseline), ...excessWarnings(exceeded)]);
    return run;
  };
}
