import type { Table } from 'drizzle-orm';
import { fail } from '../../diagnostics/error.js';
import { defineModel, metamodelOf } from '../../model/define.js';
import type { Model } from '../../model/definition.js';
import type { RulesInput } from '../../rules/api.js';
import { startGuard, type TrackedConnection } from '../adapter.js';
import type { OrmGuard, OrmGuardOptions } from '../api.js';
import { GuardedClients } from './clients.js';
import { Forms } from './form.js';
import { definitionOf } from './model.js';
import { driverOf, replaceClient, sessionOf } from './session.js';
import { type DrizzleDatabase, tablesOf } from './tables.js';

const guardedSessions = new WeakSet<object>();

/** The model of the schema that `drizzle()` was given, with any driver. It needs no connection. */
export const modelOf = (db: DrizzleDatabase): Model => defineModel(definitionOf(tablesOf(db)));

/**
 * From now on, checks every write through `db` before it is committed.
 * @throws OclError if a rule doesn't fit the schema or the database, or the driver can't be guarded.
 */
export async function guard(
  db: DrizzleDatabase,
  rules: RulesInput,
  options: OrmGuardOptions = {},
): Promise<OrmGuard<Table, DrizzleDatabase>> {
  const tables = tablesOf(db);
  const session = sessionOf(db);
  if (guardedSessions.has(session)) fail('this database is guarded already', 'give all rules to one call of guard');
  if ('rollback' in db) fail('a transaction cannot be guarded by itself', 'guard what drizzle() returns');
  const driver = driverOf(session);
  const definition = definitionOf(tables);
  guardedSessions.add(session);
  const database = { dialect: driver.dialect, send: driver.sender(session.client) };
  const started = await startGuard(definition, rules, options, database).catch((error) => {
    guardedSessions.delete(session);
    throw error;
  });
  const clients = new GuardedClients(session.client, driver, started.guard);
  replaceClient(session, clients.standIn);
  const forms = new Forms(tables, metamodelOf(started.model));

  function connectionOf(transaction: DrizzleDatabase): TrackedConnection {
    const connection =
      transaction && 'rollback' in transaction && clients.connectionBehind(sessionOf(transaction)?.client);
    return (
      connection ||
      fail('this is not a transaction of the guarded database', 'give what the callback of db.transaction gets')
    );
  }

  return {
    model: started.model,
    rules: started.rules,
    async validate(table, object, transaction) {
      const className = forms.classNameOf(table);
      const view = forms.viewOf(className, object) as object;
      const validate = (connection: TrackedConnection) => connection.validate(className, view, forms.defaults);
      return transaction && transaction !== db
        ? validate(connectionOf(transaction))
        : clients.withAnyConnection(validate);
    },
    check: async (transaction) => connectionOf(transaction).check(),
  };
}
