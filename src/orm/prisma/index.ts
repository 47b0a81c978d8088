import { fileURLToPath } from 'node:url';
import { fail } from '../../diagnostics/error.js';
import { type Datamodel, parseSchema } from '../../input/prisma/dmmf.js';
import { readDatamodel } from '../../input/prisma/index.js';
import { definitionOf } from '../../input/prisma/model.js';
import { defineModel } from '../../model/define.js';
import type { Model } from '../../model/definition.js';
import type { RulesInput } from '../../rules/api.js';
import { ignore } from '../../sql/drivers/limits.js';
import { startGuard } from '../adapter.js';
import type { OrmGuard, OrmGuardOptions } from '../api.js';
import type { Adapter, AdapterFactory } from './driver-adapter.js';
import { GuardedFactory } from './factory.js';
import { Forms } from './form.js';
import { sqliteOf } from './guarded-adapter.js';
import { Probes, type TransactionClient } from './probes.js';
import { senderOf } from './statements.js';

/** The path of a `.prisma` file or of a folder of them, or else the schema's text. */
export type PrismaSchema = string | URL | { readonly text: string };

/** Options of Prisma's `guard`. */
export interface PrismaGuardOptions extends OrmGuardOptions {
  /** The schema that the client was generated from. */
  readonly schema: PrismaSchema;
}

/** A guard, with the driver adapter through which it sees the writes. */
export interface PrismaGuard<Factory extends AdapterFactory> extends OrmGuard<string, TransactionClient> {
  /** Give it to `new PrismaClient({ adapter })`. */
  readonly adapter: Pick<Factory, 'provider' | 'adapterName' | 'connect'>;
}

const DIALECTS = new Map<string, 'postgres' | 'mysql' | 'sqlite'>([
  ['@prisma/adapter-pg', 'postgres'],
  ['@prisma/adapter-mariadb', 'mysql'],
  ['@prisma/adapter-better-sqlite3', 'sqlite'],
]);

const guardedFactories = new WeakSet<object>();

function datamodelOf(schema: PrismaSchema): Datamodel {
  if (schema instanceof URL) return readDatamodel(fileURLToPath(schema));
  if (typeof schema === 'string' && !schema.includes('\n')) return readDatamodel(schema);
  const text = (schema as { text?: unknown } | undefined)?.text;
  if (typeof text === 'string') return parseSchema([{ file: 'schema.prisma', text }]);
  return fail(
    'the Prisma schema is needed, as a path or as { text }',
    "for example, { schema: 'prisma/schema.prisma' }",
  );
}

function dialectOf(factory: AdapterFactory) {
  if (guardedFactories.has(factory)) fail('this adapter is guarded already', 'give all rules to one call of guard');
  if (typeof factory?.connect !== 'function' || typeof factory.adapterName !== 'string') {
    fail('this is not a driver adapter of Prisma', 'give guard what the client would get, such as new PrismaPg(url)');
  }
  const hint = `use one of ${[...DIALECTS.keys()].join(', ')}, or install the rules with enforce`;
  return (
    DIALECTS.get(factory.adapterName) ??
    fail(`${factory.adapterName} cannot be guarded: there are no hooks for it`, hint)
  );
}

/** The model of a Prisma schema. It needs no client and no connection. */
export const modelOf = (schema: PrismaSchema): Model => defineModel(definitionOf(datamodelOf(schema)));

/**
 * Wraps a driver adapter, so that every write of a client that uses the result is checked before it is committed.
 * @throws OclError if a rule doesn't fit the schema or the database, or the adapter can't be guarded.
 */
export async function guard<Factory extends AdapterFactory>(
  factory: Factory,
  rules: RulesInput,
  options: PrismaGuardOptions,
): Promise<PrismaGuard<Factory>> {
  const dialect = dialectOf(factory);
  const datamodel = datamodelOf(options?.schema);
  const connected = (await factory.connect()) as Adapter;
  const start = async () => {
    // On PostgreSQL, Prisma names the schema in every statement, whatever the search path.
    const schemaName = dialect === 'postgres' ? (connected.getConnectionInfo?.().schemaName ?? 'public') : undefined;
    const database = { dialect, send: senderOf(connected), sqlite: sqliteOf(connected) };
    return startGuard(definitionOf(datamodel, schemaName), rules, options, database);
  };
  const started = await start().catch(async (error) => {
    await connected.dispose().catch(ignore);
    throw error;
  });
  const probes = new Probes();
  const isolationLevel = options.isolation === 'serializable' && dialect === 'postgres' ? 'SERIALIZABLE' : undefined;
  const adapters = new GuardedFactory(factory, { guard: started.guard, probes, isolationLevel }, connected);
  const adapter = { provider: factory.provider, adapterName: factory.adapterName, connect: () => adapters.connect() };
  guardedFactories.add(adapter);
  const forms = new Forms(datamodel);
  return {
    adapter,
    model: started.model,
    rules: started.rules,
    async validate(className, object, transaction) {
      const view = forms.viewOf(className, object) as object;
      const connection = transaction && (await probes.connectionOf(transaction));
      if (connection) return connection.validate(className, view, forms.defaults);
      return (await adapters.anyAdapter()).reading((any) => any.validate(className, view, forms.defaults));
    },
    async check(transaction) {
      const connection = await probes.connectionOf(transaction);
      if (!connection) fail('check needs a transaction', 'give the client that the callback of $transaction gets');
      await connection.check();
    },
  };
}
