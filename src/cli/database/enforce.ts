// The work of the `enforce` command.
import { errorAt, warningAt } from '../../diagnostics/diagnostic.js';
import { OclError } from '../../diagnostics/error.js';
import { install, rehearse, rehearseRemoval, remove, statusOf } from '../../enforce/install/life-cycle.js';
import { exclusively } from '../../enforce/install/locks.js';
import { readRegistry } from '../../enforce/install/registry.js';
import { type Request, UnsupportedRules } from '../../enforce/install/request.js';
import type { EnforcementRun } from '../../report/enforcement.js';
import type { RuleSet } from '../../rules/api.js';
import { requestFor } from '../../rules/enforcement.js';
import { type WritableSession, withConnection, withSnapshot } from '../../sql/drivers/index.js';
import type { Session } from '../../sql/session.js';
import type { Parameters } from '../options/parameters.js';
import { ruleFilter } from '../options/rule-selection.js';
import { printDiagnostics } from '../output.js';
import { showProgress, showRuleProgress } from '../progress/progress.js';
import { cancellably } from './cancel.js';
import { type ProjectRequest, prepareProject, withProject } from './project.js';

export interface EnforceFlags {
  readonly rule?: readonly string[];
  readonly skipUnsupported?: boolean;
  readonly prune?: boolean;
  readonly dryRun?: boolean;
  readonly status?: boolean;
  readonly remove?: boolean;
}

export function requestOf(ruleSet: RuleSet, parameters: Parameters | undefined, flags: EnforceFlags): Request {
  if (ruleSet.rules.length === 0) printDiagnostics([warningAt(undefined, 'there are no rules')]);
  return requestFor(ruleSet, { ...flags, parameters: parameters?.values, only: ruleFilter(ruleSet.rules, flags.rule) });
}

export function withHintToSkip(error: unknown): unknown {
  if (!(error instanceof UnsupportedRules)) return error;
  const summary = errorAt(undefined, 'not every rule can be enforced', 'add --skip-unsupported to go on without those');
  return new OclError([...error.diagnostics, summary]);
}

function changing<Result>({ address }: ProjectRequest, work: (session: WritableSession) => Promise<Result>) {
  showProgress('Connecting to the database', Infinity);
  return cancellably(address, (limits) =>
    withConnection(address.url, limits, (session) => exclusively(session, () => work(session))),
  );
}

async function runRemoval(request: ProjectRequest, flags: EnforceFlags): Promise<EnforcementRun> {
  const { address, files } = request;
  const open = files.rules.length > 0 ? prepareProject(request) : undefined;
  const chosenNames = async (session: Session) => {
    const rules = open ? (await open(session)).ruleSet.rules : await readRegistry(session);
    return rules.map(({ name }) => name).filter(ruleFilter(rules, flags.rule));
  };
  const outcome = await (flags.dryRun
    ? cancellably(address, (limits) =>
        withSnapshot(address.url, limits, async (session) => rehearseRemoval(session, await chosenNames(session))),
      )
    : changing(request, async (session) => remove(session, await chosenNames(session))));
  return { outcome, rules: [], isStatus: false };
}

function runReadOnly(request: ProjectRequest, flags: EnforceFlags, explained: number): Promise<EnforcementRun> {
  return withProject(request, async ({ ruleSet, database }) => {
    const wanted = requestOf(ruleSet, request.parameters, flags);
    const wishes = { explained, onRule: showRuleProgress };
    const outcome = await (flags.status ? statusOf(wanted, database) : rehearse(wanted, database, wishes));
    return { outcome, rules: ruleSet.rules, isStatus: flags.status ?? false };
  });
}

function runInstall(request: ProjectRequest, flags: EnforceFlags, explained: number): Promise<EnforcementRun> {
  const open = prepareProject(request);
  return changing(request, async (session) => {
    const { ruleSet, database } = await open(session);
    const wanted = requestOf(ruleSet, request.parameters, flags);
    showProgress('Installing the rules');
    const outcome = await install(wanted, { ...database, session }, { explained, onRule: showRuleProgress });
    return { outcome, rules: ruleSet.rules, isStatus: false };
  });
}

/** `explained` is how many violations of each rule get a full reason. */
export async function runEnforce(request: ProjectRequest, flags: EnforceFlags, explained: number) {
  const run = flags.remove ? runRemoval : flags.status || flags.dryRun ? runReadOnly : runInstall;
  return run(request, flags, explained).catch((error) => {
    throw withHintToSkip(error);
  });
}
