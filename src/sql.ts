export type { DialectName as Dialect } from './code/dialects.js';
export { type RetryOptions, retryTransaction } from './enforce/errors/retry.js';
export type { EnforcementReport, RuleStatus } from './enforce/install/outcome.js';
export { audit, introspect } from './rules/database.js';
export { findDuplicateRows } from './rules/database-duplicates.js';
export {
  enforce,
  enforcementMigration,
  enforcementStatus,
  removeEnforcement,
  toValidationError,
} from './rules/enforcement.js';
export type { EnforcementStatusOptions, EnforceOptions, Migration, MigrationOptions } from './rules/enforcement-api.js';
export type {
  AuditOptions,
  DatabaseOptions,
  DuplicateRows,
  Predicate,
  PredicateOptions,
  RuleQueries,
  SqlOptions,
} from './rules/sql-api.js';
export { predicate, sessionSetup, violationQueries } from './rules/sql-text.js';
export type { DatabaseTarget as Database } from './sql/drivers/target.js';
