// Works out how a database differs from the rules, and what would mend that.
import { fail } from '../../diagnostics/error.js';
import type { Database } from '../../sql/audit/audit.js';
import type { Session } from '../../sql/session.js';
import type { DatabaseObject, Enforcement } from '../enforcement.js';
import { REGISTRY } from '../names.js';
import { planEnforcement } from '../plan.js';
import { digestOfDefinitions, findObjects } from './find-objects.js';
import type { RuleStatus } from './outcome.js';
import { type Entry, fingerprintOf, readRegistry } from './registry.js';
import type { CheckedPlan, Request } from './request.js';
import { dropOf } from './statements.js';

export interface Step {
  readonly status: RuleStatus;
  readonly installed?: Entry;
  readonly wanted?: Enforcement;
}

const isSameObject = (left: DatabaseObject, right: DatabaseObject): boolean =>
  left.kind === right.kind && left.name === right.name;

async function damageTo({ isComplete, objects, definitions }: Entry, session: Session): Promise<string | undefined> {
  if (!isComplete) return 'installing it was not finished';
  const found = await findObjects(session, objects);
  const count = (among: readonly DatabaseObject[], object: DatabaseObject) =>
    among.filter((other) => isSameObject(object, other)).length;
  const gone = objects.find((object) => count(found, object) < count(objects, object));
  if (gone) return `the ${gone.kind} ${gone.name} is gone`;
  const disabled = found.find(({ isEnabled }) => !isEnabled);
  if (disabled) return `the ${disabled.kind} ${disabled.name} is disabled`;
  return definitions === null || definitions === digestOfDefinitions(found) ? undefined : 'an object was altered';
}

function isUpToDate(entry: Entry, wanted: Enforcement, { parameters }: Request, { dialect }: Session): boolean {
  const matches = (enforcement: Enforcement) => fingerprintOf(enforcement, dialect) === entry.fingerprint;
  // A migration may have been planned without a catalog.
  const isFromMigration = entry.definitions === null;
  return (
    matches(wanted) ||
    (isFromMigration && planEnforcement([wanted.rule], { dialect, parameters }).enforcements.some(matches))
  );
}

async function stepFor(wanted: Enforcement, installed: Entry | undefined, request: Request, session: Session) {
  const { rule, mechanism, timing } = wanted;
  const step = (status: Omit<RuleStatus, 'name'>): Step => ({
    status: { name: rule.name, ...status, mechanism: status.mechanism ?? mechanism, timing: status.timing ?? timing },
    installed,
    wanted,
  });
  if (!installed) return step({ state: 'missing', action: 'install' });
  if (!isUpToDate(installed, wanted, request, session)) return step({ state: 'changed', action: 'replace' });
  const detail = await damageTo(installed, session);
  return detail
    ? step({ state: 'damaged', action: 'replace', detail })
    : step({ state: 'current', action: 'none', mechanism: installed.mechanism, timing: installed.timing });
}

function stepForUnwanted(installed: Entry, { rules, prune }: Request): Step {
  const { name, mechanism, timing } = installed;
  const severity = rules.find((rule) => rule.name === name)?.severity;
  const status: RuleStatus = { name, state: 'extra', action: prune ? 'remove' : 'none', mechanism, timing };
  if (severity === 'warning')
    return { installed, status: { ...status, action: 'remove', detail: 'it is now a warning' } };
  const detail = severity ? 'its present form is unsupported' : 'it is not among the given rules';
  return { installed, status: { ...status, detail } };
}

export async function compare(plan: CheckedPlan, request: Request, { session }: Database): Promise<Step[]> {
  const entries = new Map((await readRegistry(session)).map((entry) => [entry.name, entry]));
  const steps: Step[] = [];
  for (const wanted of plan.enforcements) {
    steps.push(await stepFor(wanted, entries.get(wanted.rule.name), request, session));
    entries.delete(wanted.rule.name);
  }
  for (const { rule } of plan.unsupported) {
    if (!entries.has(rule.name)) steps.push({ status: { name: rule.name, state: 'unsupported', action: 'none' } });
  }
  const unwanted = [...entries.values()].filter(({ name }) => request.only(name));
  return [...steps, ...unwanted.map((entry) => stepForUnwanted(entry, request))];
}

/** What has the name of one of our objects but was never recorded is not ours to drop. */
export async function refuseTakenNames(steps: readonly Step[], session: Session): Promise<void> {
  const unrecorded = steps.flatMap(({ wanted, installed }) =>
    (wanted?.objects ?? []).filter((object) => !installed?.objects.some((known) => known.name === object.name)),
  );
  const taken = await findObjects(session, unrecorded);
  const [first] = taken;
  if (!first) return;
  const drops = taken.reverse().map((object) => `${dropOf(object, session.dialect).print(session.dialect)};`);
  fail(
    `the ${first.kind} ${first.name} already exists, but ${REGISTRY} does not list it`,
    `if it is left over from an earlier install, run: ${drops.join(' ')}`,
  );
}
