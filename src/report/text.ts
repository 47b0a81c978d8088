import { printable } from '../diagnostics/code-frame.js';
import { type BaselineEffect, type CheckRun, type Finding, findingsOf, sum, whyNothingWasChecked } from './run.js';
import type { ReportStyle } from './style.js';
import { brokenRuleSection, headline, isIdle } from './text-finding.js';
import { counted, leftOut, numeral, SEE_ALL } from './wording.js';

const SECTIONS_ON_A_SCREEN = 3;

/** The findings, each in one list. */
interface Verdicts {
  readonly structure: readonly Finding[];
  readonly broken: readonly Finding[];
  readonly warned: readonly Finding[];
  /** Broken, but only as the baseline allows. */
  readonly unchanged: readonly Finding[];
  readonly holding: readonly Finding[];
  readonly idle: readonly Finding[];
}

function verdictsOf(findings: readonly Finding[]): Verdicts {
  const violated = findings.filter(({ violations }) => violations.length > 0);
  const clean = findings.filter(({ rule, violations }) => rule && violations.length === 0);
  return {
    structure: violated.filter(({ rule }) => !rule),
    broken: violated.filter(({ rule }) => rule?.severity === 'error'),
    warned: violated.filter(({ rule }) => rule?.severity === 'warning'),
    unchanged: clean.filter(({ accepted }) => accepted > 0),
    holding: clean.filter(({ result, accepted }) => result.checked > 0 && accepted === 0),
    idle: clean.filter(isIdle),
  };
}

const violationsIn = (findings: readonly Finding[]): number => sum(findings.map(({ violations }) => violations.length));

/** The rules that have no section, after those that have one where the report is too long to take in at once. */
function overview(violated: readonly Finding[], { unchanged, holding, idle }: Verdicts, style: ReportStyle): string[] {
  const repeated = violated.length > SECTIONS_ON_A_SCREEN ? violated : [];
  const listed = [...repeated, ...idle, ...unchanged, ...holding.slice(0, style.maxShown)];
  const nameWidth = listed.reduce((widest, { result }) => Math.max(widest, result.name.length), 0);
  const hidden = holding.length - style.maxShown;
  return [
    ...(repeated.length > 0 ? [style.palette.strong('Summary')] : []),
    ...listed.map((finding) => headline(finding, style, nameWidth)),
    ...(hidden > 0 ? [`${style.palette.success('✓')} ${leftOut(hidden, 'rule', style)}`] : []),
  ];
}

function summary({ structure, broken, warned, unchanged, holding, idle }: Verdicts): string {
  const ruleCount = broken.length + warned.length + unchanged.length + holding.length + idle.length;
  const rules = counted(ruleCount, 'rule');
  const allHold = ruleCount === 1 ? 'the rule holds' : `all ${rules} hold`;
  const someHold = `${counted(holding.length, 'rule')} ${holding.length === 1 ? 'holds' : 'hold'}`;
  const brokenShare = broken.length === ruleCount ? rules : `${numeral(broken.length)} of ${rules}`;
  const parts = [
    structure.length > 0 && `${counted(violationsIn(structure), 'fault')} of structure`,
    broken.length > 0 && `${brokenShare} broken, with ${counted(violationsIn(broken), 'violation')}`,
    warned.length > 0 && `${counted(violationsIn(warned), 'warning')} from ${counted(warned.length, 'rule')}`,
    unchanged.length > 0 && `nothing new in ${counted(unchanged.length, 'rule')}`,
    holding.length > 0 && (holding.length === ruleCount ? allHold : someHold),
    idle.length > 0 && `${counted(idle.length, 'rule')} met no object`,
  ];
  return `${parts.filter(Boolean).join('; ')}.`;
}

function baselineLine({ file, accepted, fixed }: BaselineEffect): string {
  const line = `The baseline ${printable(file)} accepts ${counted(sum(accepted.values()), 'violation')}.`;
  const gone = `${numeral(fixed)} more in it ${fixed === 1 ? 'is' : 'are'} gone`;
  return fixed === 0 ? line : `${line} ${gone}: tighten it with --update-baseline.`;
}

function verdictLines(run: CheckRun, verdicts: Verdicts, { palette }: ReportStyle): string[] {
  const failure = run.report.ok ? [] : [`${palette.strong(palette.error('Failed:'))} ${summary(verdicts)}`];
  const nothing = whyNothingWasChecked(run);
  if (nothing) return [...failure, palette.strong(palette.warning(`NOTHING WAS CHECKED: ${nothing.message}.`))];
  return run.report.ok ? [`${palette.strong(palette.success('Passed:'))} ${summary(verdicts)}`] : failure;
}

/** The last lines of the report, which also serve as a summary of one that goes to a file. */
export const closingLines = (run: CheckRun, style: ReportStyle): string[] => [
  ...(run.baseline ? [baselineLine(run.baseline)] : []),
  ...verdictLines(run, verdictsOf(findingsOf(run)), style),
];

/** The report for a person. Faults of structure come first, since they may be why a rule is broken. */
export function* textReport(run: CheckRun, style: ReportStyle): Iterable<string> {
  const verdicts = verdictsOf(findingsOf(run));
  let cut = verdicts.holding.length > style.maxShown;
  const violated = [...verdicts.structure, ...verdicts.broken, ...verdicts.warned];
  for (const finding of violated) {
    const section = brokenRuleSection(finding, style);
    cut ||= section.cut;
    yield* section.lines;
    yield '';
  }
  const table = overview(violated, verdicts, style);
  if (table.length > 0) yield* [...table, ''];
  if (cut) yield style.palette.faint(SEE_ALL);
  if (run.baseline) yield baselineLine(run.baseline);
  yield* verdictLines(run, verdicts, style);
}
