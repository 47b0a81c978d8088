import { version } from '../../../package.json';
import { printable } from '../../diagnostics/code-frame.js';
import type { Violation } from '../../memory/report.js';
import { sha256 } from '../digest.js';
import { jsonText } from '../json.js';
import { escaped } from '../markup.js';
import { type CheckRun, type Finding, findingsOf, ownMessage, severityOf, whyNothingWasChecked } from '../run.js';
import { NO_COLOURS } from '../style.js';
import { closingLines } from '../text.js';
import { brokenRuleSection, isIdle, sourceLines, tally } from '../text-finding.js';
import { MISFIT, objectName, placeName } from '../wording.js';
import styles from './page.css?raw';
import script from './page.js?raw';

/** What a section lists where scripts are blocked, as in Jenkins's view of an artifact. */
const PLAIN_STYLE = { palette: NO_COLOURS, maxShown: 100 };

/** The sections that start open. A closed one costs the browser nothing. */
const OPEN_SECTIONS = 20;

/** In the order of the page. A mark tells them apart without colour. */
const STATES = {
  error: { mark: '✗', word: 'Broken' },
  warning: { mark: '!', word: 'Warning' },
  idle: { mark: '?', word: 'Not checked' },
  fine: { mark: '✓', word: 'Passed' },
};

type State = keyof typeof STATES;

const stateOf = (finding: Finding): State =>
  finding.violations.length > 0 ? severityOf(finding) : isIdle(finding) ? 'idle' : 'fine';

const mark = (state: State): string =>
  `<span class="mark" role="img" aria-label="${STATES[state].word}">${STATES[state].mark}</span>`;

/** The shares of the objects that break the rule anew, and as the baseline allows. SVG needs no inline style for a width. */
function bar({ result, violations, accepted }: Finding): string {
  const isWhole = violations.some(({ id }) => id === null);
  const total = isWhole ? violations.length : Math.max(result.checked, violations.length + accepted);
  // One violation in a million must still show.
  const part = (name: string, count: number) =>
    count === 0
      ? ''
      : `<rect class="${name}" width="${Math.max(1.5, (100 * count) / total).toFixed(1)}%" height="100%"/>`;
  const parts =
    part('rest', total) + part('old', accepted && violations.length + accepted) + part('new', violations.length);
  return `<svg class="bar" width="160" height="10" aria-hidden="true">${parts}</svg>`;
}

const summaryRow = (finding: Finding, index: number): string =>
  `<tr class="${stateOf(finding)}"><th scope="row">${mark(stateOf(finding))} <a href="#rule-${index}">${escaped(finding.result.name)}</a></th>` +
  `<td>${bar(finding)}</td><td>${escaped(tally(finding))} <span class="matches"></span></td></tr>`;

function* section(finding: Finding, index: number): Iterable<string> {
  const { result, rule, violations } = finding;
  const state = stateOf(finding);
  yield `<details id="rule-${index}" class="rule ${state}"${violations.length > 0 && index < OPEN_SECTIONS ? ' open' : ''}>`;
  yield `<summary>${mark(state)} <h2>${escaped(result.name)}</h2> <span class="tally">${escaped(tally(finding))}</span></summary>`;
  yield rule
    ? `<figure><figcaption>${escaped(placeName(rule))}</figcaption><pre>${sourceLines(rule.source).map(escaped).join('\n')}</pre></figure>`
    : `<p class="note">${MISFIT}</p>`;
  const plain = brokenRuleSection(finding, PLAIN_STYLE).list.map(escaped).join('\n');
  yield `<div class="violations">${plain && `<pre>${plain}</pre>`}</div>`;
  yield '</details>';
}

/** The row that `violationOf` in page.js reads. */
function rowOf(violation: Violation, ruleIndex: number): unknown[] {
  const { class: className, id, label = '', location, reason, group } = violation;
  const texts = [label, location ? placeName(location) : '', ownMessage(violation) ?? '', reason].map(printable);
  const row = [ruleIndex, objectName({ class: className, id }), ...texts];
  return group ? [...row, group.index, group.size, printable(group.key)] : row;
}

/** JSON Lines. With no `<` in it, nothing can end the element early. */
function* dataLines(findings: readonly Finding[]): Iterable<string> {
  for (const [index, { violations }] of findings.entries()) {
    for (const violation of violations) yield jsonText(rowOf(violation, index)).replaceAll('<', '\\u003c');
  }
}

/** A browser turns CRLF into LF before it takes the hash. */
const inlined = (text: string): string => `\n${text.replaceAll('\r\n', '\n')}`;

const hashSource = (text: string): string => `'sha256-${sha256(inlined(text), 'base64')}'`;

/** One page that loads nothing. The violations are data in it, and its script shows a few at a time. */
export function* htmlReport(run: CheckRun): Iterable<string> {
  const unsorted = findingsOf(run);
  const findings = Object.keys(STATES).flatMap((state) => unsorted.filter((finding) => stateOf(finding) === state));
  const [state, verdict] = !run.report.ok
    ? (['error', 'Failed'] as const)
    : whyNothingWasChecked(run)
      ? (['idle', 'Nothing was checked'] as const)
      : (['fine', 'Passed'] as const);
  const policy = `default-src 'none'; script-src ${hashSource(script)}; style-src ${hashSource(styles)}; base-uri 'none'; form-action 'none'`;
  const summary = closingLines(run, PLAIN_STYLE)
    .reverse()
    .map((line) => line.replace(/^(?:Passed|Failed|NOTHING WAS CHECKED): (.)/, (_, first) => first.toUpperCase()));
  yield `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${verdict} · ocl-check</title>
<style>${inlined(styles)}</style>
</head>
<body>
<header class="${state}">
<h1>${mark(state)} ${verdict}</h1>
${summary.map((line) => `<p>${escaped(line)}</p>`).join('\n')}
<p id="plain" class="note">Until its script has run, this page lists up to ${PLAIN_STYLE.maxShown} violations of each rule. If a server blocks the script, save the page and open the file.</p>
</header>
<div id="controls" role="search" hidden>
<input id="filter" type="search" aria-label="Filter" aria-keyshortcuts="/" placeholder="Press / to filter by rule, object, file or value" autocomplete="off" spellcheck="false">
<select id="severity" aria-label="Severity"><option value="">Errors and warnings</option><option value="error">Errors</option><option value="warning">Warnings</option></select>
<output id="status" for="filter severity"></output>
</div>
<main>
<table id="summary" aria-label="Rules"><tbody>`;
  yield* findings.map(summaryRow);
  yield '</tbody></table>';
  for (const [index, finding] of findings.entries()) yield* section(finding, index);
  yield `</main>\n<footer>ocl-check ${version}</footer>\n<script id="data" type="application/jsonl">`;
  yield* dataLines(findings);
  yield `</script>\n<script type="module">${inlined(script)}</script>\n</body>\n</html>`;
}
