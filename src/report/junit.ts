import { groupBy } from '../values/groups.js';
import { escaped } from './markup.js';
import { type CheckRun, type Finding, findingsOf, severityOf, whyNothingWasChecked } from './run.js';
import { NO_COLOURS, type ReportStyle } from './style.js';
import { brokenRuleSection, isIdle, tally } from './text-finding.js';
import { SEE_ALL } from './wording.js';

interface TestCase {
  readonly className: string;
  readonly name: string;
  readonly verdict: 'passed' | 'failed' | 'skipped';
  readonly message: string;
  readonly details: readonly string[];
}

/** A case is a rule, not a violation, so that a CI system sees the same tests in every run and can keep their history. */
function caseOf(finding: Finding, { maxShown }: ReportStyle): TestCase {
  const { result, rule, violations, accepted } = finding;
  const { name } = result;
  const test = { className: rule?.class ?? name.slice(0, name.lastIndexOf('.')), name, message: tally(finding) };
  if (violations.length === 0) {
    return { ...test, verdict: isIdle(finding) ? 'skipped' : 'passed', details: accepted > 0 ? [test.message] : [] };
  }
  const { lines, cut } = brokenRuleSection(finding, { palette: NO_COLOURS, maxShown });
  const details = cut ? [...lines, SEE_ALL] : lines;
  return { ...test, verdict: severityOf(finding) === 'error' ? 'failed' : 'passed', details };
}

/** Jenkins takes a report without cases for a broken one. */
function casesOf(run: CheckRun, style: ReportStyle): TestCase[] {
  const cases = findingsOf(run).map((finding) => caseOf(finding, style));
  const nothing = cases.length === 0 && whyNothingWasChecked(run);
  if (!nothing) return cases;
  return [{ className: 'ocl-check', name: 'rules', verdict: 'skipped', message: nothing.message, details: [] }];
}

const countOf = (cases: readonly TestCase[], wanted: TestCase['verdict']): number =>
  cases.filter(({ verdict }) => verdict === wanted).length;

const totals = (cases: readonly TestCase[]): string =>
  `tests="${cases.length}" failures="${countOf(cases, 'failed')}" errors="0"`;

function* caseLines({ className, name, verdict, message, details }: TestCase): Iterable<string> {
  const opening = `    <testcase classname="${escaped(className)}" name="${escaped(name)}" time="0"`;
  if (verdict === 'passed' && details.length === 0) {
    yield `${opening}/>`;
    return;
  }
  yield `${opening}>`;
  if (verdict === 'skipped') yield `      <skipped message="${escaped(message)}"/>`;
  else {
    const element = verdict === 'failed' ? 'failure' : 'system-out';
    const attributes = verdict === 'failed' ? ` message="${escaped(message)}" type="violation"` : '';
    for (const [index, line] of details.entries()) {
      const before = index === 0 ? `      <${element}${attributes}>` : '';
      yield `${before}${escaped(line)}${index === details.length - 1 ? `</${element}>` : ''}`;
    }
  }
  yield '    </testcase>';
}

/** JUnit XML with a suite for each class. It keeps to the strictest common schema, that of Jenkins's xUnit plugin. */
export function* junitReport(run: CheckRun, style: ReportStyle): Iterable<string> {
  const cases = casesOf(run, style);
  yield '<?xml version="1.0" encoding="UTF-8"?>';
  yield `<testsuites name="ocl-check" ${totals(cases)}>`;
  for (const [name, suite] of groupBy(cases, ({ className }) => className)) {
    yield `  <testsuite name="${escaped(name)}" ${totals(suite)} skipped="${countOf(suite, 'skipped')}" time="0">`;
    for (const test of suite) yield* caseLines(test);
    yield '  </testsuite>';
  }
  yield '</testsuites>';
}
