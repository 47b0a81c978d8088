import type { EntityManager, EntityName, EntitySchema, MikroORM } from '@mikro-orm/core';
import { fail } from '../../diagnostics/error.js';
import { defineModel } from '../../model/define.js';
import type { Model } from '../../model/definition.js';
import type { RulesInput } from '../../rules/api.js';
import { startGuard } from '../adapter.js';
import type { OrmGuard, OrmGuardOptions } from '../api.js';
import { plainView } from '../metadata/plain-view.js';
import { clientOf, Hooks, senderOf } from './hooks.js';
import { definitionOf } from './model.js';
import { defaultsOf, entityPath, entityReader } from './reading.js';

const guarded = new WeakSet<MikroORM>();

/** The model that the entities give. `JSON.stringify` makes a model file of it. */
export const modelOf = (orm: MikroORM): Model => defineModel(definitionOf(orm));

async function start(orm: MikroORM, rules: RulesInput, options: OrmGuardOptions) {
  const [definition, { client, dialect }] = [definitionOf(orm), clientOf(orm)];
  if (guarded.has(orm)) fail('this instance of MikroORM is guarded already', 'give all the rules to one call of guard');
  if (orm.config.get('disableTransactions') || !orm.config.get('implicitTransactions'))
    fail(
      "a flush without a transaction can't be undone",
      'leave out the options disableTransactions and implicitTransactions',
    );
  const connection = await client.acquireConnection();
  guarded.add(orm);
  try {
    const database = {
      dialect,
      send: senderOf(client, connection, dialect),
      sqlite: dialect === 'sqlite' ? connection : undefined,
    };
    // For PostgreSQL, it knows no zone but UTC and the local one.
    const zone = orm.em.getPlatform().getTimezone() ?? 'local';
    const timeZone = dialect === 'postgres' && zone !== 'Z' ? 'local' : zone;
    const started = await startGuard(definition, rules, options, { ...database, timeZone });
    return { ...started, hooks: new Hooks(orm, dialect, started.guard) };
  } catch (error) {
    guarded.delete(orm);
    throw error;
  } finally {
    await client.releaseConnection(connection);
  }
}

/**
 * From now on, a flush or any other write that would break a rule throws `ValidationError`, and nothing of its
 * transaction is stored. Call it once, after `MikroORM.init` and the migrations.
 * @throws OclError if a rule does not fit the entities or the database.
 */
export async function guard(
  orm: MikroORM,
  rules: RulesInput,
  options: OrmGuardOptions = {},
): Promise<OrmGuard<EntityName<object> | EntitySchema, EntityManager>> {
  const { model, rules: ruleSet, hooks } = await start(orm, rules, options);
  const metadata = orm.getMetadata();
  return {
    model,
    rules: ruleSet,
    async validate(entity, object, em = orm.em.getContext(false)) {
      const view = await plainView(metadata.get(entity), object, entityReader(em));
      const report = await hooks.withConnection(em, (connection) =>
        connection.validate(view.$type, view, (name) => defaultsOf(metadata.get(name))),
      );
      const fields = Object.entries(report.fields).map(([path, found]) => [
        entityPath(metadata.get(entity), path),
        found,
      ]);
      return { ...report, fields: Object.fromEntries(fields) };
    },
    async check(em) {
      if (!em?.isInTransaction())
        fail('check needs an open transaction', 'pass the entity manager that transactional() gives');
      await hooks.withConnection(em, (connection) => connection.check());
    },
  };
}
