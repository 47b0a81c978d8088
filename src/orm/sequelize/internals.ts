import type { Model, ModelStatic, Options, Sequelize, Transaction, TransactionOptions } from 'sequelize';
import { fail } from '../../diagnostics/error.js';
import type { DriverConnection } from './drivers.js';

// What the adapter needs of Sequelize 6 that is not in its declarations.

export interface Query {
  connection: DriverConnection;
  run(text: string, values: unknown): Promise<unknown>;
  formatError(error: unknown, stack: unknown): unknown;
}

interface TransactionInternals {
  readonly sequelize: Sequelize;
  readonly options: TransactionOptions;
  readonly connection?: DriverConnection;
  readonly parent?: Transaction;
  readonly finished?: string;
}

interface SequelizeInternals {
  readonly options: Options & { readonly dialectOptions?: { readonly prependSearchPath?: boolean } };
  readonly dialect?: { readonly Query?: { readonly prototype: Partial<Query> } };
  readonly Sequelize: {
    readonly version?: string;
    readonly Utils: { readonly SequelizeMethod: new () => object };
    readonly _cls?: { get(key: string): Transaction | null | undefined };
  };
}

export const internalsOf = (transaction: Transaction) => transaction as unknown as TransactionInternals;

/** The transaction that `Sequelize.useCLS` makes the default here, if any. */
export const ambientTransaction = (sequelize: Sequelize): Transaction | undefined =>
  (sequelize as unknown as SequelizeInternals).Sequelize._cls?.get('transaction') ?? undefined;

export function refuseUnguardable(sequelize: Sequelize): void {
  const { options, dialect, Sequelize: library } = sequelize as unknown as SequelizeInternals;
  const { run, formatError } = dialect?.Query?.prototype ?? {};
  if (!library?.version?.startsWith('6.') || !run || !formatError)
    fail(
      `Sequelize ${library?.version ?? 'of this version'} cannot be guarded`,
      'use Sequelize 6, or install the rules with enforce',
    );
  if (options.dialectOptions?.prependSearchPath)
    fail(
      "with 'prependSearchPath', each statement may mean other tables, so it cannot be guarded",
      "give the models a 'schema', or install the rules in each schema with enforce",
    );
}

/** Whether this is a `literal` or an `fn`, whose value only the database knows. */
export const isSql = ({ sequelize }: ModelStatic<Model>, value: unknown): boolean =>
  value instanceof (sequelize as unknown as SequelizeInternals).Sequelize.Utils.SequelizeMethod;

/** The attributes that get the time of a create. */
export function timestampsOf(model: ModelStatic<Model>): string[] {
  const { createdAt, updatedAt } = Reflect.get(model, '_timestampAttributes') ?? {};
  return [createdAt, updatedAt].filter(Boolean);
}
