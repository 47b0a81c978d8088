import { expect, onTestFinished } from 'vitest';
import { compile, defineModel } from '../../../src/index.js';
import { createGuard } from '../../../src/orm/index.js';
import { scratchDatabase } from '../../databases/index.js';
import { brokenRules, failureOf } from '../contract/context.js';
import { connect } from './drivers.js';

export const LEAGUES = {
  classes: {
    League: { properties: { id: 'Integer', name: 'String' } },
    Team: { properties: { id: 'Integer', league: { type: 'League', opposite: 'teams' }, active: 'Boolean' } },
    Player: {
      properties: {
        id: 'Integer',
        team: { type: 'Team?', opposite: 'players' },
        mentor: { type: 'Player?', opposite: 'pupils' },
        nick: 'String?',
        shirt: 'Integer',
        wage: 'Decimal(6,2)?',
        joins: 'DateTime?',
        leaves: 'DateTime?',
      },
    },
  },
};

const ID = {
  postgres: 'serial PRIMARY KEY',
  mysql: 'integer AUTO_INCREMENT PRIMARY KEY',
  sqlite: 'integer PRIMARY KEY',
};
const TIME = { postgres: 'timestamptz(0)', mysql: 'timestamp NULL', sqlite: 'datetime' };

const tablesFor = (dialect) => `
  CREATE TABLE league (id ${ID[dialect]}, name varchar(20) NOT NULL);
  CREATE TABLE team (id ${ID[dialect]}, league_id integer NOT NULL, active boolean NOT NULL DEFAULT TRUE,
    FOREIGN KEY (league_id) REFERENCES league (id) ON DELETE CASCADE ON UPDATE CASCADE);
  CREATE TABLE player (id ${ID[dialect]}, team_id integer, mentor_id integer, nick varchar(20) UNIQUE,
    shirt integer NOT NULL DEFAULT 1, wage decimal(6,2), joins ${TIME[dialect]}, leaves ${TIME[dialect]},
    FOREIGN KEY (team_id) REFERENCES team (id) ON DELETE SET NULL,
    FOREIGN KEY (mentor_id) REFERENCES player (id) ON DELETE CASCADE);
  CREATE INDEX player_team ON player (team_id);
  CREATE INDEX player_mentor ON player (mentor_id);
  CREATE INDEX team_league ON team (league_id);
  INSERT INTO league (name) VALUES ('north'), ('south');
  INSERT INTO team (league_id) VALUES (1), (1), (2);
  INSERT INTO player (team_id, nick, shirt) VALUES (1, 'ann', 7), (2, 'bo', 8), (3, 'cy', 7);`;

/** A database for the length of one test, and a guarded connection to it. */
export async function guarded(dialect, text, { model = LEAGUES, more = '', ...options } = {}) {
  const database = await scratchDatabase(dialect);
  const drivers = [];
  onTestFinished(async () => {
    for (const driver of drivers) await driver.close();
    await database.drop();
  });
  await database.execute(tablesFor(dialect) + more);
  const newDriver = async () => drivers[drivers.push(await connect(dialect, database.url)) - 1];
  const [driver, warnings, rules] = [await newDriver(), [], compile(defineModel(model), text)];
  const guard = await createGuard(rules, {
    dialect,
    ...driver,
    onWarning: ({ message }) => warnings.push(message),
    ...options,
  });
  const connection = guard.connection(driver.send, driver);
  const everything = async () => [
    await database.query('SELECT * FROM player ORDER BY id'),
    await database.query('SELECT * FROM team ORDER BY id'),
  ];
  /** Placeholders are written as `?` for every dialect. */
  const query = (statement, values = []) => {
    let count = 0;
    return connection.query(
      dialect === 'postgres' && values.length > 0 ? statement.replaceAll('?', () => `$${++count}`) : statement,
      values,
    );
  };
  return {
    database,
    driver,
    connection,
    warnings,
    rules,
    query,
    async another() {
      const other = await newDriver();
      return guard.connection(other.send, other);
    },
    /** Gives the violations. */
    async refuses(rule, statement, values) {
      const before = await everything();
      const error = await failureOf(query(statement, values));
      expect(brokenRules(error), statement).toEqual([rule]);
      expect(await everything()).toEqual(before);
      return error.violations;
    },
    /** How many statements the driver is sent for it. */
    async cost(statement, values) {
      driver.log.length = 0;
      await query(statement, values);
      return driver.log.length;
    },
  };
}
