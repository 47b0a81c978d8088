import { transactional } from '../../code/dialects.js';
import type { Report } from '../../memory/report.js';
import { type AuditSettings, auditRules, type Database } from '../../sql/audit/audit.js';
import type { WritableSession } from '../../sql/drivers/index.js';
import { ignore } from '../../sql/drivers/limits.js';
import type { Session } from '../../sql/session.js';
import { retryTransaction } from '../errors/retry.js';
import { completeRule, dropRules, makeRule } from './apply.js';
import { compare, refuseTakenNames, type Step } from './compare.js';
import { findObjects } from './find-objects.js';
import { holdOffWriters, inMysqlSnapshot, inSavepoint } from './locks.js';
import type { Outcome, RuleStatus } from './outcome.js';
import { readRegistry } from './registry.js';
import { planFor, type Request } from './request.js';
import { creationOf, dropOf } from './statements.js';

export type AuditWishes = Pick<AuditSettings, 'explained' | 'onRule'>;

async function survey(request: Request, database: Database, wishes: AuditWishes = {}) {
  const plan = planFor(request, database.session.dialect, database.catalog);
  const steps = await compare(plan, request, database);
  const due = steps.flatMap(({ status, wanted, installed }) =>
    wanted && status.action !== 'none' ? [{ status, wanted, installed }] : [],
  );
  const { parameters } = request;
  const rules = due.map(({ wanted }) => wanted.rule);
  const { missingIndexes, warnings } = plan;
  return {
    steps,
    due,
    findings: { rules: steps.map(({ status }) => status), missingIndexes, warnings },
    audit: async () => (due.length > 0 ? auditRules(rules, database, { ...wishes, parameters }) : undefined),
  };
}

type Survey = Awaited<ReturnType<typeof survey>>;

const passes = (audit: Report | undefined) => audit?.ok ?? true;

const namesIn = (steps: readonly Step[], action: RuleStatus['action']) =>
  new Set(steps.filter(({ status }) => status.action === action).map(({ status }) => status.name));

export async function statusOf(request: Request, database: Database): Promise<Outcome> {
  const { findings } = await survey(request, database);
  const ok = findings.rules.every(({ state }) => state === 'current' || state === 'unsupported');
  return { ok, applied: false, ...findings };
}

/** All that `install` does, short of writing. */
export async function rehearse(request: Request, database: Database, wishes?: AuditWishes): Promise<Outcome> {
  const { session } = database;
  const { steps, due, findings, audit: runAudit } = await survey(request, database, wishes);
  await refuseTakenNames(due, session);
  const audit = await runAudit();
  const statements = [];
  for (const { installed, wanted } of steps.filter(({ status }) => status.action !== 'none')) {
    const found = await findObjects(session, installed?.objects ?? []);
    statements.push(...found.reverse().map((object) => dropOf(object, session.dialect)));
    if (wanted) statements.push(...creationOf(wanted));
  }
  const printed = statements.map((statement) => statement.print(session.dialect));
  return { ok: passes(audit), applied: false, ...findings, statements: printed, audit };
}

async function makeAll({ due }: Survey, session: WritableSession): Promise<void> {
  for (const { wanted, installed } of due) await makeRule(session, wanted, installed);
}

async function finish({ steps, due }: Survey, session: WritableSession): Promise<void> {
  for (const { wanted } of due) await completeRule(session, wanted);
  const unwanted = namesIn(steps, 'remove');
  if (unwanted.size > 0) await dropRules(session, (name) => unwanted.has(name));
}

/** Where no one else can write meanwhile. */
async function installAtomically(surveyed: Survey, session: WritableSession): Promise<Report | undefined> {
  const audit = await surveyed.audit();
  if (!passes(audit)) return audit;
  await makeAll(surveyed, session);
  await finish(surveyed, session);
  return audit;
}

/** Taking several locks can deadlock with a writer. Going back to the savepoint lets go of them. */
const installOnPostgres = (surveyed: Survey, session: WritableSession) =>
  retryTransaction(() =>
    inSavepoint(session, async () => {
      const tables = surveyed.due.flatMap(({ wanted }) => wanted.tables);
      await holdOffWriters(session, tables);
      return installAtomically(surveyed, session);
    }),
  );

/** Others write meanwhile, so only an audit after the objects are made shows that the rules hold. */
async function installOnMysql(surveyed: Survey, session: WritableSession): Promise<Report | undefined> {
  const runAudit = () => inMysqlSnapshot(session, surveyed.audit);
  const before = await runAudit();
  if (!passes(before)) return before;
  // A rule that was replaced stays, unfinished: its earlier form is gone, and some guard is better than none.
  const added = namesIn(surveyed.steps, 'install');
  const takeOut = () => dropRules(session, (name) => added.has(name));
  let after: Report | undefined;
  try {
    await makeAll(surveyed, session);
    after = await runAudit();
  } catch (error) {
    await takeOut().catch(ignore);
    // A row that came in meanwhile makes a constraint fail to be added.
    const audit = await runAudit().catch(() => undefined);
    if (passes(audit)) throw error;
    return audit;
  }
  await (passes(after) ? finish(surveyed, session) : takeOut());
  return after;
}

const INSTALLERS = { sqlite: installAtomically, postgres: installOnPostgres, mysql: installOnMysql };

/** To be run `exclusively`. */
export async function install(
  request: Request,
  database: Database & { readonly session: WritableSession },
  wishes?: AuditWishes,
): Promise<Outcome> {
  const { session } = database;
  const surveyed = await survey(request, database, wishes);
  await refuseTakenNames(surveyed.due, session);
  const audit = await INSTALLERS[transactional(session.dialect)](surveyed, session);
  return { ok: passes(audit), applied: passes(audit), ...surveyed.findings, audit };
}

/** What `remove` would do. Without `names`, to all installed rules. */
export async function rehearseRemoval(session: Session, names?: readonly string[]): Promise<Outcome> {
  const entries = await readRegistry(session);
  const rules = (names ?? entries.map(({ name }) => name)).map((name): RuleStatus => {
    const entry = entries.find((installed) => installed.name === name);
    return entry
      ? { name, state: 'extra', action: 'remove', mechanism: entry.mechanism, timing: entry.timing }
      : { name, state: 'missing', action: 'none' };
  });
  return { ok: true, applied: false, rules, missingIndexes: [], warnings: [] };
}

/** To be run `exclusively`. */
export async function remove(session: WritableSession, names?: readonly string[]): Promise<Outcome> {
  const outcome = await rehearseRemoval(session, names);
  await dropRules(session, (name) => names?.includes(name) ?? true);
  return { ...outcome, applied: true };
}
