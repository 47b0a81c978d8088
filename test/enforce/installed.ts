import { expect, onTestFinished } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { enforce } from '../../src/sql.js';
import { DIALECTS_AT_HAND, scratchDatabase } from '../databases/index.js';

export const atHand = (...dialects) => DIALECTS_AT_HAND.filter((dialect) => dialects.includes(dialect));

export const TEAMS = {
  enums: { Status: ['DRAFT', 'SENT'] },
  classes: {
    Team: { properties: { id: 'Integer', league: 'String?', quota: 'Integer?', note: 'String?' } },
    Player: {
      properties: {
        id: 'Integer',
        team: { type: 'Team?', opposite: 'players' },
        mentor: { type: 'Player?', opposite: 'pupils' },
        nick: 'String?',
        shirt: 'Integer?',
        status: 'Status?',
        joins: 'Integer?',
        leaves: 'Integer?',
      },
    },
  },
};

/** `action` is that of the key from a player to the team. */
export const teamTables = (action = '') => `
  CREATE TABLE team (id integer PRIMARY KEY, league varchar(20), quota integer, note varchar(20));
  CREATE TABLE player (
    id integer PRIMARY KEY, team_id integer, mentor_id integer, nick varchar(20), shirt integer, status varchar(9),
    joins integer, leaves integer, FOREIGN KEY (team_id) REFERENCES team (id) ${action});`;

export const TWO_TEAMS = `
  INSERT INTO team (id, league, quota) VALUES (1, 'north', 2), (2, 'south', 2);
  INSERT INTO player (id, team_id, shirt) VALUES (1, 1, 7), (2, 2, 7);`;

/** A database for the length of one test, in which the rules are enforced. */
export async function installed(dialect, text, { model = TEAMS, tables = teamTables() + TWO_TEAMS, ...options } = {}) {
  const database = await scratchDatabase(dialect);
  onTestFinished(() => database.drop());
  await database.execute(tables);
  const rules = compile(defineModel(model), text);
  const report = await enforce(rules, database.url, options);
  /** The error that ended a transaction of these statements, if one did. */
  async function attempt(statements) {
    try {
      for (const statement of ['BEGIN', ...statements, 'COMMIT']) await database.execute(statement);
      return undefined;
    } catch (error) {
      await database.execute('ROLLBACK').catch(() => {});
      return error;
    }
  }
  return {
    ...database,
    report,
    async accepts(...statements) {
      expect((await attempt(statements))?.message, statements.join('; ')).toBeUndefined();
    },
    /** Gives the error. SQLite names no rule for a plain unique index, or at commit. */
    async refuses(...statements) {
      const error = await attempt(statements);
      expect(error?.message ?? 'accepted', statements.join('; ')).toMatch(
        /is violated|ocl_check_|^(UNIQUE|FOREIGN KEY) constraint failed/,
      );
      return error;
    },
  };
}

/** An insert into `player`, from values as SQL spells them. */
export const player = (values) => `INSERT INTO player (${Object.keys(values)}) VALUES (${Object.values(values)})`;
