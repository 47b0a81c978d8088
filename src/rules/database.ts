import { type Diagnostic, warningAt } from '../diagnostics/diagnostic.js';
import { fail, OclError } from '../diagnostics/error.js';
import type { Report } from '../memory/report.js';
import type { Model } from '../model/definition.js';
import type { Metamodel } from '../model/metamodel.js';
import { type AuditSettings, auditRules, type Database } from '../sql/audit/audit.js';
import { Jobs } from '../sql/audit/jobs.js';
import { Progress } from '../sql/audit/progress.js';
import { type DatabaseTarget, withSnapshot } from '../sql/drivers/index.js';
import { modelFromCatalog, readCatalog } from '../sql/introspect/index.js';
import type { RuleSet } from './api.js';
import { settingsOf } from './arguments.js';
import { CompiledRules } from './rule-set.js';
import type { AuditOptions, DatabaseOptions } from './sql-api.js';

/** Runs `work` on one read-only snapshot, whose catalog has been read. */
export const inSnapshot = <Result>(
  target: DatabaseTarget,
  model: Metamodel | undefined,
  { timeout, signal }: DatabaseOptions,
  work: (database: Database) => Promise<Result>,
): Promise<Result> =>
  withSnapshot(target, { timeout, signal }, async (session) =>
    work({ session, catalog: await readCatalog(session, model) }),
  );

type Supervision = Pick<AuditSettings, 'progress' | 'jobs'>;

/**
 * Goes around the snapshot in which `run` audits, since a timeout ends that without waiting for the audit. It leaves no
 * job running, and adds to a failure the rules that are left unchecked.
 */
export async function supervised<Result>(
  target: DatabaseTarget,
  count: number,
  onWarning: (warning: Diagnostic) => void,
  run: (supervision: Supervision) => Promise<Result>,
): Promise<Result> {
  if (!Number.isInteger(count) || count < 1) fail('the option jobs must be a whole number, from 1 up');
  const warned = new Set<string>();
  const jobs = new Jobs(target, count, (message, hint) => {
    if (!warned.has(message)) onWarning(warningAt(undefined, message, hint));
    warned.add(message);
  });
  const progress = new Progress();
  try {
    return await run({ progress, jobs });
  } catch (error) {
    // Only what comes from the database has a cause.
    throw error instanceof OclError && 'cause' in error ? progress.after(error) : error;
  } finally {
    await jobs.stop();
  }
}

/** Checks the options at once, and gives the audit to run when the database is open. */
export function prepareAudit(
  ruleSet: RuleSet,
  options: AuditOptions,
  onRule?: AuditSettings['onRule'],
  supervision?: Supervision,
): (database: Database) => Promise<Report> {
  const { globals, rules } = CompiledRules.of(ruleSet).program;
  const { only = () => true, explain: explained = Infinity, structure = 'read' } = options;
  if (!(explained >= 0)) fail('the option explain must be a number of violations, from 0 up');
  if (structure !== 'read' && structure !== 'none') fail("the option structure must be 'read' or 'none'");
  const settings = {
    ...settingsOf(options, globals),
    explained,
    checksStructure: structure === 'read',
    onRule,
    ...supervision,
  };
  const chosen = rules.filter(({ name }) => only(name));
  return (database) => auditRules(chosen, database, settings);
}

/**
 * Lets the database find the violations, in one read-only snapshot, and gives the same report as `rules.check`.
 * @throws OclError if a rule can't be translated exactly, the tables don't match the model, or the database fails.
 * A failure in mid-audit names the rules that are left unchecked.
 */
export async function audit(rules: RuleSet, database: DatabaseTarget, options: AuditOptions = {}): Promise<Report> {
  const { model } = CompiledRules.of(rules).program.globals;
  const onWarning = ({ message, hint }: Diagnostic) => process.emitWarning(`${message}; ${hint}`, 'OclWarning');
  return supervised(database, options.jobs ?? 1, onWarning, (supervision) =>
    inSnapshot(database, model, options, prepareAudit(rules, options, undefined, supervision)),
  );
}

/** Works out a model from the tables, views and keys of a database. */
export function introspect(database: DatabaseTarget, options: DatabaseOptions = {}): Promise<Model> {
  return inSnapshot(database, undefined, options, async ({ catalog }) => modelFromCatalog(catalog));
}
