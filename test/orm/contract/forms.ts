import { describe, expect, it } from 'vitest';
import type { FormReport } from '../../../src/orm/api.js';
import type { Context } from './context.js';
import { statementsOf } from './drivers.js';

const rulesOf = ({ violations }: FormReport) => [...new Set(violations.map(({ rule }) => rule))].sort();
const rulesAt = ({ fields }: FormReport, field: string) => fields[field]?.map(({ rule }) => rule);

export function forms(t: Context): void {
  describe('validate', () => {
    it('gives all violations against the stored data, by field', async () => {
      const report = await t.orm.validateItem({ projectId: 1, code: 'B', slot: 1, price: 41, discount: 50 });
      expect(report.ok).toBe(false);
      expect(rulesOf(report)).toEqual(['Item::CodePerClient', 'Item::Priced', 'Item::Slot', 'Project::WithinBudget']);
      expect(rulesAt(report, 'code')).toEqual(['Item::CodePerClient']);
      expect(rulesAt(report, 'slot')).toEqual(['Item::Slot']);
      expect(rulesAt(report, 'price')).toContain('Item::Priced');
    });

    it('fills in defaults, and reports a warning without failing', async () => {
      const report = await t.orm.validateItem({ projectId: 1, code: 'C', price: 13 });
      expect([report.ok, rulesOf(report)]).toEqual([true, ['Item::Round']]);
    });

    it('lays a change over the stored object', async () => {
      expect(rulesOf(await t.orm.validateItem({ id: 1, code: 'A', price: 70 }))).toEqual([]);
      expect(rulesOf(await t.orm.validateItem({ id: 1, price: 5 }))).toEqual(['Item::Priced']);
    });

    it('gives the path to a nested object', async () => {
      const items = [
        { code: 'X', price: 1 },
        { code: 'B', price: 1 },
      ];
      const report = await t.orm.validateProject({ client: 'Acme', status: 'ACTIVE', budget: 2 }, items);
      expect(rulesOf(report)).toEqual(['Item::CodePerClient']);
      expect(rulesAt(report, 'items.1.code')).toEqual(['Item::CodePerClient']);
    });

    it("sees what the caller's transaction has written", async () => {
      await t.orm.transaction(async (inside) => {
        await inside.updateItem(1, { code: 'X' });
        expect(rulesOf(await inside.validateItem({ projectId: 2, code: 'X', price: 1 }))).toEqual([
          'Item::CodePerClient',
        ]);
      });
      await t.stores('SELECT code FROM item ORDER BY id', ['X', 'B', 'A']);
    });

    it('leaves no trace, not even in a sequence', async () => {
      const state = async () => [await t.store.everything(), await t.store.sequences()];
      const before = await state();
      const statements = await statementsOf(t.dialect, async () => {
        await t.orm.validateItem({ id: 1, code: 'B' });
        await t.orm.validateProject({ client: 'Dune', budget: 2 }, [{ code: 'X', price: 1 }]);
      });
      expect(statements.length).toBeGreaterThan(0);
      expect(statements.filter((text) => /^\s*(INSERT|UPDATE|DELETE|CREATE)/i.test(text))).toEqual([]);
      expect(await state()).toEqual(before);
    });
  });
}
