import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import type { DialectName } from '../../../src/code/dialects.js';
import { compile, defineModel, OclError } from '../../../src/index.js';
import { audit, enforce, removeEnforcement } from '../../../src/sql.js';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { Context, failureOf } from './context.js';
import { costs } from './costs.js';
import type { Fixture, Session } from './fixture.js';
import { forms } from './forms.js';
import { races } from './races.js';
import { RULES } from './schema.js';
import { transactions } from './transactions.js';
import { verdicts } from './verdicts.js';

function startUp(t: Context): void {
  describe('start-up', () => {
    it("fails on a rule that doesn't fit", async () => {
      const error = await failureOf(t.open({}, 'context Item inv Priced: prize > 0'));
      expect(error).toBeInstanceOf(OclError);
      expect(error.message).toMatch(/prize.*price/s);
    });

    it('gives a model that can be written out, and audits the same tables', async () => {
      const model = defineModel(JSON.parse(JSON.stringify(t.orm.guard.model)));
      await t.store.execute('INSERT INTO "_ItemToTag" ("A", "B") VALUES (2, 2)');
      const { violations } = await audit(compile(model, RULES), t.store.database.url);
      expect(violations).toMatchObject([{ rule: 'Item::Labels', id: 2 }]);
    });
  });
}

function withEnforcement(t: Context): void {
  describe("with enforce installed, the database's refusal is a ValidationError", () => {
    const canDefer = t.dialect !== 'mysql';
    const installed = [
      'Item::Priced',
      'Item::CodePerClient',
      'Project::WithinBudget',
      ...(canDefer ? ['Item::Slot'] : []),
    ];
    let orm: Session;
    beforeAll(async () => {
      await t.store.reset();
      await enforce(t.orm.guard.rules, t.store.database.url, { only: (name) => installed.includes(name) });
      orm = await t.open({ only: (name) => !installed.includes(name) });
      return () => removeEnforcement('all', t.store.database.url);
    });

    it('at a statement', async () => {
      await t.refuses('Item::Priced', () => orm.createItem({ projectId: 1, code: 'C', price: 0 }));
      await t.refuses('Item::CodePerClient', () => orm.updateProject(3, { client: 'Acme' }));
      await t.refuses('Item::Priced', () => orm.setPrices(1, 5));
    });

    it('at the commit of a save', async () => {
      await t.refuses('Project::WithinBudget', () => orm.createItem({ projectId: 1, code: 'C', price: 41 }));
    });

    it('at the commit of a lone statement', async () => {
      await t.refuses('Project::WithinBudget', () => orm.raisePrices(1, 21));
      await orm.raisePrices(1, 20);
      await t.stores('SELECT sum(price) FROM item WHERE project_id = 1', ['100']);
    });

    it.runIf(canDefer)("at the commit of a caller's transaction", async () => {
      const move = (...slots: number[]) =>
        orm.transaction(async (inside) => {
          for (const [index, slot] of slots.entries()) await inside.updateItem(index + 1, { slot });
        });
      await t.refuses('Item::Slot', () => move(2));
      await move(2, 1);
      await t.stores('SELECT slot FROM item WHERE project_id = 1 ORDER BY id', ['2', '1']);
    });

    it('also where the guard checks the same rule', async () => {
      await t.refuses('Item::CodePerClient', () => t.orm.createItem({ projectId: 2, code: 'B', price: 1 }));
    });
  });
}

/** What every ORM adapter promises, on each of these databases that is at hand. */
export function describeContract(name: string, fixture: Fixture, dialects: readonly DialectName[]): void {
  for (const dialect of dialects)
    describe.runIf(DIALECTS_AT_HAND.includes(dialect))(`${name} on ${dialect}`, () => {
      const context = new Context(fixture, dialect);
      beforeAll(() => context.start());
      beforeEach(() => context.store.reset());
      afterAll(() => context.stop());
      for (const part of [startUp, verdicts, transactions, costs, races, forms, withEnforcement]) part(context);
    });
}
