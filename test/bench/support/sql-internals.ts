// What the SQL benchmark needs from inside the package, to time an audit's queries apart from the rest of it.
export { sql } from '../../../src/code/sql.js';
export { compile } from '../../../src/index.js';
export { CompiledRules } from '../../../src/rules/rule-set.js';
export { auditRules, targetOptionsFor } from '../../../src/sql/audit/audit.js';
export { planRule } from '../../../src/sql/compile/plans.js';
export { withSnapshot } from '../../../src/sql/drivers/index.js';
export { readCatalog } from '../../../src/sql/introspect/index.js';
export { DIALECTS_AT_HAND, scratchDatabase } from '../../databases/index.js';
