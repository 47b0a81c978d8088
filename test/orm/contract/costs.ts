import { beforeAll, describe, expect, it } from 'vitest';
import type { Context } from './context.js';
import { statementsOf } from './drivers.js';
import type { Session } from './fixture.js';

export function costs(t: Context): void {
  describe("the guard's queries", () => {
    let unchecked: Session;
    beforeAll(async () => {
      unchecked = await t.open({ only: () => false });
    });

    /** How many more statements `write` sends through `orm` than it does with no rule to check. */
    async function added(orm: Session, write: (orm: Session) => Promise<unknown>, prepare = async () => {}) {
      const counts: number[] = [];
      for (const session of [orm, unchecked]) {
        await t.store.reset();
        await prepare();
        counts.push((await statementsOf(t.dialect, () => write(session))).length);
      }
      expect(counts[1]).toBeGreaterThan(0);
      return counts[0] - counts[1];
    }

    it("are none for a rule on the row's own columns", async () => {
      const orm = await t.open({ only: (name) => name === 'Item::Priced' });
      const item = { projectId: 1, code: 'C', price: 2, discount: 1 };
      await t.refuses('Item::Priced', () => orm.createItem({ ...item, price: 1 }));
      expect(await added(orm, (orm) => orm.createItem(item))).toBe(0);
      expect(await added(orm, (orm) => orm.updateItem(1, { price: 2, discount: 1 }))).toBe(0);
    });

    const numbers = (size: number) => Array.from({ length: size }, (_, index) => index + 10);

    it('do not grow with a batch of new rows', async () => {
      const create = (size: number) =>
        added(t.orm, (orm) =>
          orm.createItems(numbers(size).map((n) => ({ projectId: 4, code: `N${n}`, slot: n, price: 1 }))),
        );
      const few = await create(3);
      expect(few).toBeGreaterThan(0);
      expect(await create(30)).toBeLessThanOrEqual(few);
    });

    it('do not grow with a batch of changes', async () => {
      const rows = numbers(30).map((n) => `(${n}, 4, 'N${n}', ${n}, 1)`);
      const prepare = () => t.store.execute(`INSERT INTO item (id, project_id, code, slot, price) VALUES ${rows}`);
      const change = (size: number) =>
        added(
          t.orm,
          (orm) => orm.updateItems(numbers(size).map((id) => ({ id, code: `M${id}`, slot: -id, price: id }))),
          prepare,
        );
      const few = await change(3);
      expect(few).toBeGreaterThan(0);
      expect(await change(30)).toBeLessThanOrEqual(few);
    });
  });
}
