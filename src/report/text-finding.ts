import { printable } from '../diagnostics/code-frame.js';
import type { Violation } from '../memory/report.js';
import type { RuleInfo } from '../rules/api.js';
import { type Finding, groupedBy } from './run.js';
import type { ReportStyle } from './style.js';
import { counted, groupLine, leftOut, numeral, placedObject, placeName } from './wording.js';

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

function entriesOf({ violations }: Finding): Entry[] {
  return [...groupedBy(violations, (violation) => violation.group?.index ?? violation).values()];
}

function tally({ result, violations }: Finding): string {
  if (violations.every(({ id }) => id === null)) return 'does not hold';
  const objects =
    violations.length <= result.checked
      ? `${numeral(violations.length)} of ${counted(result.checked, 'object')}`
      : counted(violations.length, 'violation');
  if (!violations.every(({ group }) => group)) return objects;
  return `${objects}, in ${counted(new Set(violations.map(({ group }) => group?.index)).size, 'group')}`;
}

/** A rule's mark, name and counts. The name is padded to `nameWidth`, to line up in a table. */
export function headline(finding: Finding, { palette }: ReportStyle, nameWidth = 0): string {
  const { result, rule, violations } = finding;
  const name = printable(result.name).padEnd(nameWidth);
  if (violations.length === 0) {
    return result.checked === 0
      ? `${palette.warning('?')} ${name}  ${palette.warning('met no object')}`
      : `${palette.success('✓')} ${name}  holds for ${counted(result.checked, 'object')}`;
  }
  return rule?.severity === 'warning'
    ? `${palette.warning('!')} ${palette.strong(name)}  ${palette.warning(`${tally(finding)} (warning)`)}`
    : `${palette.error('✗')} ${palette.strong(name)}  ${palette.error(tally(finding))}`;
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
    `  ${palette.faint(placeName(rule))}`,
    ...sourceLines(rule.source).map((line) => `  ${palette.faint('|')} ${printable(line)}`),
  ];
}

function entryLines(entry: Entry, style: ReportStyle): string[] {
  const [first] = entry;
  if (!first) return [];
  if (first.group) {
    const messages = new Set(entry.slice(0, style.maxShown).flatMap((member) => ownMessage(member) ?? []));
    return [
      `- ${groupLine(first.group.key, entry, style)}`,
      ...[...messages].map((message) => `  ${printable(message)}`),
    ];
  }
  const line = `- ${placedObject(first, style)}: ${printable(first.message)}`;
  return ownMessage(first) === undefined ? [line] : [line, `  ${printable(first.reason)}`];
}

export function brokenRuleSection(finding: Finding, style: ReportStyle): Section {
  const entries = entriesOf(finding);
  const shown = entries.slice(0, style.maxShown);
  const hidden = entries.length - shown.length;
  const list = shown.flatMap((entry) => entryLines(entry, style));
  if (hidden > 0) list.push(leftOut(hidden, entries.every(isGroup) ? 'group' : 'object', style));
  return {
    lines: [headline(finding, style), ...origin(finding.rule, style), ...list.map((line) => `  ${line}`)],
    cut: hidden > 0 || shown.some((entry) => entry.length > Math.max(2, style.maxShown)),
  };
}
