import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { installed, player } from './installed.js';

const STAFFED = 'context Team inv Staffed: players->notEmpty()';
const [NEW_TEAM, ITS_PLAYER] = ['INSERT INTO team (id) VALUES (3)', player({ id: 3, team_id: 3 })];

const hasShell = spawnSync('sqlite3', ['-version']).status === 0;

test.runIf(hasShell)('the rules hold in its own shell, which has none of our functions', async () => {
  const rules = `${STAFFED} context Player
    unique Nick('taken'): team.league, nick.toAsciiLowerCase()
    inv Acyclic: mentor->closure(mentor)->excludes(self)`;
  const { url } = await installed('sqlite', rules);
  const shell = (...statements) =>
    spawnSync('sqlite3', ['-bail', url.replace('sqlite:', ''), statements.join(';')], { encoding: 'utf8' }).stderr;
  const on = 'PRAGMA foreign_keys = ON';
  expect(shell(on, 'BEGIN', NEW_TEAM, 'COMMIT')).toMatch(/FOREIGN KEY/);
  expect(shell(on, 'BEGIN', NEW_TEAM, ITS_PLAYER, 'COMMIT')).toBe('');
  expect(shell("UPDATE player SET nick = 'al'")).toBe('');
  expect(shell(player({ id: 9, team_id: 1, nick: "'AL'" }))).toMatch(/Player::Nick is violated: taken/);
  expect(shell('UPDATE player SET mentor_id = 3 - id')).toMatch(/Player::Acyclic is violated/);
});

test('without foreign keys, a rule that is due at commit is checked at once', async () => {
  const { execute, accepts, refuses } = await installed('sqlite', STAFFED);
  await execute('PRAGMA foreign_keys = OFF');
  expect((await refuses(NEW_TEAM, ITS_PLAYER)).message).toMatch(/Team::Staffed.*foreign_keys = ON/);
  await accepts(ITS_PLAYER, NEW_TEAM);
});

test("a statement's own way with conflicts does not get it past a rule", async () => {
  const { refuses } = await installed('sqlite', `${STAFFED} context Player unique Shirt: team.league, shirt`);
  for (const way of ['IGNORE', 'REPLACE', 'FAIL']) {
    await refuses(NEW_TEAM.replace('INSERT', `INSERT OR ${way}`));
    await refuses(player({ id: 9, team_id: 1, shirt: 7 }).replace('INSERT', `INSERT OR ${way}`));
  }
});

test('with recursive triggers, a row that REPLACE pushes out counts as deleted', async () => {
  const { refuses } = await installed('sqlite', STAFFED);
  await refuses('DELETE FROM player');
  await refuses('PRAGMA recursive_triggers = ON', 'REPLACE INTO player (id, team_id) VALUES (1, 2)');
});
