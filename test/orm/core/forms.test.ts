import { describe, expect, it } from 'vitest';
import { DIALECTS_AT_HAND } from '../../databases/index.js';
import { guarded } from './support.js';

const RULES = `
context Player
  unique Shirt: team.league, shirt
  check Paid: wage > 0
  disjoint Spell: joins .. leaves per team where joins <> null
  inv Tree: self.mentor->closure(mentor)->excludes(self)
context Team
  inv Staffed: active implies players->notEmpty()
  @warning inv Small: players->size() < 2`;

const rulesByField = ({ fields }) =>
  Object.fromEntries(Object.entries(fields).map(([field, found]) => [field, found.map(({ rule }) => rule)]));

describe.each(DIALECTS_AT_HAND)('validating without saving, on %s', (dialect) => {
  it('judges the object with the stored data, by field, and only reads', async () => {
    const more =
      "UPDATE player SET joins = '2024-01-01 00:00:00', leaves = '2024-02-01 00:00:00', mentor_id = 2 WHERE id = 1;";
    const { connection, driver } = await guarded(dialect, RULES, { more });
    const validate = async (name, object) => rulesByField(await connection.validate(name, object));
    driver.log.length = 0;
    expect(await validate('Player', { id: 1, wage: 5 })).toEqual({});
    expect(await validate('Player', { id: 2, shirt: 7, wage: '0' })).toEqual({
      'team.league': ['Player::Shirt'],
      shirt: ['Player::Shirt'],
      wage: ['Player::Paid'],
    });
    expect(await validate('Player', { id: 2, mentor: { id: 1 } })).toMatchObject({ mentor: ['Player::Tree'] });
    expect(await validate('Player', { id: 3, team: null })).toEqual({ '': ['Team::Staffed'] });
    expect(await validate('Player', { team: 1, joins: new Date('2024-02-01T00:00:00Z') })).toEqual({
      team: ['Team::Small'],
    });
    expect(await validate('Player', { team: 1, joins: '2024-01-31T23:59:59Z' })).toMatchObject({
      joins: ['Player::Spell'],
    });
    expect(await validate('Team', { id: 1, players: [] })).toMatchObject({ players: ['Team::Staffed'] });
    expect(await validate('Team', { id: 1, active: false, players: [] })).toEqual({});
    expect(driver.log.filter((text) => !/^(SET STATEMENT .*? FOR )?(SELECT|WITH)\b/.test(text))).toEqual([]);
  });

  it('looks into new objects, and shows no made-up id', async () => {
    const { connection } = await guarded(dialect, RULES);
    const report = await connection.validate('League', {
      name: 'east',
      teams: [{ players: [{ shirt: 7 }] }, { players: [{ shirt: 7, wage: -1 }] }],
    });
    expect(rulesByField(report)).toMatchObject({
      'teams.0.players.0.shirt': ['Player::Shirt'],
      'teams.1.players.0.shirt': ['Player::Shirt'],
      'teams.1.players.0.wage': ['Player::Paid'],
    });
    expect(report.violations.map(({ id, related }) => [id, related])).toEqual(Array(3).fill([null, []]));
    expect(report.violations[0].message).toBe("shares team.league = a new League 'east', shirt = 7 with a new Player");
  });

  it('reports faults of structure, and leaves unchecked the rules that read them', async () => {
    const { connection } = await guarded(dialect, RULES);
    const report = await connection.validate('Player', { team: 77, wage: '1.234', shirt: null, nick: "o'; --" });
    expect(report.violations.map(({ message }) => message).sort()).toEqual([
      'shirt is missing',
      'team refers to Team#77, which does not exist',
      'wage is 1.234, which has more digits than Decimal(6,2) holds',
    ]);
    expect([report.ok, report.unchecked]).toEqual([false, expect.arrayContaining(['Player::Shirt', 'Player::Paid'])]);
    await expect(connection.validate('Plyer', {})).rejects.toThrow("did you mean 'Player'?");
  });
});
