import { randomBytes } from 'node:crypto';
import { expect, test } from 'vitest';
import { installed, player, TWO_TEAMS, teamTables } from './installed.js';

const STAFFED = 'context Team inv Staffed: players->notEmpty()';
const SHIRTS = 'context Player unique Shirt: team.league, shirt';
const RIVAL = player({ id: 9, team_id: 1, shirt: 7 });

test('a refusal has the code of the constraint that it stands for', async () => {
  const { refuses } = await installed('postgres', `${STAFFED} ${SHIRTS}`);
  expect(await refuses(RIVAL)).toMatchObject({ code: '23505', detail: '["9"]' });
  expect(await refuses('DELETE FROM player WHERE id = 2')).toMatchObject({ code: '23514', detail: '["2"]' });
});

test('TRUNCATE is checked', async () => {
  const { accepts, refuses } = await installed('postgres', STAFFED);
  await refuses('TRUNCATE player');
  await accepts('TRUNCATE player', player({ id: 1, team_id: 1 }), player({ id: 2, team_id: 2 }));
  await accepts('TRUNCATE team CASCADE');
});

test('SET CONSTRAINTS IMMEDIATE checks now, and later writes are checked again', async () => {
  const { accepts, refuses, execute } = await installed('postgres', STAFFED);
  const [early, late] = ['IMMEDIATE', 'DEFERRED'].map((when) => `SET CONSTRAINTS ALL ${when}`);
  await expect(execute(`DELETE FROM player; ${early}; DELETE FROM team`)).rejects.toThrow(/Staffed/);
  const swap = [player({ id: 3, team_id: 1 }), 'DELETE FROM player WHERE id = 1'];
  await refuses(...swap, early, 'DELETE FROM player WHERE id = 3');
  await refuses(...swap, early, late, 'DELETE FROM player WHERE id = 3');
  await refuses(...swap, 'SAVEPOINT s', early, 'ROLLBACK TO s', 'DELETE FROM player WHERE id = 3');
  await accepts(early, ...swap);
});

test('an upsert, a MERGE and a writing WITH are checked', async () => {
  const { refuses } = await installed('postgres', SHIRTS);
  await refuses(`${player({ id: 2 })} ON CONFLICT (id) DO UPDATE SET team_id = 1`);
  await refuses(`WITH made AS (${RIVAL} RETURNING id) SELECT * FROM made`);
  await refuses(
    'MERGE INTO player USING (SELECT 9 AS id) AS given ON given.id = player.id WHEN NOT MATCHED THEN INSERT (id, team_id, shirt) VALUES (9, 1, 7)',
  );
});

const PARTITIONED = `${teamTables().replace(/;$/, ' PARTITION BY RANGE (id);')}
  CREATE TABLE low PARTITION OF player FOR VALUES FROM (0) TO (5);
  CREATE TABLE high PARTITION OF player FOR VALUES FROM (5) TO (99);
  ${TWO_TEAMS}`;

test('a partitioned table is checked, also when a partition is written to or a row moves', async () => {
  const rules = `${STAFFED} context Player unique Seat: team, shirt`;
  const { accepts, refuses } = await installed('postgres', rules, { tables: PARTITIONED });
  await refuses(RIVAL);
  await refuses(RIVAL.replace('player', 'high'));
  await refuses('DELETE FROM low');
  await refuses('TRUNCATE player');
  await refuses('UPDATE player SET id = 9, team_id = 1, shirt = 8 WHERE id = 2');
  await accepts('UPDATE player SET id = 9 WHERE id = 2');
});

test('a check sees the rows that row-level security hides from the writer', async () => {
  const { refuses, accepts } = await installed('postgres', SHIRTS);
  // A role belongs to the whole server, so this one lasts no longer than its transaction.
  const role = `ocl_test_${randomBytes(6).toString('hex')}`;
  const restricted = `CREATE ROLE ${role}; GRANT ALL ON player TO ${role};
    ALTER TABLE player ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON player USING (id > 5); SET LOCAL ROLE ${role}`;
  await refuses(restricted, RIVAL);
  await accepts(restricted, player({ id: 9, team_id: 1, shirt: 8 }), 'ROLLBACK');
});

test('neither a temporary table nor the search path changes what a name means', async () => {
  const { refuses } = await installed('postgres', SHIRTS);
  const rival = RIVAL.replace('player', 'public.player');
  await refuses('CREATE TEMPORARY TABLE team (LIKE public.team)', rival);
  await refuses('CREATE SCHEMA other', 'CREATE TABLE other.team (LIKE team)', 'SET LOCAL search_path = other', rival);
});
