// All that commands need of the SQL back end. They are handed it, so that only one of the two bundles has it.
export { prepareAudit, supervised } from '../../rules/database.js';
export { findDuplicateRowsByClause } from '../../rules/database-duplicates.js';
export { openDatabaseConsole } from './console.js';
export { runEnforce } from './enforce.js';
export { rehearseAudit } from './lint.js';
export { migrationLines } from './migration.js';
export { withProject } from './project.js';
export { predicateText, scriptLines } from './script.js';
