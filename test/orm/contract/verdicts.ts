import { describe, expect, it } from 'vitest';
import type { Context } from './context.js';

const PRICES = 'SELECT price FROM item WHERE project_id = 1 ORDER BY id';
const tagsOf = (item: number) => `SELECT "B" FROM "_ItemToTag" WHERE "A" = ${item} ORDER BY 1`;

export function verdicts(t: Context): void {
  describe('a save', () => {
    it('is stored if the rules hold, whatever the warnings', async () => {
      const id = await t.orm.createItem({ projectId: 1, code: 'C', price: 13 });
      await t.stores(`SELECT project_id, code, price FROM item WHERE id = ${id}`, ['1 C 13']);
    });

    it("is refused with the rule's name and message, and the next one goes through", async () => {
      const error = await t.refuses('Item::Priced', () => t.orm.createItem({ projectId: 1, code: 'C', price: 0 }));
      expect(error.message).toBe('Item::Priced: the price must be above the discount');
      await t.orm.createItem({ projectId: 1, code: 'C', price: 1 });
      await t.stores(PRICES, ['30', '30', '1']);
    });

    it('meets rows that were never loaded', async () => {
      await t.refuses('Item::CodePerClient', () => t.orm.createItem({ projectId: 2, code: 'B', price: 1 }));
      const error = await t.refuses('Project::WithinBudget', () =>
        t.orm.createItem({ projectId: 1, code: 'C', price: 40.01 }),
      );
      expect(error.violations).toMatchObject([{ class: 'Project', id: 1 }]);
    });

    it('compares strings exactly, and takes them as text', async () => {
      const code = "?:id $1 '); --";
      await t.orm.createItems(['b', code].map((code) => ({ projectId: 2, code, price: 1 })));
      await t.refuses('Item::CodePerClient', () => t.orm.createItem({ projectId: 1, code, price: 1 }));
      await t.stores('SELECT code FROM item WHERE project_id = 2 ORDER BY id', ['b', code]);
    });

    it('does not collide with itself', async () => {
      await t.orm.updateItem(1, { code: 'A', slot: 1, price: 70 });
      await t.stores(PRICES, ['70', '30']);
    });

    it('is judged with the stored values of what it leaves out', async () => {
      await t.refuses('Item::Priced', () => t.orm.updateItem(1, { price: 5 }));
      await t.orm.updateItem(2, { price: 5 });
      await t.stores(PRICES, ['30', '5']);
    });

    it('is refused whole for duplicates inside a batch', async () => {
      const batch = (...codes: string[]) => t.orm.createItems(codes.map((code) => ({ projectId: 2, code, price: 1 })));
      await t.refuses('Item::CodePerClient', () => batch('X', 'Y', 'X'));
      await batch('X', 'Y');
      await t.stores('SELECT code FROM item WHERE project_id = 2 ORDER BY code', ['X', 'Y']);
    });

    it('is judged at the end of a nested create', async () => {
      const create = (...codes: string[]) =>
        t.orm.createProject(
          { client: 'Dune', status: 'ACTIVE', budget: 9 },
          codes.map((code) => ({ code, price: 1 })),
        );
      await t.refuses('Item::CodePerClient', () => create('X', 'X'));
      await t.refuses('Project::Started', () => create());
      await create('X', 'Y');
      await t.stores("SELECT code FROM item, project WHERE project.id = project_id AND client = 'Dune' ORDER BY 1", [
        'X',
        'Y',
      ]);
    });

    it('may swap two values', async () => {
      await t.refuses('Item::Slot', () => t.orm.updateItem(1, { slot: 2 }));
      await t.orm.updateItems([
        { id: 1, slot: 2, code: 'B' },
        { id: 2, slot: 1, code: 'A' },
      ]);
      await t.stores('SELECT slot, code FROM item WHERE project_id = 1 ORDER BY id', ['2 B', '1 A']);
    });

    it('of a parent rechecks the children', async () => {
      await t.refuses('Item::CodePerClient', () => t.orm.updateProject(3, { client: 'Acme' }));
      await t.refuses('Item::Labels', () => t.orm.updateTag(3, 'steel'));
      await t.orm.updateProject(3, { client: 'Core' });
      await t.stores('SELECT client FROM project WHERE id = 3', ['Core']);
    });

    it('that moves a child rechecks the old parent and the new one', async () => {
      await t.refuses('Project::Started', () => t.orm.updateItem(3, { projectId: 4 }));
      await t.orm.updateProject(2, { budget: 29 });
      await t.refuses('Project::WithinBudget', () => t.orm.updateItem(1, { projectId: 2 }));
      await t.orm.updateItem(1, { projectId: 4 });
      await t.stores('SELECT project_id FROM item ORDER BY id', ['4', '1', '3']);
    });

    it('of only a link is checked', async () => {
      await t.refuses('Item::Labels', () => t.orm.link(2, 2));
      await t.refuses('Item::Tagged', () => t.orm.unlink(2, 1));
      await t.orm.link(2, 3);
      await t.orm.unlink(2, 1);
      await t.stores(tagsOf(2), ['3']);
    });

    it('may replace links, though neither half would pass alone', async () => {
      await t.refuses('Item::Labels', () => t.orm.setTags(3, [1, 2]));
      await t.orm.setTags(2, [2]);
      await t.stores(tagsOf(2), ['2']);
    });

    it('is not blocked by an old violation elsewhere', async () => {
      await t.store.execute(`UPDATE project SET budget = 1 WHERE id = 3;
        INSERT INTO item (id, project_id, code, slot, price) VALUES (4, 3, 'A', 1, 0)`);
      await t.orm.createItem({ projectId: 1, code: 'C', slot: 3, price: 1 });
      await t.orm.updateItem(1, { code: 'D', price: 31 });
      await t.orm.raisePrices(1, 1);
      await t.stores(PRICES, ['32', '31', '2']);
    });
  });

  describe('a delete', () => {
    it('can be refused', async () => {
      await t.refuses('Project::Started', () => t.orm.deleteItem(3));
      await t.orm.deleteItem(2);
      await t.stores('SELECT id FROM item ORDER BY id', ['1', '3']);
    });

    it('is judged with what it cascades to', async () => {
      await t.refuses('Item::Tagged', () => t.orm.deleteTag(1));
      await t.orm.deleteTag(3);
      await t.stores(tagsOf(1), ['1']);
    });
  });

  describe('there is no way round through', () => {
    it('a bulk update', async () => {
      await t.refuses('Project::WithinBudget', () => t.orm.setPrices(1, 51));
      await t.refuses('Item::Priced', () => t.orm.setPrices(1, 5));
      await t.orm.setPrices(1, 50);
      await t.stores(PRICES, ['50', '50']);
    });

    it('a bulk delete', async () => {
      await t.refuses('Project::Started', () => t.orm.deleteItems(3));
      await t.orm.deleteItems(1);
      await t.stores('SELECT id FROM item', ['3']);
    });

    it('an upsert', async () => {
      await t.refuses('Item::CodePerClient', () => t.orm.upsertItem({ id: 50, projectId: 2, code: 'B', price: 9 }));
      await t.refuses('Item::CodePerClient', () => t.orm.upsertItem({ id: 1, projectId: 1, code: 'B', price: 9 }));
      await t.refuses('Project::Started', () => t.orm.upsertItem({ id: 3, projectId: 4, code: 'A', price: 9 }));
      await t.orm.upsertItem({ id: 1, projectId: 1, code: 'A', price: 9 });
      await t.orm.upsertItem({ id: 50, projectId: 1, code: 'C', price: 8 });
      await t.stores(PRICES, ['9', '30', '8']);
    });

    it('a value that the database computes', async () => {
      await t.refuses('Project::WithinBudget', () => t.orm.raisePrices(1, 21));
      await t.refuses('Item::Priced', () => t.orm.raisePrices(1, -25));
      await t.orm.raisePrices(1, 20);
      await t.stores(PRICES, ['50', '50']);
    });

    it('raw SQL', async () => {
      await t.refuses('Item::CodePerClient', () => t.orm.raw("UPDATE item SET code = 'A' WHERE code = 'B'"));
      await t.orm.raw("UPDATE item SET code = 'C' WHERE code = 'B'");
      await t.stores('SELECT code FROM item WHERE id = 2', ['C']);
    });
  });
}
