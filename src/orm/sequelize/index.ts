import type { Model as Instance, ModelStatic, Sequelize, Transaction } from 'sequelize';
import { fail } from '../../diagnostics/error.js';
import { defineModel } from '../../model/define.js';
import type { Model } from '../../model/definition.js';
import type { RulesInput } from '../../rules/api.js';
import { startGuard } from '../adapter.js';
import type { OrmGuard, OrmGuardOptions } from '../api.js';
import { plainView } from '../metadata/plain-view.js';
import { DRIVERS, type Driver, type DriverConnection } from './drivers.js';
import { Hooks } from './hooks.js';
import { refuseUnguardable } from './internals.js';
import { definitionOf } from './model.js';
import { defaultsOf, readInstance } from './reading.js';
import { AtomicSaves } from './saves.js';

const guarded = new WeakSet<Sequelize>();

/** The model that Sequelize's models and associations give. `JSON.stringify` makes a model file of it. */
export const modelOf = (sequelize: Sequelize): Model => defineModel(definitionOf(sequelize));

function driverOf(sequelize: Sequelize): Driver {
  const hint = `use one of ${Object.keys(DRIVERS).join(', ')}, or install the rules in the database with enforce`;
  return (
    DRIVERS[sequelize.getDialect()] ?? fail(`Sequelize's dialect '${sequelize.getDialect()}' cannot be guarded`, hint)
  );
}

async function withConnection<Value>(
  { connectionManager }: Sequelize,
  use: (connection: DriverConnection) => Promise<Value>,
): Promise<Value> {
  const connection = await connectionManager.getConnection({ type: 'write' });
  try {
    return await use(connection as DriverConnection);
  } finally {
    connectionManager.releaseConnection(connection);
  }
}

/**
 * From now on, a write through this instance that would break a rule throws `ValidationError`, and nothing of its
 * transaction is stored. Call it once, when the models and their associations are defined and the tables are there.
 * @throws OclError if a rule does not fit the models or the database.
 */
export async function guard(
  sequelize: Sequelize,
  rules: RulesInput,
  options: OrmGuardOptions = {},
): Promise<OrmGuard<ModelStatic<Instance> | string, Transaction>> {
  const [definition, driver] = [definitionOf(sequelize), driverOf(sequelize)];
  refuseUnguardable(sequelize);
  if (guarded.has(sequelize))
    fail('this instance of Sequelize is guarded already', 'give all the rules to one call of guard');
  guarded.add(sequelize);
  const started = await withConnection(sequelize, (connection) =>
    startGuard(definition, rules, options, {
      dialect: driver.dialect,
      timeZone: Reflect.get(sequelize, 'options').timezone,
      send: (text, values) => driver.send(connection, text, values),
    }),
  ).catch((error) => {
    guarded.delete(sequelize);
    throw error;
  });
  const hooks = new Hooks(sequelize, driver, started.guard);
  const saves = new AtomicSaves(sequelize);
  return {
    model: started.model,
    rules: started.rules,
    async validate(entity, object, given) {
      const transaction = saves.transactionFor({ transaction: given });
      const model = typeof entity === 'string' ? sequelize.model(entity) : entity;
      const view = await plainView(model, object, readInstance);
      const defaults = (name: string) => defaultsOf(sequelize.model(name));
      if (transaction) return hooks.connectionOf(transaction).validate(model.name, view, defaults);
      return withConnection(sequelize, (connection) =>
        hooks.connectionFor(connection).validate(model.name, view, defaults),
      );
    },
    async check(given) {
      const transaction = saves.transactionFor({ transaction: given });
      if (!transaction) fail('check needs an open transaction', 'pass the one that transaction() gives');
      await hooks.connectionOf(transaction).check();
    },
  };
}
