export type {
  ConnectionOptions,
  CreateGuardOptions,
  FormReport,
  Guard,
  GuardedConnection,
  GuardOptions,
  OrmGuard,
  OrmGuardOptions,
  QueryResult,
  Send,
} from './api.js';
export { createGuard } from './guard.js';
