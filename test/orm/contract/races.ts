import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { retryTransaction } from '../../../src/enforce/errors/retry.js';
import { brokenRules, type Context, failureOf } from './context.js';
import { listening } from './drivers.js';
import type { Writes } from './fixture.js';

type Write = (orm: Writes) => Promise<unknown>;

/** Either write is fine alone. `stored` is what `query` gives when just one was made. */
const RACES: { rule: string; writes: [Write, Write]; query: string; stored: string }[] = [
  {
    rule: 'Item::CodePerClient',
    writes: [
      (orm) => orm.createItem({ projectId: 1, code: 'X', price: 1 }),
      (orm) => orm.createItem({ projectId: 2, code: 'X', price: 1 }),
    ],
    query: "SELECT count(*) FROM item WHERE code = 'X'",
    stored: '1',
  },
  {
    rule: 'Project::WithinBudget',
    writes: [(orm) => orm.updateItem(1, { price: 60 }), (orm) => orm.updateProject(1, { budget: 70 })],
    query: 'SELECT budget - (SELECT sum(price) FROM item WHERE project_id = 1) FROM project WHERE id = 1',
    stored: '10',
  },
  {
    rule: 'Item::Tagged',
    writes: [(orm) => orm.updateItem(1, { featured: true }), (orm) => orm.setTags(1, [])],
    query: 'SELECT count(*) FROM item WHERE featured AND id NOT IN (SELECT "A" FROM "_ItemToTag")',
    stored: '0',
  },
];

function signal() {
  let give = () => {};
  const given = new Promise<void>((resolve) => {
    give = resolve;
  });
  return { give, given };
}

export function races(t: Context): void {
  /** Keeps every COMMIT from the server until both writers have sent theirs, or one has ended or waits for a lock. */
  async function race(first: () => Promise<unknown>, second: (firstHasChecked: Promise<unknown>) => Promise<unknown>) {
    const [checked, release] = [signal(), signal()];
    let arrived = 0;
    const hold = (text: string) => {
      if (!/^\s*COMMIT/i.test(text)) return undefined;
      arrived++;
      checked.give();
      return release.given;
    };
    return listening(t.dialect, hold, async () => {
      const one = failureOf(first());
      const outcomes = [one, failureOf(second(Promise.race([checked.given, one])))];
      for (const outcome of outcomes) outcome.then(() => arrived++);
      while (arrived < 2 && !(arrived === 1 && (await t.store.hasBlockedWriter()))) await setTimeout(5);
      release.give();
      return (await Promise.all(outcomes)).map(brokenRules);
    });
  }

  describe.skipIf(t.dialect === 'sqlite').each(RACES)('a race to break $rule', ({ rule, writes, query, stored }) => {
    it('is lost by a save that comes between the check and the commit of another', async () => {
      const outcomes = await race(
        () => writes[0](t.orm),
        (firstHasChecked) => firstHasChecked.then(() => retryTransaction(() => writes[1](t.orm))),
      );
      expect(outcomes).toEqual([[], [rule]]);
      await t.stores(query, [stored]);
    });

    // On MariaDB the loser may get a deadlock first.
    it('is lost by one of two transactions that have both written', async () => {
      const written = [signal(), signal()];
      const writer = (index: number) => () =>
        retryTransaction(() =>
          t.orm.transaction(async (inside) => {
            await writes[index](inside).finally(written[index].give);
            // The other may be waiting for a lock that this write took.
            await Promise.race([written[1 - index].given, setTimeout(300)]);
          }),
        );
      expect((await race(writer(0), writer(1))).flat()).toEqual([rule]);
      await t.stores(query, [stored]);
    });
  });

  it('lets just one of many simultaneous saves have a key', async () => {
    const save = (projectId: number) =>
      failureOf(retryTransaction(() => t.orm.createItem({ projectId, code: 'X', price: 1 })));
    const outcomes = await Promise.all([1, 2, 1, 2].map(save));
    expect(outcomes.flatMap(brokenRules)).toEqual(Array(3).fill('Item::CodePerClient'));
    await t.stores("SELECT count(*) FROM item WHERE code = 'X'", ['1']);
  });
}
