import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { audit } from '../../../src/sql.js';
import type { ScratchDatabase } from '../../databases/index.js';
import { runs } from '../../random/settings.js';
import { createTables, enforceOnly, type Rows, resetTo, SERVERS_AT_HAND } from './schema.js';
import { type Fate, LEVELS, type Level, Writer } from './writer.js';

const CONNECTIONS = 16;

/** A later write could mend a violation, so the rounds are short and each is audited. */
const TRANSACTIONS_EACH = 3;

const MOST_ROUNDS_TO_FAIL = 200;

const rowsUpTo = (count: number, values: (id: number) => string) =>
  Array.from({ length: count }, (_, index) => `(${values(index + 1)})`).join(', ');

/** `pick(n)` gives a number from 1 to n, and `id` is new. */
type Write = (pick: (most: number) => number, id: number) => string;

const WORKLOADS: { name: string; rule: string; rows: Rows; writes: Write[] }[] = [
  {
    name: 'unique across foreign keys',
    rule: 'context Item unique Code: spec.project.name, code',
    rows: { project: rowsUpTo(4, (id) => `${id}, '${id}', true`), spec: rowsUpTo(8, (id) => `${id}, ${(id % 4) + 1}`) },
    writes: [
      (pick, id) => `INSERT INTO item VALUES (${id}, ${pick(8)}, '${pick(4)}')`,
      (pick, id) => `INSERT INTO item VALUES (${id}, ${pick(8)}, '${pick(4)}')`,
      (pick) => `UPDATE spec SET project_id = ${pick(4)} WHERE id = ${pick(8)}`,
      (pick) => `UPDATE project SET name = '${pick(4)}' WHERE id = ${pick(4)}`,
    ],
  },
  {
    name: 'at most three children',
    rule: 'context Purchase inv Short: lines->size() <= 3',
    rows: {
      customer: '(1, 0)',
      product: '(1, 1)',
      purchase: rowsUpTo(8, (id) => `${id}, 1`),
      line: rowsUpTo(16, (id) => `${id}, ${(id % 8) + 1}, 1, 1`),
    },
    writes: [
      (pick, id) => `INSERT INTO line VALUES (${id}, ${pick(8)}, 1, 1)`,
      (pick) => `UPDATE line SET purchase_id = ${pick(8)} WHERE id = ${pick(16)}`,
      (pick) => `DELETE FROM line WHERE id = ${pick(16)}`,
    ],
  },
  {
    name: 'no cycles',
    rule: 'context Node inv Acyclic: parent->closure(parent)->excludes(self)',
    rows: { node: rowsUpTo(16, (id) => `${id}, NULL, true`) },
    writes: [(pick) => `UPDATE node SET parent_id = ${pick(16)} WHERE id = ${pick(16)}`],
  },
  {
    name: 'a limit over three tables',
    rule: 'context Customer inv Credit: purchases.lines.amount->sum() <= credit',
    rows: {
      customer: rowsUpTo(4, (id) => `${id}, 100`),
      product: '(1, 1)',
      purchase: rowsUpTo(8, (id) => `${id}, ${(id % 4) + 1}`),
      line: rowsUpTo(8, (id) => `${id}, ${id}, 1, 20`),
    },
    writes: [
      (pick, id) => `INSERT INTO line VALUES (${id}, ${pick(8)}, 1, ${pick(50)})`,
      (pick) => `UPDATE line SET amount = ${pick(60)} WHERE id = ${pick(8)}`,
      (pick) => `UPDATE purchase SET customer_id = ${pick(4)} WHERE id = ${pick(8)}`,
      (pick) => `UPDATE customer SET credit = ${50 + pick(50)} WHERE id = ${pick(4)}`,
    ],
  },
];

describe.each(SERVERS_AT_HAND)(`${CONNECTIONS} connections on %s`, (dialect) => {
  let database: ScratchDatabase;
  let writers: Writer[];
  const checkNow = dialect === 'postgres' ? ['SET CONSTRAINTS ALL IMMEDIATE'] : [];

  beforeAll(async () => {
    database = await createTables(dialect);
    writers = await Promise.all(Array.from({ length: CONNECTIONS }, () => Writer.open(dialect, database)));
  });

  afterAll(async () => {
    await Promise.all(writers.map((writer) => writer.close()));
    await database.drop();
  });

  describe.each(WORKLOADS)('$name', ({ rule, rows, writes }) => {
    async function round(number: number, levels: readonly Level[]): Promise<Fate[]> {
      const dice = fc.sample(fc.noBias(fc.nat()), { numRuns: 1000, seed: runs(1).seed + number });
      const pick = (most: number) => (dice.pop() % most) + 1;
      let id = 100;
      const write = () => writes[pick(writes.length) - 1](pick, id++);
      const transaction = () => ({
        level: levels[pick(levels.length) - 1],
        statements: [...Array.from({ length: pick(2) }, write), ...(pick(2) === 1 ? checkNow : []), 'COMMIT'],
      });
      const fates = [];
      await resetTo(database, rows);
      await Promise.all(
        writers.map(async (writer) => {
          for (const { level, statements } of Array.from({ length: TRANSACTIONS_EACH }, transaction)) {
            await writer.begin(level);
            fates.push(await writer.send(...statements).finished());
          }
        }),
      );
      return fates;
    }

    test('no violation is committed', async () => {
      const rules = await enforceOnly(database, rule);
      const mixes = [LEVELS, ...LEVELS.map((level) => [level])];
      for (let number = 0; number < runs(mixes.length).numRuns; number++) {
        expect(await round(number, mixes[number % mixes.length])).toContain('committed');
        expect((await audit(rules, database.url)).violations).toEqual([]);
      }
    });

    test('without locking, some are', async () => {
      const rules = await enforceOnly(database, rule, true);
      // At the higher levels, MariaDB locks what a trigger reads without being asked.
      const level = dialect === 'mysql' ? 'READ COMMITTED' : 'REPEATABLE READ';
      let holds = true;
      for (let number = 0; holds && number < MOST_ROUNDS_TO_FAIL; number++) {
        await round(number, [level]);
        holds = (await audit(rules, database.url)).ok;
      }
      expect(holds).toBe(false);
    });
  });
});
