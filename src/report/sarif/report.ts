import { version } from '../../../package.json';
import { printable } from '../../diagnostics/code-frame.js';
import type { Violation } from '../../memory/report.js';
import { sha256 } from '../digest.js';
import { identityOf, keyOf } from '../identity.js';
import { jsonText } from '../json.js';
import { type CheckRun, type Finding, findingsOf, ownMessage, severityOf, whyNothingWasChecked } from '../run.js';
import type { ReportStyle } from '../style.js';
import { sourceLines } from '../text-finding.js';
import { counted, MISFIT, numeral, objectName } from '../wording.js';
import { physicalLocator } from './places.js';

const SCHEMA = 'https://json.schemastore.org/sarif-2.1.0.json';

/** GitHub's limit for a rule's descriptions. */
const LONGEST_DESCRIPTION = 1024;

/** In SARIF's plain text, `{0}` is a placeholder and `[text](target)` a link. */
function message(text: string): { text: string } {
  const linkless = text.includes('](') ? text.replace(/[[\]\\]/g, '\\$&') : text;
  return { text: linkless.replace(/[{}]/g, '$&$&') };
}

function descriptorOf(finding: Finding): object {
  const { name } = finding.result;
  const lines = finding.rule ? sourceLines(finding.rule.source).map(printable) : [MISFIT];
  const oneLine = [...lines.map((line) => line.trim()).join(' ')];
  // Escapes may double the length.
  const room = LONGEST_DESCRIPTION / 2 - 1;
  return {
    id: name,
    name,
    shortDescription: message(printable(finding.rule ? `${name} does not hold` : `${name} does not fit the model`)),
    fullDescription: message(oneLine.length > room ? `${oneLine.slice(0, room).join('')}…` : oneLine.join('')),
    help: message(lines.join('\n')),
    defaultConfiguration: { level: severityOf(finding) },
  };
}

/** Cuts the longest lists first, so that one rule with a million violations can't hide the others. */
function cutTo(most: number, findings: readonly Finding[]): (readonly Violation[])[] {
  const shortestFirst = findings.toSorted((left, right) => left.violations.length - right.violations.length);
  const shares = new Map<Finding, number>();
  let room = most;
  for (const [index, finding] of shortestFirst.entries()) {
    const share = Math.min(finding.violations.length, Math.ceil(room / (findings.length - index)));
    shares.set(finding, share);
    room -= share;
  }
  return findings.map((finding) => finding.violations.slice(0, shares.get(finding)));
}

function* resultsOf(run: CheckRun, findings: readonly Finding[], most: number): Iterable<object> {
  const locate = physicalLocator();
  for (const [ruleIndex, violations] of cutTo(most, findings).entries()) {
    const { rule } = findings[ruleIndex] as Finding;
    // GitHub shows no result without a file, so a row of a database stands at its rule.
    const ruleLocation = locate(rule ?? (run.rules[0] && { file: run.rules[0].file, line: 1 }));
    const occurrences = new Map<string, number>();
    const lines = new Set<string>();
    for (const violation of violations) {
      const { class: className, id, outcome, location } = violation;
      const key = keyOf(identityOf(violation, run));
      occurrences.set(key, (occurrences.get(key) ?? 0) + 1);
      const fingerprint = `${sha256(key, 'hex').slice(0, 32)}:${occurrences.get(key)}`;
      const objectLocation = locate(location);
      // GitHub tells results apart by a hash of their line, which it works out itself unless it is given one.
      const hasOwnLine = objectLocation && lines.size < lines.add(`${location?.line}:${location?.file}`).size;
      const why = [ownMessage(violation), violation.reason].filter(Boolean).join(': ');
      const logicalLocations = [{ fullyQualifiedName: objectName({ class: className, id }), kind: 'object' }];
      yield {
        ruleId: violation.rule,
        ruleIndex,
        level: violation.severity,
        message: message(`${objectName(violation)}: ${printable(why)}`),
        locations: [{ physicalLocation: objectLocation ?? ruleLocation, logicalLocations }],
        relatedLocations:
          rule && objectLocation && ruleLocation
            ? [{ id: 1, physicalLocation: ruleLocation, message: { text: 'The rule' } }]
            : undefined,
        partialFingerprints: {
          'oclCheckViolation/v1': fingerprint,
          primaryLocationLineHash: hasOwnLine ? undefined : fingerprint,
        },
        properties: { class: className, id, outcome },
      };
    }
  }
}

/** Says that results were left out, if any were. */
export function sarifCut({ report }: CheckRun, maxShown: number): string | undefined {
  const { length } = report.violations;
  return length > maxShown ? `the SARIF report has ${numeral(maxShown)} of ${counted(length, 'violation')}` : undefined;
}

function* members(items: Iterable<object>, indent: string): Iterable<string> {
  let last: string | undefined;
  for (const item of items) {
    if (last !== undefined) yield `${last},`;
    last = indent + jsonText(item);
  }
  if (last !== undefined) yield last;
}

/** SARIF 2.1.0, with a result for each violation, up to `maxShown` in all. */
export function* sarifReport(run: CheckRun, { maxShown }: ReportStyle): Iterable<string> {
  const findings = findingsOf(run);
  const nothing = whyNothingWasChecked(run);
  const toolExecutionNotifications = [sarifCut(run, maxShown), nothing && `nothing was checked: ${nothing.message}`]
    .filter((text) => text !== undefined)
    .map((text) => ({ level: 'warning', message: message(text) }));
  yield '{';
  yield `  "$schema": "${SCHEMA}",`;
  yield '  "version": "2.1.0",';
  yield '  "runs": [{';
  yield `    "tool": {"driver": {"name": "ocl-check", "version": "${version}", "semanticVersion": "${version}", "rules": [`;
  yield* members(findings.map(descriptorOf), '      ');
  yield '    ]}},';
  yield `    "invocations": [${jsonText({ executionSuccessful: true, toolExecutionNotifications })}],`;
  yield '    "results": [';
  yield* members(resultsOf(run, findings, maxShown), '      ');
  yield '    ]';
  yield '  }]';
  yield '}';
}
