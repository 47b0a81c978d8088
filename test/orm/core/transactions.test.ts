import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { audit, retryTransaction } from '../../../src/sql.js';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { atHand } from '../../enforce/installed.js';
import { arbitraryFrom } from '../../random/choices.js';
import { runs } from '../../random/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { guarded } from './support.js';

const SHIRT = 'context Player unique Shirt: team.league, shirt\n';
const CLASH = 'UPDATE player SET shirt = 7 WHERE id = 2';
const shirts = async ({ database }) => (await database.query('SELECT shirt FROM player ORDER BY id')).join();

describe.each(DIALECTS_AT_HAND)('transactions on %s', (dialect) => {
  it("that the guard doesn't see are joined by atomically, and never ended", async () => {
    const t = await guarded(dialect, SHIRT);
    const { connection, driver, query } = t;
    await driver.send('BEGIN', []);
    await connection.atomically(async () => {
      await connection.atomically(() => query(CLASH));
      await query('UPDATE player SET shirt = 8 WHERE id = 1');
    });
    const saves = [8, 9].map((shirt) =>
      connection.atomically(() => query(`INSERT INTO player (team_id, shirt) VALUES (1, ${shirt})`)),
    );
    expect((await Promise.all(saves.map(failureOf))).map(brokenRules)).toEqual([['Player::Shirt'], []]);
    expect(await shirts(t)).toBe('7,8,7');
    await driver.send('COMMIT', []);
    expect(await shirts(t)).toBe('8,7,7,9');
  });

  it('are needed by atomically, except on SQLite, where a savepoint is one', async () => {
    const t = await guarded(dialect, SHIRT);
    const error = await failureOf(t.connection.atomically(() => t.query(CLASH)));
    expect(error.message).toMatch(dialect === 'sqlite' ? 'Player::Shirt' : 'atomically needs an open transaction');
    expect(await shirts(t)).toBe('7,8,7');
  });

  it('are checked on every way to a commit', async () => {
    const ways = {
      postgres: [
        ['BEGIN', CLASH, 'END'],
        ['BEGIN', 'COMMIT AND CHAIN', CLASH, 'COMMIT'],
      ],
      mysql: [
        ['BEGIN', CLASH, 'START TRANSACTION'],
        ['BEGIN', CLASH, 'CREATE TABLE other (id int)'],
      ],
      sqlite: [
        ['BEGIN', CLASH, 'END'],
        ['SAVEPOINT a', CLASH, 'SAVEPOINT b', 'RELEASE b', 'RELEASE a'],
      ],
    };
    const t = await guarded(dialect, SHIRT);
    const undoneMending = [
      'BEGIN',
      CLASH,
      'SAVEPOINT a',
      'UPDATE player SET shirt = 9 WHERE id = 2',
      'ROLLBACK TO a',
      'COMMIT',
    ];
    for (const statements of [...ways[dialect], undoneMending]) {
      for (const statement of statements.slice(0, -1)) await t.query(statement);
      await t.refuses('Player::Shirt', statements.at(-1));
      await t.query('ROLLBACK');
    }
  });
});

describe('on PostgreSQL, a level at which locks would not hold', () => {
  const byDefault = (level) =>
    `DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET default_transaction_isolation = %L', current_database(), '${level}'); END $$;`;

  it('is refused at start-up if it is the default', async () => {
    await expect(guarded('postgres', SHIRT, { more: byDefault('repeatable read') })).rejects.toThrow(
      /Player::Shirt .* at REPEATABLE READ/,
    );
  });

  it('is refused at the commit otherwise', async () => {
    const t = await guarded('postgres', SHIRT);
    await t.query('BEGIN ISOLATION LEVEL REPEATABLE READ');
    await t.query('UPDATE player SET shirt = 9 WHERE id = 2');
    await expect(t.query('COMMIT')).rejects.toThrow('in a transaction at REPEATABLE READ');
    expect(await shirts(t)).toBe('7,8,7');
  });

  it('is not needed if all writers are serializable', async () => {
    const t = await guarded('postgres', SHIRT, { more: byDefault('serializable'), isolation: 'serializable' });
    const writers = [t.connection, await t.another()];
    for (const [index, writer] of writers.entries()) {
      await writer.query('BEGIN');
      await writer.query(`INSERT INTO player (team_id, shirt) VALUES (${index + 1}, 9)`);
    }
    await writers[0].query('COMMIT');
    await expect(writers[1].query('COMMIT')).rejects.toMatchObject({ code: '40001' });
  });
});

it('on PostgreSQL, a table is still guarded under a search path that was set later', async () => {
  const model = { classes: { Shift: { table: 'app.shift', properties: { id: 'Integer', hours: 'Integer' } } } };
  const more = 'CREATE SCHEMA app; CREATE TABLE app.shift (id integer PRIMARY KEY, hours integer NOT NULL);';
  const t = await guarded('postgres', 'context Shift check Short: hours <= 12', { model, more });
  await t.query('SET search_path = app, public');
  await t.refuses('Shift::Short', 'INSERT INTO shift (id, hours) VALUES (1, 30)');
});

it.runIf(DIALECTS_AT_HAND.includes('mysql'))("on MySQL, a deadlock's loser can't go on writing", async () => {
  const t = await guarded('mysql', SHIRT);
  const writers = [t.connection, await t.another()];
  const rename = (writer, id) => writer.query(`UPDATE league SET name = 'x' WHERE id = ${id}`);
  for (const [index, writer] of writers.entries()) await writer.query('BEGIN').then(() => rename(writer, index + 1));
  const errors = await Promise.all(writers.map((writer, index) => failureOf(rename(writer, 2 - index))));
  const [loser, winner] = errors[0] ? writers : writers.toReversed();
  await winner.query('ROLLBACK');
  await expect(loser.query('UPDATE player SET shirt = 9 WHERE id = 2')).rejects.toMatchObject({ errno: 1213 });
  await expect(loser.query('COMMIT')).rejects.toMatchObject({ errno: 1213 });
  expect(await shirts(t)).toBe('7,8,7');
});

describe.each(atHand('postgres', 'mysql'))('colliding writers on %s', (dialect) => {
  const [WRITERS, ROUNDS] = [6, 25];
  const move = (c) => `UPDATE player SET team_id = ${1 + c.below(3)} WHERE id = ${1 + c.below(6)}`;
  const RULES = {
    [SHIRT]: [
      move,
      (c) => `UPDATE player SET shirt = ${7 + c.below(6)} WHERE id = ${1 + c.below(6)}`,
      (c) => `UPDATE team SET league_id = ${1 + c.below(2)} WHERE id = ${1 + c.below(3)}`,
    ],
    'context Team inv Staffed: players->size() >= 1 and players->size() <= 3': [move],
    'context Player inv Tree: self.mentor->closure(mentor)->excludes(self)': [
      (c) => `UPDATE player SET mentor_id = ${c.chance(0.2) ? 'NULL' : 1 + c.below(6)} WHERE id = ${1 + c.below(6)}`,
    ],
  };

  it.each(Object.keys(RULES))('commit no violation of %s', async (text) => {
    const t = await guarded(dialect, text, {
      more: 'INSERT INTO player (team_id, shirt) VALUES (1, 9), (2, 10), (3, 11);',
    });
    const writers = await Promise.all(Array.from({ length: WRITERS }, () => t.another()));
    const drawn = arbitraryFrom((choices) => writers.map(() => choices.pick(RULES[text])(choices)));
    const tally = { accepted: 0, refused: 0 };
    for (const statements of fc.sample(drawn, runs(ROUNDS))) {
      const errors = await Promise.all(
        writers.map((writer, index) => failureOf(retryTransaction(() => writer.query(statements[index])))),
      );
      for (const error of errors) tally[brokenRules(error).length > 0 ? 'refused' : 'accepted']++;
      expect((await audit(t.rules, t.database.url, { structure: 'none' })).violations, statements.join('; ')).toEqual(
        [],
      );
    }
    expect(Math.min(tally.accepted, tally.refused)).toBeGreaterThan(10);
  });
});
