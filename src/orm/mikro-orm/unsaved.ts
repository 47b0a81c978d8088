import type { EntityManager, EventSubscriber } from '@mikro-orm/core';
import { remember } from '../../values/remember.js';

/** What MikroORM keeps on an entity to know that it is stored. */
interface Helper {
  __originalEntityData?: object;
  __identifier?: unknown;
  __managed?: boolean;
  __pk?: unknown;
  __em?: EntityManager;
}

const helperOf = (entity: object): Helper => Reflect.get(entity, '__helper');

interface Transaction {
  readonly parentTransaction?: Transaction;
}

const outermost = (transaction: Transaction): Transaction =>
  transaction.parentTransaction ? outermost(transaction.parentTransaction) : transaction;

/**
 * MikroORM takes an entity to be stored before the commit. After a refusal, the next flush would then leave its changes
 * out, or update whichever row has got its id in the meantime.
 */
export function unsavingOnRollback(): EventSubscriber<object> {
  const undosOf = new WeakMap<object, (() => void)[]>();
  /** The transaction that a flush opens is not its entity manager's. */
  const opened = new WeakMap<EntityManager, Transaction>();
  const onRollback = (em: EntityManager, undo: () => void) => {
    const transaction = em.getTransactionContext<Transaction>() ?? opened.get(em);
    if (transaction) remember(undosOf, outermost(transaction), () => []).unshift(undo);
  };
  return {
    afterTransactionStart: ({ em, transaction }) => void (transaction && opened.set(em, transaction)),
    beforeCreate({ em, entity, meta }) {
      const generated = meta.primaryKeys.filter((key) => Reflect.get(entity, key) === undefined);
      onRollback(em, () => {
        const helper = helperOf(entity);
        for (const manager of new Set([em, helper.__em])) manager?.getUnitOfWork(false).getIdentityMap().delete(entity);
        for (const key of generated) Reflect.set(entity, key, undefined);
        Object.assign(helper, { __originalEntityData: undefined, __identifier: undefined, __managed: false });
        if (generated.length > 0) helper.__pk = undefined;
      });
    },
    beforeUpdate({ em, entity }) {
      const { __originalEntityData: stored } = helperOf(entity);
      const copy = stored && { ...stored };
      onRollback(em, () => Object.assign(helperOf(entity), { __originalEntityData: copy, __touched: true }));
    },
    afterTransactionRollback({ transaction }) {
      for (const undo of (transaction && undosOf.get(transaction)?.splice(0)) ?? []) undo();
    },
  };
}
