import { printable } from '../diagnostics/code-frame.js';
import { type CheckRun, type Finding, findingsOf, whyNothingWasChecked } from './run.js';
import type { ReportStyle } from './style.js';
import { brokenRuleSection } from './text-finding.js';
import { counted, leftOut, numeral, SEE_ALL } from './wording.js';

/** The findings, each in one list. */
interface Verdicts {
  readonly structure: readonly Finding[];
  readonly broken: readonly Finding[];
  readonly warned: readonly Finding[];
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
    holding: clean.filter(({ result }) => result.checked > 0),
    idle: clean.filter(({ result }) => result.checked === 0),
  };
}

const violationsIn = (findings: readonly Finding[]): number =>
  findings.reduce((sum, { violations }) => sum + violations.length, 0);

function unbrokenRuleLines({ holding, idle }: Verdicts, style: ReportStyle): string[] {
  const { palette, maxShown } = style;
  return [
    ...holding
      .slice(0, maxShown)
      .map(({ result }) => `${palette.success('✓')} ${printable(result.name)}  ${counted(result.checked, 'object')}`),
    ...(holding.length > maxShown ? [`  ${leftOut(holding.length - maxShown, 'rule', style)}`] : []),
    ...idle.map(
      ({ result }) => `${palette.warning('?')} ${printable(result.name)}  ${palette.warning('met no object')}`,
    ),
  ];
}

function summary({ structure, broken, warned, holding, idle }: Verdicts): string {
  const ruleCount = broken.length + warned.length + holding.length + idle.length;
  const rules = counted(ruleCount, 'rule');
  const allHold = ruleCount === 1 ? 'the rule holds' : `all ${rules} hold`;
  const someHold = `${counted(holding.length, 'rule')} ${holding.length === 1 ? 'holds' : 'hold'}`;
  const parts = [
    structure.length > 0 && `${counted(violationsIn(structure), 'fault')} of structure`,
    broken.length > 0 &&
      `${numeral(broken.length)} of ${rules} broken, with ${counted(violationsIn(broken), 'violation')}`,
    warned.length > 0 && `${counted(violationsIn(warned), 'warning')} from ${counted(warned.length, 'rule')}`,
    holding.length > 0 && (holding.length === ruleCount ? allHold : someHold),
    idle.length > 0 && `${counted(idle.length, 'rule')} met no object`,
  ];
  return `${parts.filter(Boolean).join('; ')}.`;
}

function closingLines(run: CheckRun, verdicts: Verdicts, { palette }: ReportStyle): string[] {
  const failure = run.report.ok ? [] : [`${palette.strong(palette.error('Failed:'))} ${summary(verdicts)}`];
  const nothing = whyNothingWasChecked(run);
  if (nothing) return [...failure, palette.strong(palette.warning(`NOTHING WAS CHECKED: ${nothing.message}.`))];
  return run.report.ok ? [`${palette.strong(palette.success('Passed:'))} ${summary(verdicts)}`] : failure;
}

/** The report for a person. Faults of structure come first, since they may be why a rule is broken. */
export function* textReport(run: CheckRun, style: ReportStyle): Iterable<string> {
  const verdicts = verdictsOf(findingsOf(run));
  let cut = verdicts.holding.length > style.maxShown;
  for (const finding of [...verdicts.structure, ...verdicts.broken, ...verdicts.warned]) {
    const section = brokenRuleSection(finding, style);
    cut ||= section.cut;
    yield* section.lines;
    yield '';
  }
  const unbroken = unbrokenRuleLines(verdicts, style);
  if (unbroken.length > 0) yield* [...unbroken, ''];
  if (cut) yield style.palette.faint(SEE_ALL);
  yield* closingLines(run, verdicts, style);
}
