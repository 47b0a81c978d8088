import { fail } from '../diagnostics/error.js';
import { violationsBehind } from '../enforce/errors/violations.js';
import { install, rehearse, remove, statusOf } from '../enforce/install/life-cycle.js';
import { exclusively } from '../enforce/install/locks.js';
import { migrationOf, type Section } from '../enforce/install/migration.js';
import type { EnforcementReport, Outcome } from '../enforce/install/outcome.js';
import { planFor, type Request } from '../enforce/install/request.js';
import { type DatabaseTarget, withConnection } from '../sql/drivers/index.js';
import type { SqliteDatabase } from '../sql/drivers/sqlite-rows.js';
import { hasMethod } from '../sql/drivers/target.js';
import { readCatalog } from '../sql/introspect/index.js';
import { type RuleSet, ValidationError } from './api.js';
import { settingsOf } from './arguments.js';
import { inSnapshot } from './database.js';
import type { EnforcementStatusOptions, EnforceOptions, Migration, MigrationOptions } from './enforcement-api.js';
import { CompiledRules } from './rule-set.js';
import type { DatabaseOptions } from './sql-api.js';
import { targetOptionsOf } from './sql-text.js';

export function requestFor(ruleSet: RuleSet, options: EnforceOptions): Request {
  const { globals, rules } = CompiledRules.of(ruleSet).program;
  const { only = () => true, skipUnsupported, prune } = options;
  const { parameters } = settingsOf({ parameters: options.parameters }, globals);
  return { model: globals.model, rules, only, parameters, skipUnsupported, prune };
}

export const installOn = (database: DatabaseTarget, request: Request, limits: DatabaseOptions = {}): Promise<Outcome> =>
  withConnection(database, limits, (session) =>
    exclusively(session, async () => install(request, { session, catalog: await readCatalog(session, request.model) })),
  );

/**
 * Makes the database refuse every write that would break a rule. Rules that are installed and up to date are left alone.
 * @throws ValidationError if existing rows break a rule, and OclError if one is unsupported. Nothing is installed then.
 */
export async function enforce(
  rules: RuleSet,
  database: DatabaseTarget,
  options: EnforceOptions = {},
): Promise<EnforcementReport> {
  const request = requestFor(rules, options);
  const { audit, ...report } = await (options.dryRun
    ? inSnapshot(database, request.model, options, (opened) => rehearse(request, opened))
    : installOn(database, request, options));
  if (audit && !audit.ok) throw new ValidationError(audit.violations);
  return report;
}

/** Compares what is installed with the rules, and changes nothing. `ok` is false on any difference. */
export async function enforcementStatus(
  rules: RuleSet,
  database: DatabaseTarget,
  options: EnforcementStatusOptions = {},
): Promise<EnforcementReport> {
  const request = requestFor(rules, options);
  return inSnapshot(database, request.model, options, (opened) => statusOf(request, opened));
}

/** Takes rules out of the database: those of a rule set, those with the given full names, or `'all'`. */
export async function removeEnforcement(
  rules: RuleSet | readonly string[] | 'all',
  database: DatabaseTarget,
  options: DatabaseOptions = {},
): Promise<EnforcementReport> {
  if (typeof rules === 'string' && rules !== 'all') fail("give a rule set, a list of rules' names, or 'all'");
  const namesOf = (given: RuleSet | readonly string[]) =>
    Array.isArray(given) ? given : CompiledRules.of(given as RuleSet).rules.map(({ name }) => name);
  const names = rules === 'all' ? undefined : namesOf(rules);
  return withConnection(database, options, (session) => exclusively(session, () => remove(session, names)));
}

/**
 * What `enforce` and `removeEnforcement` do, as statements for a migration tool. The same rules give the same text.
 * @throws OclError that lists the unsupported rules, unless they may be skipped.
 */
export function enforcementMigration(rules: RuleSet, options: MigrationOptions): Migration {
  const { dialect } = targetOptionsOf(options, CompiledRules.of(rules).program.globals);
  const { enforcements, warnings, missingIndexes } = planFor(requestFor(rules, options), dialect);
  const { up, down } = migrationOf(enforcements, dialect);
  const flat = (sections: readonly Section[]) => sections.flatMap(({ statements }) => statements);
  return { up: flat(up), down: flat(down), neededIndexes: missingIndexes, warnings };
}

/**
 * Turns the error with which a database refused a write, also as an ORM has wrapped it, into a `ValidationError` whose
 * `cause` it is. Gives undefined for any other error.
 * @param connection On SQLite, the better-sqlite3 connection whose COMMIT failed, before it is rolled back. Only it
 * can tell which rule that was for.
 */
export function toValidationError(
  rules: RuleSet,
  error: unknown,
  connection?: Exclude<DatabaseTarget, string>,
): ValidationError | undefined {
  if (error instanceof ValidationError) return error;
  const sqlite = hasMethod(connection, 'pragma') ? (connection as unknown as SqliteDatabase) : undefined;
  const violations = violationsBehind(error, CompiledRules.of(rules).program.rules, sqlite);
  return violations.length === 0 ? undefined : Object.assign(new ValidationError(violations), { cause: error });
}
