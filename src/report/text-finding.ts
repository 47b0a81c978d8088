import { printable } from '../diagnostics/code-frame.js';
import type { Violation } from '../memory/report.js';
import type { RuleInfo } from '../rules/api.js';
import { groupBy } from '../values/groups.js';
import { type Finding, ownMessage } from './run.js';
import type { ReportStyle } from './style.js';
import { counted, groupLine, leftOut, MISFIT, numeral, placedObject, placeName } from './wording.js';

/** One line of a list: an object, or all the objects that share a key. */
type Entry = readonly Violation[];

/** A broken rule as text, and whether anything was left out of it. */
export interface Section {
  readonly lines: readonly string[];
  /** The part of `lines` that names objects, without its indent. */
  readonly list: readonly string[];
  readonly cut: boolean;
}

const MOST_SOURCE_LINES = 12;

/** Where a baseline has some of the members, the others are listed singly: their reasons name the rest. */
const isGroup = (entry: Entry): boolean => entry[0]?.group?.size === entry.length;

function entriesOf({ violations }: Finding): Entry[] {
  const entries = [...groupBy(violations, (violation) => violation.group?.index ?? violation).values()];
  return entries.flatMap((entry) => (isGroup(entry) ? [entry] : entry.map((violation) => [violation])));
}

function brokenBy({ result, violations }: Finding): string {
  if (violations.every(({ id }) => id === null)) return 'does not hold';
  const objects =
    violations.length <= result.checked
      ? `${numeral(violations.length)} of ${counted(result.checked, 'object')}`
      : counted(violations.length, 'violation');
  if (!violations.every(({ group }) => group)) return objects;
  return `${objects}, in ${counted(new Set(violations.map(({ group }) => group?.index)).size, 'group')}`;
}

/** What a rule came to, in a few words. */
export function tally(finding: Finding): string {
  const { result, violations, accepted } = finding;
  const inBaseline = `${numeral(accepted)} in the baseline`;
  if (violations.length > 0) return accepted > 0 ? `${brokenBy(finding)}, besides ${inBaseline}` : brokenBy(finding);
  if (accepted > 0) return `nothing new, ${inBaseline}`;
  return result.checked === 0 ? 'met no object' : `holds for ${counted(result.checked, 'object')}`;
}

export const isIdle = ({ result, violations, accepted }: Finding): boolean =>
  result.checked + violations.length + accepted === 0;

/** A rule's mark, name and counts. The name is padded to `nameWidth`, to line up in a table. */
export function headline(finding: Finding, { palette }: ReportStyle, nameWidth = 0): string {
  const { result, rule, violations } = finding;
  const name = printable(result.name).padEnd(nameWidth);
  if (violations.length === 0) {
    return isIdle(finding)
      ? `${palette.warning('?')} ${name}  ${palette.warning(tally(finding))}`
      : `${palette.success('✓')} ${name}  ${tally(finding)}`;
  }
  return rule?.severity === 'warning'
    ? `${palette.warning('!')} ${palette.strong(name)}  ${palette.warning(`${tally(finding)} (warning)`)}`
    : `${palette.error('✗')} ${palette.strong(name)}  ${palette.error(tally(finding))}`;
}

/** The clause starts at its keyword, so its further lines are moved left to hang under that. */
export function sourceLines(source: string): string[] {
  const [first = '', ...rest] = source.split(/\r\n?|\n/).filter((line) => line.trim() !== '');
  const margin = rest.reduce((least, line) => Math.min(least, line.search(/\S/)), Infinity);
  return [first.trim(), ...rest.map((line) => `  ${line.slice(margin).trimEnd()}`)];
}

function origin(rule: RuleInfo | undefined, { palette }: ReportStyle): string[] {
  if (!rule) return [`  ${palette.faint(MISFIT)}`];
  const lines = sourceLines(rule.source);
  const shown = lines.length > MOST_SOURCE_LINES ? [...lines.slice(0, MOST_SOURCE_LINES - 1), '  …'] : lines;
  return [`  ${palette.faint(placeName(rule))}`, ...shown.map((line) => `  ${palette.faint('|')} ${printable(line)}`)];
}

function entryLines(entry: Entry, style: ReportStyle): string[] {
  const [first] = entry;
  if (!first) return [];
  if (first.group && isGroup(entry)) {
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
    list,
    cut: hidden > 0 || shown.some((entry) => entry.length > Math.max(2, style.maxShown)),
  };
}
