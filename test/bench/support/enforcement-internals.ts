// What the enforcement benchmark needs from the package and from the tests.
export { compile } from '../../../src/index.js';
export { enforce } from '../../../src/rules/enforcement.js';
export { DIALECTS_AT_HAND, scratchDatabase } from '../../databases/index.js';
