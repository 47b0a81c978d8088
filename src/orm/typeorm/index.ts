import type { DataSource, EntityManager, EntityTarget, ObjectLiteral, QueryRunner } from 'typeorm';
import type { TransactionalDialect } from '../../code/dialects.js';
import { fail } from '../../diagnostics/error.js';
import { defineModel } from '../../model/define.js';
import type { Model } from '../../model/definition.js';
import type { RulesInput } from '../../rules/api.js';
import { startGuard } from '../adapter.js';
import type { OrmGuard, OrmGuardOptions } from '../api.js';
import { plainView } from '../metadata/plain-view.js';
import { Hooks, senderOf } from './hooks.js';
import { definitionOf } from './model.js';
import { defaultsOf, entityPath, readEntity } from './reading.js';

const DIALECTS: Partial<Record<DataSource['options']['type'], TransactionalDialect>> = {
  postgres: 'postgres',
  mysql: 'mysql',
  mariadb: 'mysql',
  'better-sqlite3': 'sqlite',
};

const guarded = new WeakSet<DataSource>();

/** The model that the entities of an initialized data source give. `JSON.stringify` makes a model file of it. */
export const modelOf = (dataSource: DataSource): Model => defineModel(definitionOf(dataSource));

function dialectOf({ options: { type } }: DataSource): TransactionalDialect {
  const hint = `use one of ${Object.keys(DIALECTS).join(', ')}, or install the rules in the database with enforce`;
  return DIALECTS[type] ?? fail(`TypeORM's driver '${type}' cannot be guarded`, hint);
}

async function start(dataSource: DataSource, rules: RulesInput, options: OrmGuardOptions) {
  const [definition, dialect] = [definitionOf(dataSource), dialectOf(dataSource)];
  if (guarded.has(dataSource)) fail('this data source is guarded already', 'give all the rules to one call of guard');
  const runner = dataSource.createQueryRunner();
  if (runner.isTransactionActive) fail('the data source is in a transaction', 'call guard before any is opened');
  guarded.add(dataSource);
  try {
    const sqlite = dialect === 'sqlite' ? await runner.connect() : undefined;
    const timeZone = (dialect === 'mysql' && (dataSource.options as { timezone?: string }).timezone) || 'local';
    const started = await startGuard(definition, rules, options, {
      dialect,
      send: senderOf(runner, dialect),
      sqlite,
      timeZone,
    });
    return { ...started, hooks: new Hooks(dataSource, dialect, started.guard) };
  } catch (error) {
    guarded.delete(dataSource);
    throw error;
  } finally {
    await runner.release();
  }
}

const runnerOf = (transaction: EntityManager | QueryRunner | undefined): QueryRunner | undefined =>
  transaction && 'isTransactionActive' in transaction ? transaction : transaction?.queryRunner;

/**
 * From now on, a write through this data source that would break a rule throws `ValidationError`, and nothing of its
 * transaction is stored. Call it once, after `initialize` and the migrations.
 * @throws OclError if a rule does not fit the entities or the database.
 */
export async function guard(
  dataSource: DataSource,
  rules: RulesInput,
  options: OrmGuardOptions = {},
): Promise<OrmGuard<EntityTarget<ObjectLiteral>, EntityManager | QueryRunner>> {
  const { model, rules: ruleSet, hooks } = await start(dataSource, rules, options);
  return {
    model,
    rules: ruleSet,
    validate: (entity, object, transaction) =>
      hooks.inTurn(async () => {
        const metadata = dataSource.getMetadata(entity);
        const given = runnerOf(transaction);
        const runner = given ?? dataSource.createQueryRunner();
        try {
          // As in a save, a lazy relation gets the time to take in a promise that was just assigned.
          await Promise.resolve();
          const view = await plainView(metadata, object, readEntity);
          const defaults = (name: string) => defaultsOf(dataSource.getMetadata(name));
          const report = await (await hooks.connectionOf(runner)).validate(view.$type, view, defaults);
          const fields = Object.entries(report.fields).map(([path, found]) => [entityPath(metadata, path), found]);
          return { ...report, fields: Object.fromEntries(fields) };
        } finally {
          if (!given) await runner.release();
        }
      }),
    async check(transaction) {
      const runner = runnerOf(transaction);
      if (!runner?.isTransactionActive)
        fail('check needs an open transaction', 'pass the manager that transaction() gives, or its query runner');
      await (await hooks.connectionOf(runner)).check();
    },
  };
}
