import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { audit } from '../../../src/sql.js';
import type { ScratchDatabase } from '../../databases/index.js';
import { runs } from '../../random/settings.js';
import { CONTESTS } from './races.js';
import { createTables, enforceAlso, enforceOnly, resetTo, SERVERS_AT_HAND } from './schema.js';
import { LEVELS, type Level, Writer } from './writer.js';

const [COMMITTED, REPEATABLE, SERIALIZABLE] = LEVELS;

/** All writers have their snapshots at the start. Either none commits until all have written, or each does at once. */
type Staging = 'overlapping' | 'one after another';

/** The writers take the levels in turn. A longer run tries every pair in both ways. */
const PLANS: [Staging, Level[]][] =
  runs(1).numRuns > 1
    ? LEVELS.flatMap((first) =>
        LEVELS.flatMap((second) => [
          ['overlapping', [first, second]],
          ['one after another', [first, second]],
        ]),
      )
    : [
        ['overlapping', [COMMITTED]],
        ['one after another', [REPEATABLE]],
        ['overlapping', [COMMITTED, SERIALIZABLE]],
        ['overlapping', [SERIALIZABLE]],
      ];

describe.each(SERVERS_AT_HAND)('racing writers on %s', (dialect) => {
  let database: ScratchDatabase;
  let writers: Writer[];
  // Checks that wait for the commit would otherwise never overlap.
  const checkNow = dialect === 'postgres' ? ['SET CONSTRAINTS ALL IMMEDIATE'] : [];

  beforeAll(async () => {
    database = await createTables(dialect);
    writers = await Promise.all([1, 2, 3, 4].map(() => Writer.open(dialect, database)));
  });

  afterAll(async () => {
    await Promise.all(writers.map((writer) => writer.close()));
    await database.drop();
  });

  async function stage(transactions: readonly string[], levels: Level[], staging: Staging) {
    const racing = writers.slice(0, transactions.length);
    await Promise.all(racing.map((writer, index) => writer.begin(levels[index % levels.length])));
    for (const [index, writer] of racing.entries())
      await writer.send(transactions[index], ...(staging === 'overlapping' ? checkNow : ['COMMIT'])).settled();
    if (staging === 'overlapping') for (const writer of racing) await writer.send('COMMIT').settled();
    return Promise.all(racing.map((writer) => writer.finished()));
  }

  describe.each(CONTESTS.filter(({ only = dialect }) => only === dialect))('$name', ({ rule, rows, ...contest }) => {
    const races = Object.entries(contest.races);

    // MariaDB locks some of what a trigger reads even unasked, so there only the stress is run without locking.
    test.runIf(dialect === 'postgres')('without locking, every race commits a violation', async () => {
      const rules = await enforceOnly(database, rule, true);
      for (const [name, transactions] of races) {
        await resetTo(database, rows);
        const fates = await stage(transactions, [COMMITTED], 'overlapping');
        expect(new Set(fates), name).toEqual(new Set(['committed']));
        expect((await audit(rules, database.url)).ok, name).toBe(false);
      }
    });

    describe('with locking', () => {
      beforeAll(() => enforceOnly(database, rule));

      test.each(races)('%s: some writer wins and some writer loses', async (_, transactions) => {
        for (const order of [transactions, transactions.toReversed()]) {
          for (const [staging, levels] of PLANS) {
            await resetTo(database, rows);
            const fates = await stage(order, levels, staging);
            const story = `${staging} at ${levels.join(' and ')}: ${order.join(' | ')}`;
            expect(fates, story).toContain('committed');
            expect(new Set(fates).size, story).toBeGreaterThan(1);
          }
        }
      });

      if (dialect === 'postgres' && contest.unrelated) {
        test.each([COMMITTED, REPEATABLE])("writers on unrelated keys don't wait at %s", async (level) => {
          await resetTo(database, rows);
          const pair = writers.slice(0, 2);
          const states = [];
          for (const writer of pair) await writer.begin(level);
          for (const [index, writer] of pair.entries())
            states.push(await writer.send(contest.unrelated[index], ...checkNow).settled());
          const fates = await Promise.all(pair.map((writer) => writer.send('COMMIT').finished()));
          expect([states, fates]).toEqual([
            ['idle', 'idle'],
            ['committed', 'committed'],
          ]);
        });
      }
    });
  });

  test.each(LEVELS)('a snapshot from before the installation commits no violation at %s', async (level) => {
    const [late] = writers;
    await enforceOnly(database, 'context Ban check Sized: size > 0');
    await resetTo(database, { room: '(1, 1), (2, 1)' });
    await late.begin(level);
    await database.execute('INSERT INTO booking VALUES (1, 1, 0, 10)');
    await enforceAlso(database, 'context Booking disjoint Free: opens .. closes per room.hall');
    const fate = await late.send('INSERT INTO booking VALUES (2, 2, 5, 15)', 'COMMIT').finished();
    expect(fate).not.toBe('committed');
  });

  // Guards go by a hash, in which these could fall together.
  test.runIf(dialect === 'postgres').each([
    {
      rule: 'context Team inv Filled: members->notEmpty()',
      write: "INSERT INTO team VALUES ('a'), ('A'); INSERT INTO party VALUES (1, 1, $)",
      ids: ["'a'", "'A'"],
    },
    {
      rule: 'context Room inv Used: bookings->notEmpty()',
      write: 'INSERT INTO room VALUES (1, 1), (-1, 1); INSERT INTO booking VALUES (1, $, 0, 1)',
      ids: ['1', '-1'],
    },
  ])('objects with the ids $ids are both checked at commit', async ({ rule, write, ids }) => {
    const [writer] = writers;
    await enforceOnly(database, rule);
    for (const id of ids) {
      await writer.begin(COMMITTED);
      expect(await writer.send(write.replace('$', id), 'COMMIT').finished()).toBe('refused');
    }
  });
});
