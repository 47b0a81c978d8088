import type { Diagnostic } from '../../diagnostics/diagnostic.js';
import type { Report } from '../../memory/report.js';
import type { Mechanism, Timing } from '../enforcement.js';

/**
 * How a rule stood in the database before anything was done. `changed`: another version is installed. `damaged`: an
 * object was dropped, disabled or altered, or installing was interrupted. `extra`: installed, but not among the rules
 * that block writes.
 */
export type RuleState = 'current' | 'missing' | 'changed' | 'damaged' | 'extra' | 'unsupported';

/** One rule in a report on enforcement. */
export interface RuleStatus {
  /** `Context::Name`. */
  readonly name: string;
  /** How it stood before anything was done. */
  readonly state: RuleState;
  /** What was done about it, or would have been. */
  readonly action: 'none' | 'install' | 'replace' | 'remove';
  /** Absent for a rule that is neither installed nor to be. */
  readonly mechanism?: Mechanism;
  /** When a write is checked. Absent along with `mechanism`. */
  readonly timing?: Timing;
  /** More about the state, such as which object is gone. */
  readonly detail?: string;
}

/** What was found in the database, and what was done about it. */
export interface EnforcementReport {
  /** False if rows break a rule that was to be installed; for a status, if the database differs from the rules. */
  readonly ok: boolean;
  /** Whether the actions were carried out. */
  readonly applied: boolean;
  /** The given rules, and any others that are installed. */
  readonly rules: readonly RuleStatus[];
  /** `CREATE INDEX` statements, without which a write has to scan a table. They are yours to run. */
  readonly missingIndexes: readonly string[];
  /** What deserves a look, such as a rule that was skipped. */
  readonly warnings: readonly Diagnostic[];
  /** Of a dry run: what would drop and make the objects. */
  readonly statements?: readonly string[];
}

export interface Outcome extends EnforcementReport {
  /** Of the rules that were to be installed, if there were any. */
  readonly audit?: Report;
}
