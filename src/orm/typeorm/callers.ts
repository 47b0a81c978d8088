import { AsyncLocalStorage } from 'node:async_hooks';
import type { DataSource, EntityManager } from 'typeorm';
import { Turns } from '../turns.js';

const SEVERAL_STATEMENTS = ['save', 'remove', 'softRemove', 'recover', 'transaction'] as const;

/**
 * On SQLite, TypeORM has one query runner for all callers. A save that starts during another's transaction would
 * join it, report success, and be undone if the other is refused. So callers take turns.
 */
export class Callers {
  private readonly caller = new AsyncLocalStorage<object>();
  private current: object | undefined;
  private readonly turns = new Turns();

  /** What is called during a turn, as from a subscriber or a transaction's callback, is part of it. */
  inTurn<Value>(work: () => Promise<Value>): Promise<Value> {
    if (this.current && this.caller.getStore() === this.current) return work();
    return this.turns.take(async () => {
      this.current = {};
      try {
        return await this.caller.run(this.current, work);
      } finally {
        this.current = undefined;
        // While it is enabled, every promise in the process is slower.
        this.caller.disable();
      }
    });
  }

  imposeOn(dataSource: DataSource): void {
    const inTurns = (manager: EntityManager) => {
      for (const name of SEVERAL_STATEMENTS) {
        const method: (...args: never[]) => Promise<unknown> = manager[name];
        Object.assign(manager, { [name]: (...args: never[]) => this.inTurn(() => method.apply(manager, args)) });
      }
      return manager;
    };
    const create = dataSource.createEntityManager.bind(dataSource);
    dataSource.createEntityManager = (runner) => inTurns(create(runner));
    inTurns(dataSource.manager);
  }
}
