import { TRANSACTIONAL_DIALECTS } from '../code/dialects.js';
import { formatDiagnostic } from '../diagnostics/code-frame.js';
import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail } from '../diagnostics/error.js';
import type { RuleSet } from '../rules/api.js';
import { CompiledRules } from '../rules/rule-set.js';
import { addFunctions } from '../sql/drivers/sqlite.js';
import type { SqliteDatabase } from '../sql/drivers/sqlite-rows.js';
import { hasMethod } from '../sql/drivers/target.js';
import type { ConnectionOptions, CreateGuardOptions, Guard, QueryResult, Send } from './api.js';
import { type Reader, TrackedConnection } from './connection.js';
import type { Setup } from './schema/setup.js';
import { type StartOptions, start } from './schema/start.js';
import { statementReader } from './statements/statement.js';
import { planFor } from './track/plan.js';

const printWarning = (warning: Diagnostic) => console.warn(`ocl-check: ${formatDiagnostic(warning)}`);

export class StartedGuard implements Guard {
  private readonly read: Reader;

  private constructor(private readonly setup: Setup) {
    this.read = statementReader(setup.spelling);
  }

  static async start(rules: RuleSet, options: StartOptions): Promise<StartedGuard> {
    const { dialect, send, isolation = 'read committed', onWarning = printWarning } = options;
    if (!TRANSACTIONAL_DIALECTS.includes(dialect))
      fail(`a guard can't work on '${dialect}'`, `its dialects are ${TRANSACTIONAL_DIALECTS.join(', ')}`);
    if (typeof send !== 'function')
      fail('the option send must be a function', 'for pg: (text, values) => pool.query(text, values)');
    if (isolation !== 'read committed' && isolation !== 'serializable')
      fail(
        "the option isolation must be 'read committed' or 'serializable'",
        'only enforce can keep rules at REPEATABLE READ',
      );
    const { setup, warnings } = await start(CompiledRules.of(rules), options);
    for (const warning of warnings) onWarning(warning);
    return new StartedGuard(setup);
  }

  connection<Result extends QueryResult>(
    send: Send<Result>,
    { sqlite }: ConnectionOptions = {},
  ): TrackedConnection<Result> {
    if (sqlite && !hasMethod(sqlite, 'pragma')) fail('the option sqlite must be a database from better-sqlite3');
    if (sqlite) addFunctions(sqlite as SqliteDatabase);
    return new TrackedConnection(this.setup, this.read, send, sqlite as SqliteDatabase | undefined);
  }

  /** Whether a statement, sent outside a transaction, would be given one. If not, any connection will do for it. */
  needsTransaction(text: string, values: readonly unknown[] = []): boolean {
    return planFor(this.read(text, values), { text, values }, this.setup) !== undefined;
  }
}

/**
 * Fits rules to a database, so that writes through any driver or query builder can be checked before they commit.
 * @throws OclError if a rule doesn't fit the tables or has no exact SQL, or if races can't be ruled out.
 */
export const createGuard = (rules: RuleSet, options: CreateGuardOptions): Promise<Guard> =>
  StartedGuard.start(rules, options);
