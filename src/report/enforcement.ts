import { printable } from '../diagnostics/code-frame.js';
import type { Outcome, RuleStatus } from '../enforce/install/outcome.js';
import type { RuleInfo } from '../rules/api.js';
import { jsonList } from './json.js';
import type { ReportStyle } from './style.js';
import { textReport } from './text.js';
import { counted } from './wording.js';

export interface EnforcementRun {
  readonly outcome: Outcome;
  readonly rules: readonly RuleInfo[];
  readonly isStatus: boolean;
}

const STATES: Record<RuleStatus['state'], string> = {
  current: 'up to date',
  missing: 'not installed',
  changed: 'changed since it was installed',
  damaged: 'damaged',
  extra: 'still installed',
  unsupported: 'skipped as unsupported',
};

const ACTIONS = { install: 'installed', replace: 'replaced', remove: 'removed' };

function wordingOf({ state, action }: RuleStatus, { outcome, isStatus }: EnforcementRun): string {
  if (isStatus || action === 'none') return STATES[state];
  return outcome.applied ? ACTIONS[action] : `would be ${ACTIONS[action]}`;
}

function ruleLine(status: RuleStatus, run: EnforcementRun, { palette }: ReportStyle): string {
  const { name, state, action, mechanism, timing, detail } = status;
  const isSettled = state === 'current' || (run.outcome.applied && action !== 'none');
  const isDrift = run.isStatus && state !== 'unsupported';
  const mark = isSettled ? palette.success('✓') : isDrift ? palette.error('✗') : palette.warning('!');
  const how = mechanism ? palette.faint(printable(`  (${mechanism}, ${timing})`)) : '';
  return `${mark} ${palette.strong(printable(name))}  ${wordingOf(status, run)}${printable(detail ? `: ${detail}` : '')}${how}`;
}

function verdictOf({ outcome: { ok, applied, rules }, isStatus }: EnforcementRun): string {
  if (isStatus) {
    const differing = rules.filter(({ state }) => state !== 'current' && state !== 'unsupported');
    return ok ? 'The database is up to date.' : `The database differs in ${counted(differing.length, 'rule')}.`;
  }
  const changes = Object.entries(ACTIONS).flatMap(([action, done]) => {
    const { length } = rules.filter((rule) => rule.action === action);
    return length === 0 ? [] : [`${counted(length, 'rule')} ${applied ? '' : 'would be '}${done}`];
  });
  if (changes.length === 0) return 'Nothing to do.';
  return `${applied ? 'Done' : 'Dry run'}: ${changes.join(', ')}.`;
}

const statementLines = (statements: readonly string[]) =>
  statements.flatMap((statement) => `${statement};`.split('\n')).map((line) => `  ${printable(line)}`);

function* asText(run: EnforcementRun, style: ReportStyle): Iterable<string> {
  const { audit, rules, missingIndexes, statements = [] } = run.outcome;
  if (audit && !audit.ok) {
    yield* textReport({ report: audit, rules: run.rules, isOfDatabase: true }, style);
    yield 'Nothing was installed. Mend these rows first.';
    return;
  }
  if (statements.length > 0) yield* [...statementLines(statements), ''];
  if (rules.length > 0) yield* [...rules.map((rule) => ruleLine(rule, run, style)), ''];
  if (missingIndexes.length > 0) {
    yield* ['Without these indexes, a write has to scan a table:', ...statementLines(missingIndexes), ''];
  }
  if (rules.some(({ state, action }) => state === 'extra' && action === 'none')) {
    yield 'To remove the rules that are still installed, run enforce with --prune.';
  }
  if (run.isStatus && rules.some(({ state }) => state === 'damaged')) {
    yield "To repair what is damaged, run enforce again. An ORM's schema synchronization is a common cause.";
  }
  yield verdictOf(run);
}

function* asJson({ outcome }: EnforcementRun): Iterable<string> {
  yield '{';
  yield `  "ok": ${outcome.ok},`;
  yield `  "applied": ${outcome.applied},`;
  yield* jsonList('rules', outcome.rules, ',');
  yield* jsonList('missingIndexes', outcome.missingIndexes, ',');
  yield* jsonList('warnings', outcome.warnings, ',');
  if (outcome.statements) yield* jsonList('statements', outcome.statements, ',');
  yield* jsonList('violations', outcome.audit?.violations ?? []);
  yield '}';
}

export const ENFORCEMENT_FORMATS = { text: asText, json: asJson };
