import { printable } from '../diagnostics/code-frame.js';
import type { Violation } from '../memory/report.js';
import type { RuleInfo } from '../rules/api.js';
import { type Finding, groupedBy } from './run.js';
import type { ReportStyle } from './style.js';
import { counted, groupLine, leftOut, numeral, objectName } from './wording.js';

/** One line of a list: an object, or all the objects that share a key. */
type Entry = readonly Violation[];

/** A broken rule as text, and whether anything was left out of it. */
export interface Section {
  readonly lines: readonly string[];
  readonly cut: boolean;
}

const MOST_SOURCE_LINES = 12;

const isGroup = (entry: Entry): boolean => entry[0]?.group !== undefined;

const ownMessage = ({ message, reason }: Violation): string | undefined => (message === reason ? undefined : message);

function tally({ result, violations }: Finding, entries: readonly Entry[]): string {
  if (violations.every(({ id }) => id === null)) return 'does not hold';
  const objects =
    violations.length <= result.checked
      ? `${numeral(violations.length)} of ${counted(result.checked, 'object')}`
      : counted(violations.length, 'violation');
  return entries.every(isGroup) ? `${objects}, in ${counted(entries.length, 'group')}` : objects;
}

function heading(finding: Finding, entries: readonly Entry[], { palette }: ReportStyle): string {
  const name = palette.strong(printable(finding.result.name));
  const counts = tally(finding, entries);
  return finding.rule?.severity === 'warning'
    ? `${palette.warning('!')} ${name}  ${palette.warning(`${counts} (warning)`)}`
    : `${palette.error('✗')} ${name}  ${palette.error(counts)}`;
}

/** The clause starts at its keyword, so its further lines are moved left to hang under that. */
function sourceLines(source: string): string[] {
  const [first = '', ...rest] = source.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
  const margin = rest.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  const lines = [first.trim(), ...rest.map((line) => `  ${line.slice(margin).trimEnd()}`)];
  return lines.length > MOST_SOURCE_LINES ? [...lines.slice(0, MOST_SOURCE_LINES - 1), '  …'] : lines;
}

function origin(rule: RuleInfo | undefined, { palette }: ReportStyle): string[] {
  if (!rule) return [`  ${palette.faint('The data does not fit the model.')}`];
  return [
    `  ${palette.faint(printable(`${rule.file}:${rule.line}`))}`,
    ...sourceLines(rule.source).map((line) => `  ${palette.faint('|')} ${printable(line)}`),
  ];
}

function entryLines(entry: Entry, style: ReportStyle): string[] {
  const [first] = entry;
  if (!first) return [];
  if (first.group) {
    const messages = new Set(entry.slice(0, style.maxShown).flatMap((member) => ownMessage(member) ?? []));
    return [groupLine(first.group.key, entry, style), ...[...messages].map((message) => `  ${printable(message)}`)];
  }
  const line = `${style.palette.strong(objectName(first))}: ${printable(first.message)}`;
  return ownMessage(first) === undefined ? [line] : [line, `  ${printable(first.reason)}`];
}

export function brokenRuleSection(finding: Finding, style: ReportStyle): Section {
  const entries = [...groupedBy(finding.violations, (violation) => violation.group?.index ?? violation).values()];
  const shown = entries.slice(0, style.maxShown);
  const hidden = entries.length - shown.length;
  const list = shown.flatMap((entry) => entryLines(entry, style));
  if (hidden > 0) list.push(leftOut(hidden, entries.every(isGroup) ? 'group' : 'object', style));
  return {
    lines: [heading(finding, entries, style), ...origin(finding.rule, style), ...list.map((line) => `    ${line}`)],
    cut: hidden > 0 || shown.some((entry) => entry.length > Math.max(2, style.maxShown)),
  };
}
