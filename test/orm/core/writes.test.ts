import { describe, expect, it } from 'vitest';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { guarded } from './support.js';

const SHIRT = 'context Player unique Shirt: team.league, shirt\n';
const STAFFED = 'context Team inv Staffed: active implies players->notEmpty()\n';

describe.each(DIALECTS_AT_HAND)('a guard on %s', (dialect) => {
  const upsert = (key, set) =>
    dialect === 'mysql'
      ? `ON DUPLICATE KEY UPDATE ${set} = VALUES(${set})`
      : `ON CONFLICT (${key}) DO UPDATE SET ${set} = excluded.${set}`;

  it('finds the rows of every form of insert', async () => {
    const { query, refuses } = await guarded(dialect, SHIRT, {
      more: 'INSERT INTO player (team_id, shirt) VALUES (3, 7);',
    });
    for (const statement of [
      'INSERT INTO player (team_id, shirt) VALUES (1, 20), (1, 21), (2, 7)',
      'INSERT INTO player (team_id, shirt) VALUES (2, 7), (1, 20), (1, 21) RETURNING nick',
      'INSERT INTO player (id, team_id, shirt) VALUES (90, 2, 7)',
      'INSERT INTO player (id, team_id, shirt) VALUES (80 + 10, 2, 7)',
      'INSERT INTO player (team_id, shirt) SELECT team_id, shirt FROM player WHERE id = 1',
      'INSERT INTO player VALUES (90, 2, NULL, NULL, 7, NULL, NULL, NULL)',
      `INSERT INTO player (nick, shirt) VALUES ('bo', 7) ${upsert('nick', 'shirt')}`,
      `INSERT INTO player (id, shirt) VALUES (2, 7) ${upsert('id', 'shirt')}`,
      `INSERT INTO player (nick, team_id, shirt) VALUES (NULL, 2, 7) ${upsert('nick', 'shirt')}`,
    ]) {
      await refuses('Player::Shirt', statement);
      // The old violation in the other league blocks none of them.
      await query('BEGIN');
      await query(statement.replace(/, 7\b/, ', 9').replace('SELECT team_id, shirt', 'SELECT team_id, 9'));
      await query('SAVEPOINT a');
      await query('ROLLBACK TO SAVEPOINT a');
      await expect(query('COMMIT')).resolves.toBeDefined();
      await query('DELETE FROM player WHERE id > 4');
      await query('UPDATE player SET shirt = 8 WHERE id = 2');
    }
  });

  it("leaves a statement's own result as it is", async () => {
    const { query } = await guarded(dialect, SHIRT);
    const { rows } = await query("INSERT INTO player (nick, shirt) VALUES ('di', 3) RETURNING nick -- and why");
    expect(rows).toEqual([{ nick: 'di' }]);
    const updated = await query('UPDATE player SET shirt = shirt + ? WHERE nick <> ?', [10, 'bo']);
    expect([updated.rowCount, updated.rows ?? [], updated.fields ?? []]).toEqual([3, [], []]);
  });

  it('rechecks the parent that a row leaves', async () => {
    const { query, refuses } = await guarded(dialect, STAFFED);
    await refuses('Team::Staffed', 'UPDATE player SET team_id = ? WHERE nick = ?', [2, 'ann']);
    await refuses(
      'Team::Staffed',
      'DELETE FROM player WHERE id IN (SELECT id FROM (SELECT id FROM player ORDER BY id LIMIT 1) AS one)',
    );
    await refuses('Team::Staffed', `INSERT INTO player (id, team_id) VALUES (1, 2) ${upsert('id', 'team_id')}`);
    await query('UPDATE player SET team_id = 3 - team_id WHERE team_id < 3');
  });

  it("follows foreign keys' actions, level after level", async () => {
    const more = `INSERT INTO player (id, mentor_id) VALUES (4, NULL), (5, 4); UPDATE player SET mentor_id = 5 WHERE id = 3;`;
    const { query, refuses } = await guarded(
      dialect,
      `${STAFFED}context Player inv Placed: nick = 'ann' implies team <> null`,
      { more },
    );
    expect(await refuses('Team::Staffed', 'DELETE FROM player WHERE id = 4')).toMatchObject([{ id: 3 }]);
    await refuses('Player::Placed', "DELETE FROM league WHERE name = 'north'");
    await query('DELETE FROM league WHERE id = 2');
    await query('DELETE FROM player WHERE id = 4');
  });

  it('follows a key that changes', async () => {
    const { query, refuses } = await guarded(
      dialect,
      'context Team inv Low: league.id < 10\ncontext Player inv Near: id < 10',
    );
    await refuses('Team::Low', 'UPDATE league SET id = 11 WHERE id = 1');
    await refuses('Player::Near', 'UPDATE player SET id = id + 10 WHERE id = 1');
    await query('UPDATE league SET id = 9 WHERE id = 1');
  });

  it('excuses no object that the same transaction broke', async () => {
    const { query } = await guarded(dialect, SHIRT);
    await query('BEGIN');
    await query('UPDATE player SET shirt = 7 WHERE id = 2');
    await query('INSERT INTO player VALUES (90, 3, NULL, NULL, 30, NULL, NULL, NULL)');
    await query(
      dialect === 'mysql'
        ? '/*! */ DELETE FROM player WHERE id = 90'
        : 'WITH a AS (SELECT 1) DELETE FROM player WHERE id = 90',
    );
    expect(brokenRules(await failureOf(query('COMMIT')))).toEqual(['Player::Shirt']);
    await query('ROLLBACK');
  });

  it('checks rules that look at all objects, and says so at start-up', async () => {
    const text = `context Player inv Few: Player.allInstances()->size() <= 4
      inv Close: Player.allInstances()->exists(other | other <> self and (other.shirt - shirt).abs() <= 1)`;
    const { query, refuses, warnings } = await guarded(dialect, text, {
      more: 'UPDATE player SET shirt = 50 WHERE id = 3;',
    });
    expect(warnings.filter((warning) => warning.includes('each save checks them all'))).toHaveLength(2);
    await refuses('Player::Close', 'DELETE FROM player WHERE id = 2');
    await query('INSERT INTO player (shirt) VALUES (9)');
    expect(await refuses('Player::Few', 'INSERT INTO player (shirt) VALUES (9)')).toMatchObject([{ id: null }]);
  });

  it('explains cycles and overlaps', async () => {
    const text =
      'context Player inv Tree: self.mentor->closure(mentor)->excludes(self) disjoint Spell: joins .. leaves per shirt where joins <> null';
    const { query, refuses } = await guarded(dialect, text);
    await query('UPDATE player SET mentor_id = id + 1 WHERE id < 3');
    await refuses('Player::Tree', 'UPDATE player SET mentor_id = 1 WHERE id = 3');
    await query("UPDATE player SET joins = '2024-01-01 00:00:00' WHERE id = 1");
    const [overlap] = await refuses('Player::Spell', "UPDATE player SET joins = '2025-01-01 00:00:00' WHERE id = 3");
    expect(overlap).toMatchObject({ id: 3, related: [{ class: 'Player', id: 1 }] });
  });

  it('clears a rule on own columns in memory only where the stored value is certain', async () => {
    const { cost, refuses, query } = await guarded(
      dialect,
      'context Player check Paid: wage > 0 and shirt > 0 check Spell: joins < leaves',
    );
    expect(await cost('INSERT INTO player (wage) VALUES (?), (0.01)', ['12.50'])).toBe(1);
    expect(await cost('UPDATE player SET wage = ?, shirt = 2 WHERE nick <> ?', [3, 'x'])).toBe(1);
    expect(await cost("UPDATE player SET nick = 'al' WHERE id = 1")).toBe(1);
    await refuses('Player::Paid', 'UPDATE player SET wage = ?, shirt = 2 WHERE nick <> ?', [0, 'x']);
    await refuses('Player::Paid', 'UPDATE player SET shirt = shirt - 2');
    await refuses('Player::Paid', 'INSERT INTO player (wage) VALUES (0.004)');
    if (dialect === 'sqlite') return;
    const spell = 'INSERT INTO player (joins, leaves) VALUES (?, ?)';
    await refuses('Player::Spell', spell, [new Date('2024-01-01T00:00:00.100Z'), new Date('2024-01-01T00:00:00.200Z')]);
    await query(spell, [new Date('2024-01-01'), new Date('2024-01-02')]);
  });

  it("asks the database where a table has triggers, and warns of what it can't see", async () => {
    const more = {
      postgres: `CREATE FUNCTION cut() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN NEW.wage = NEW.wage - 5; RETURN NEW; END';
        CREATE TRIGGER cut BEFORE INSERT ON player FOR EACH ROW EXECUTE FUNCTION cut();`,
      mysql: 'CREATE TRIGGER cut BEFORE INSERT ON player FOR EACH ROW SET NEW.wage = NEW.wage - 5;',
      sqlite:
        'CREATE TRIGGER cut AFTER INSERT ON player BEGIN UPDATE player SET wage = wage - 5 WHERE id = NEW.id; END;',
    }[dialect];
    const { refuses, warnings } = await guarded(dialect, 'context Player check Paid: wage > 0', { more });
    expect(warnings).toEqual([expect.stringMatching(/triggers of player .*: cut/)]);
    await refuses('Player::Paid', 'INSERT INTO player (wage) VALUES (4)');
  });

  it('takes more rows in one statement than PostgreSQL has locks', async () => {
    const { cost, refuses } = await guarded(dialect, `context Player unique Nick: nick, team.league\n${STAFFED}`);
    const rows = Array.from({ length: 10_000 }, (_, index) => `(1, 'n${index}')`);
    expect(await cost(`INSERT INTO player (team_id, nick) VALUES ${rows}`)).toBeLessThanOrEqual(5);
    expect(await refuses('Team::Staffed', 'DELETE FROM player WHERE team_id = 1')).toHaveLength(1);
  });

  it('checks or refuses TRUNCATE', async () => {
    const { query, refuses } = await guarded(dialect, STAFFED);
    if (dialect === 'mysql')
      await expect(query('TRUNCATE player')).rejects.toThrow(
        "TRUNCATE could break Team::Staffed, and MySQL can't undo it",
      );
    else await refuses('Team::Staffed', dialect === 'postgres' ? 'TRUNCATE player' : 'DELETE FROM player');
  });
});
