// All that commands need of the SQL back end. They are handed it, so that only one of the two bundles has it.
export { prepareAudit } from '../../rules/database.js';
export { withProject } from './project.js';
