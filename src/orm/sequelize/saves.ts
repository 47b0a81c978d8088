import { AsyncLocalStorage } from 'node:async_hooks';
import { setImmediate } from 'node:timers/promises';
import type { Logging, Model, Sequelize, Transaction, Transactionable } from 'sequelize';
import { linksOf } from './associations.js';
import { ambientTransaction } from './internals.js';

/** The methods that may take several statements, hooks' included, and where their options stand among the arguments. */
const METHODS = {
  instance: { save: 0, destroy: 0, restore: 0 },
  model: { bulkCreate: 1, upsert: 1, update: 1, destroy: 0, restore: 0 },
  association: { set: 2, add: 2, create: 2 },
};

/** A save for which the adapter opened a transaction. */
interface Save {
  readonly transaction: Transaction;
  readonly running: Set<Promise<unknown>>;
  readonly undos: (() => void)[];
  isOpen: boolean;
}

type Call = (options: Transactionable) => Promise<unknown>;

function intercept(
  owner: object,
  name: string,
  position: number,
  around: (call: Call, options: Transactionable, self: unknown) => unknown,
): void {
  const method: unknown = Reflect.get(owner, name);
  if (typeof method !== 'function') return;
  function intercepted(this: unknown, ...args: unknown[]) {
    const call: Call = (options) =>
      Reflect.apply(method as Call, this, Object.assign([...args], { [position]: options }));
    return around(call, args[position] ?? {}, this);
  }
  Object.defineProperty(owner, name, { value: intercepted, writable: true, configurable: true });
}

/** Sequelize marks an instance as saved before the commit. Left so after a refusal, a second save would skip its changes. */
function undoOf(instance: Model): () => void {
  const { isNewRecord } = instance;
  const [values, changed] = [{ ...instance.dataValues }, instance.changed() || []];
  const previous: object = Reflect.get(instance, '_previousDataValues') ?? {};
  const previousValues = { ...previous };
  return () => {
    Object.assign(instance, { isNewRecord, dataValues: values });
    Reflect.set(instance, '_previousDataValues', previousValues);
    for (const name of changed) instance.changed(name as keyof Model, true);
  };
}

/** Sequelize opens no transaction of its own, so a nested create or a `setTags` would be judged and stored in pieces. */
export class AtomicSaves {
  private readonly saves = new AsyncLocalStorage<Save>();

  constructor(private readonly sequelize: Sequelize) {
    const makeAtomic = (owner: object, methods: Record<string, number>) => {
      for (const [name, position] of Object.entries(methods))
        intercept(owner, name, position, (call, options, self) =>
          this.atomically(call, options, name === 'save' ? (self as Model) : undefined),
        );
    };
    for (const model of Object.values(sequelize.models)) {
      makeAtomic(model.prototype, METHODS.instance);
      makeAtomic(model, METHODS.model);
      intercept(model, 'findOrCreate', 0, (call, options) => this.join(call, options));
      for (const link of linksOf(model))
        makeAtomic(link, link.associationType === 'BelongsTo' ? { create: 2 } : METHODS.association);
    }
    // On another connection, what a hook sends would not see the save's rows, or would wait for them for ever.
    intercept(sequelize, 'query', 1, (call, options) => this.join(call, options));
    const transaction = sequelize.transaction.bind(sequelize) as (...args: unknown[]) => Promise<unknown>;
    Object.assign(sequelize, {
      transaction: (...args: unknown[]) => {
        const callback = args.find((argument) => typeof argument === 'function');
        if (!callback) return transaction(...args);
        return this.join((options) => transaction(options, callback), (args[0] !== callback && args[0]) || {});
      },
    });
  }

  /** The transaction that a call with these options would run in. */
  transactionFor({ transaction }: Transactionable): Transaction | undefined {
    const given = transaction === undefined ? ambientTransaction(this.sequelize) : transaction;
    return given ?? this.current?.transaction;
  }

  private get current(): Save | undefined {
    const save = this.saves.getStore();
    return save?.isOpen ? save : undefined;
  }

  private join(call: Call, options: Transactionable): Promise<unknown> {
    const save = this.current;
    if (!save || this.transactionFor(options) !== save.transaction) return call(options);
    const result = call({ ...options, transaction: save.transaction });
    const end = () => save.running.delete(settled);
    const settled: Promise<unknown> = result.then(end, end);
    save.running.add(settled);
    return result;
  }

  private async atomically(call: Call, options: Transactionable, instance?: Model): Promise<unknown> {
    if (instance) this.current?.undos.push(undoOf(instance));
    if (this.transactionFor(options)) return this.join(call, options);
    const undos = instance ? [undoOf(instance)] : [];
    const { logging, benchmark } = options as Logging;
    const transaction = await this.sequelize.transaction({
      ...(logging !== undefined && { logging }),
      ...(benchmark && { benchmark }),
    });
    const save: Save = { transaction, running: new Set(), undos, isOpen: true };
    let isCommitted = false;
    transaction.afterCommit(() => {
      isCommitted = true;
    });
    try {
      const result = await this.saves.run(save, () => call({ ...options, transaction }));
      await close(save);
      await transaction.commit();
      return result;
    } catch (error) {
      if (isCommitted) throw error;
      await close(save, setImmediate);
      // A refused commit or a deadlock has rolled it back already.
      await transaction.rollback().catch(() => {});
      for (const undo of undos.reverse()) undo();
      throw error;
    }
  }
}

/** Waits for the parts that still run. After a failure those are the siblings of the one that failed, between statements too. */
async function close(save: Save, pause?: () => Promise<unknown>): Promise<void> {
  do {
    await Promise.all(save.running);
    await pause?.();
  } while (save.running.size > 0);
  save.isOpen = false;
}
