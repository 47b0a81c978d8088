import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { RunOptions } from './api.js';
import type { DatabaseOptions } from './sql-api.js';

/** Which rules to enforce, and with what values. */
interface RuleChoice {
  /** The values of the parameters that `compile` declared. They are installed as constants. */
  readonly parameters?: RunOptions['parameters'];
  /** Deals only with the rules whose full name it accepts, installed ones included. */
  readonly only?: (ruleName: string) => boolean;
  /** Leaves out, with a warning, the rules that this database can't enforce. */
  readonly skipUnsupported?: boolean;
}

/** Options of `enforcementStatus`. */
export interface EnforcementStatusOptions extends RuleChoice, DatabaseOptions {}

/** Options of `enforce`. */
export interface EnforceOptions extends EnforcementStatusOptions {
  /** Also removes the installed rules that are not among the given ones. */
  readonly prune?: boolean;
  /** Plans and audits, but changes nothing. */
  readonly dryRun?: boolean;
}

/** Options of `enforcementMigration`. */
export interface MigrationOptions extends RuleChoice {
  /** `mysql` is MariaDB too. */
  readonly dialect: 'sqlite' | 'postgres' | 'mysql';
}

/** Single statements without closing semicolons, to run in order on one connection. None opens a transaction. */
export interface Migration {
  /** Installs the rules. */
  readonly up: readonly string[];
  /** Removes the rules again. */
  readonly down: readonly string[];
  /** `CREATE INDEX` statements for what writes will look rows up by. Your schema may have these already. */
  readonly neededIndexes: readonly string[];
  /** What deserves a look, such as a rule that was skipped. */
  readonly warnings: readonly Diagnostic[];
}
