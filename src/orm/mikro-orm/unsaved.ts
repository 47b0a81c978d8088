import type { EntityManager, EventSubscriber } from '@mikro-orm/core';
import { remember } from '../../values/remember.js';

/** What MikroORM keeps on an entity to know that it is stored. */
interface Helper {
  __originalEntityData?: unknown;
  __identifier?: unknown;
  __managed?: boolean;
  __pk?: unknown;
  __em?: EntityManager;
}

interface Transaction {
  readonly parentTransaction?: Transaction;
}

const outermost = (transaction: Transaction): Transaction =>
  transaction.parentTransaction ? outermost(transaction.parentTransaction) : transaction;

/**
 * MikroORM gives an entity its id before the commit. Left on one that was refused, that id would turn the next flush
 * into an update of whichever row gets it in the meantime.
 */
export function forgettingRolledBackIds(): EventSubscriber<object> {
  const undosOf = new WeakMap<object, (() => void)[]>();
  /** The transaction that a flush opens is not its entity manager's. */
  const opened = new WeakMap<EntityManager, Transaction>();
  return {
    afterTransactionStart: ({ em, transaction }) => void (transaction && opened.set(em, transaction)),
    beforeCreate({ em, entity, meta }) {
      const transaction = em.getTransactionContext<Transaction>() ?? opened.get(em);
      const generated = meta.primaryKeys.filter((key) => Reflect.get(entity, key) === undefined);
      if (!transaction) return;
      remember(undosOf, outermost(transaction), () => []).push(() => {
        const helper: Helper = Reflect.get(entity, '__helper');
        for (const manager of new Set([em, helper.__em])) manager?.getUnitOfWork(false).getIdentityMap().delete(entity);
        for (const key of generated) Reflect.set(entity, key, undefined);
        Object.assign(helper, { __originalEntityData: undefined, __identifier: undefined, __managed: false });
        if (generated.length > 0) helper.__pk = undefined;
      });
    },
    afterTransactionRollback({ transaction }) {
      for (const undo of (transaction && undosOf.get(transaction)?.splice(0)) ?? []) undo();
    },
  };
}
