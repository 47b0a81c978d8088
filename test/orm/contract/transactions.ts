import { describe, expect, it } from 'vitest';
import { brokenRules, type Context, failureOf } from './context.js';

export function transactions(t: Context): void {
  describe("a caller's transaction", () => {
    it('may break a rule on the way', async () => {
      await t.orm.transaction(async (inside) => {
        await inside.updateItem(1, { slot: 2 });
        await inside.updateItem(2, { slot: 1 });
        await inside.deleteItem(3);
        await inside.createItem({ projectId: 3, code: 'A', slot: 7, price: 1 });
      });
      await t.stores('SELECT project_id, slot FROM item ORDER BY id', ['1 2', '1 1', '3 7']);
    });

    it('is refused whole', async () => {
      await t.refuses('Project::WithinBudget', () =>
        t.orm.transaction(async (inside) => {
          await inside.updateTag(3, 'oak');
          await inside.createItem({ projectId: 1, code: 'C', price: 30 });
          await inside.updateProject(1, { budget: 89 });
        }),
      );
      await t.orm.transaction(async (inside) => void (await inside.updateProject(1, { budget: 60 })));
      await t.stores('SELECT budget FROM project WHERE id = 1', ['60']);
    });

    it('is joined, and never committed', async () => {
      const before = await t.store.everything();
      const ownError = new Error('changed my mind');
      const work = t.orm.transaction(async (inside) => {
        await inside.createProject({ client: 'Dune', budget: 5 }, [{ code: 'X', price: 1 }]);
        await inside.setPrices(1, 20);
        await inside.check();
        throw ownError;
      });
      expect(await failureOf(work)).toBe(ownError);
      expect(await t.store.everything()).toEqual(before);
    });

    it('can be checked early, and mended', async () => {
      await t.orm.transaction(async (inside) => {
        await inside.updateItem(1, { price: 80 });
        expect(brokenRules(await failureOf(inside.check()))).toEqual(['Project::WithinBudget']);
        await inside.updateProject(1, { budget: 110 });
      });
      await t.stores('SELECT price FROM item WHERE id = 1', ['80']);
    });

    it('is still refused after an early check whose error was swallowed', async () => {
      await t.refuses('Project::WithinBudget', () =>
        t.orm.transaction(async (inside) => {
          await inside.updateItem(1, { price: 80 });
          await failureOf(inside.check());
        }),
      );
    });

    it('is judged without what a savepoint undid', async ({ skip }) => {
      let hasSavepoints = false;
      await t.orm.transaction(async (inside) => {
        hasSavepoints = inside.savepoint !== undefined;
      });
      if (!hasSavepoints) skip('this ORM has no nested transactions');
      const withUndone = (kept: number, undone: number) =>
        t.orm.transaction(async (inside) => {
          await inside.updateItem(1, { price: kept });
          const nested = inside.savepoint(async (inner) => {
            await inner.updateItem(1, { price: undone });
            throw new Error('undo');
          });
          await expect(nested).rejects.toThrow('undo');
        });
      await t.refuses('Project::WithinBudget', () => withUndone(80, 40));
      await withUndone(40, 80);
      await t.stores('SELECT price FROM item WHERE id = 1', ['40']);
    });
  });
}
