import type { EntitySubscriberInterface, QueryRunner } from 'typeorm';
import { remember } from '../../values/remember.js';

interface Undo {
  /** Of the transaction or savepoint in which the entity was inserted. */
  depth: number;
  readonly run: () => void;
}

const depthOf = (runner: QueryRunner): number => Number(Reflect.get(runner, 'transactionDepth'));

/**
 * TypeORM gives an entity its id before the commit. Left on one that was refused, that id would turn the next save into
 * an update of whichever row gets it in the meantime.
 */
export function forgettingRolledBackIds(): EntitySubscriberInterface {
  const pending = new WeakMap<QueryRunner, Undo[]>();
  return {
    beforeInsert({ queryRunner, entity, metadata }) {
      if (!entity || !queryRunner.isTransactionActive) return;
      const keys = metadata.columns.filter(
        ({ isGenerated, isVirtual, referencedColumn }) => !isVirtual && (isGenerated || referencedColumn),
      );
      const isOwn = (column: (typeof keys)[number]) => column.relationMetadata?.propertyPath !== column.propertyPath;
      const unset = keys.filter((column) => isOwn(column) && column.getEntityValue(entity) === undefined);
      const run = () => {
        for (const column of unset) column.setEntityValue(entity, undefined);
      };
      remember(pending, queryRunner, () => []).push({ depth: depthOf(queryRunner), run });
    },
    afterTransactionCommit({ queryRunner }) {
      const depth = depthOf(queryRunner);
      if (depth === 0) pending.delete(queryRunner);
      for (const undo of pending.get(queryRunner) ?? []) undo.depth = Math.min(undo.depth, depth);
    },
    afterTransactionRollback({ queryRunner }) {
      const undos = pending.get(queryRunner) ?? [];
      while ((undos.at(-1)?.depth ?? 0) > depthOf(queryRunner)) undos.pop()?.run();
    },
  };
}
