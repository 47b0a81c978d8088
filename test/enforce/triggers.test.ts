import { describe, expect, test } from 'vitest';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { atHand, installed, player, TEAMS, TWO_TEAMS, teamTables } from './installed.js';

const QUOTA = 'context Team inv Quota: players->size() <= quota';
const SHIRTS = 'context Player unique Shirt: team.league, shirt';
const ACYCLIC = 'context Player inv Acyclic: mentor->closure(mentor)->excludes(self)';

const players = (count, valuesOf) =>
  `INSERT INTO player (id, team_id, shirt, mentor_id) VALUES ${Array.from({ length: count }, (_, index) => `(${valuesOf(index + 10)})`)}`;

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  const quoted = (text) => text.replaceAll('"', dialect === 'mysql' ? '`' : '"');

  test('a refusal names the rule, and has its message', async () => {
    const rules = `context Player unique Shirt('taken'): team.league, shirt
      unique Nick('nick ' + nick + ' is taken'): team.league, nick`;
    const { refuses } = await installed(dialect, rules);
    const by = dialect === 'sqlite' ? '' : ' by Player#9';
    const shirt = await refuses(player({ id: 9, team_id: 1, shirt: 7 }));
    expect(shirt.message).toBe(`Player::Shirt is violated${by}: taken`);
    const nick = await refuses("UPDATE player SET nick = 'al'", player({ id: 9, team_id: 1, nick: "'al'" }));
    expect(nick.message).toBe(`Player::Nick is violated${by}${by && ': nick al is taken'}`);
  });

  test('names and messages may be awkward', async () => {
    const properties = {
      id: { type: 'Integer', column: 'new' },
      rank: { type: 'Integer', column: "it's $$ %s" },
      parent: { type: 'Node?', column: 'ocl_id' },
    };
    const model = { classes: { Node: { table: 'Select -- ?', properties } } };
    const tables = quoted(
      `CREATE TABLE "Select -- ?" ("new" integer PRIMARY KEY, "it's $$ %s" integer NOT NULL, ocl_id integer)`,
    );
    const name = `é's $$ "100%"; ${'long '.repeat(9)}name`;
    const rule = `context Node unique _'${name.replace("'", "\\'")}'('\\' \\\\ $$ %s ? 😀'): parent.rank, rank`;
    const { accepts, refuses } = await installed(dialect, rule, { model, tables });
    await accepts(quoted('INSERT INTO "Select -- ?" VALUES (1, 1, NULL), (2, 2, 1)'));
    const { message } = await refuses(quoted('INSERT INTO "Select -- ?" VALUES (3, 2, 1)'));
    expect(message).toContain(`Node::${name} is violated`);
    expect(message).toContain("' \\ $$ %s ? ");
  });

  test("columns may be called what the triggers' own variables and tables are", async () => {
    const names = ['hash', 'due', 'writer', 'guard', 'found', 'key1', 'never', 'broken'];
    const properties = {
      id: 'Integer',
      parent: 'Guard?',
      ...Object.fromEntries(names.map((name) => [name, 'Integer?'])),
    };
    const tables = `CREATE TABLE guard (id integer PRIMARY KEY, parent_id integer, ${names.map((name) => `${name} integer`)})`;
    const rule = `context Guard inv R: parent = null or ${names.map((name) => `parent.${name} = ${name}`).join(' and ')}`;
    const { accepts, refuses } = await installed(dialect, rule, {
      model: { classes: { Guard: { properties } } },
      tables,
    });
    await accepts('INSERT INTO guard (id, parent_id) VALUES (1, NULL), (2, 1)');
    await refuses('UPDATE guard SET due = 1 WHERE id = 1');
  });

  test.for([5, 150])('a statement of %i rows is checked in full', async (count) => {
    const { accepts, refuses } = await installed(dialect, `${QUOTA} ${SHIRTS} ${ACYCLIC}`);
    const last = count + 9;
    await refuses(players(count, (id) => [id, 1, id, 'NULL']));
    await accepts('UPDATE team SET quota = 999');
    await refuses(players(count, (id) => [id, 1, id === last ? 10 : id, 'NULL']));
    await refuses(players(count, (id) => [id, 1, id === last ? 7 : id, 'NULL']));
    await refuses(players(count, (id) => [id, 1, id, id === last ? 10 : id + 1]));
    await accepts(players(count, (id) => [id, 1 + (id % 2), id, id === 10 ? 1 : id - 1]));
    await refuses("UPDATE team SET league = 'all'");
    await refuses('UPDATE player SET shirt = 1');
  });

  test.runIf(dialect === 'mysql')('a cycle of 1,500 rows is seen, past the limit on recursion', async () => {
    // The chain is in pieces until the rule is installed, which keeps the audit short.
    const chain = players(1500, (id) => [id, 'NULL', 'NULL', id % 50 === 10 ? 'NULL' : id - 1]);
    const tables = `${teamTables()} CREATE INDEX mentors ON player (mentor_id); ${chain}`;
    const { accepts, refuses } = await installed(dialect, ACYCLIC, { tables });
    await accepts('UPDATE player SET mentor_id = id - 1 WHERE mentor_id IS NULL AND id > 10');
    await refuses('UPDATE player SET mentor_id = 1509 WHERE id = 10');
    await accepts(player({ id: 1, mentor_id: 1509 }));
  });

  test('allInstances() that is matched on a key needs no lock on the whole rule', async () => {
    const rule = 'context Team inv R: Player.allInstances()->select(each | each.nick = self.league)->size() <= 1';
    const { report, accepts, refuses } = await installed(dialect, rule, { tables: `${teamTables() + TWO_TEAMS}` });
    expect(report.warnings.map(({ message }) => message).join()).not.toMatch(/no key/);
    await accepts("UPDATE player SET nick = 'east'");
    await refuses("UPDATE team SET league = 'east' WHERE id = 1");
    await refuses("UPDATE player SET nick = 'north'");
    await accepts("UPDATE player SET nick = 'North'");
    await refuses('UPDATE team SET league = NULL', 'UPDATE player SET nick = NULL');
  });

  test('a write that touches no column of the rule checks nothing', async () => {
    // A table that the check would read is out of reach, or, in SQLite, a violation was let past the triggers.
    const { accepts, refuses, execute, query } = await installed(dialect, QUOTA);
    if (dialect === 'postgres') await execute('ALTER TABLE player RENAME TO elsewhere');
    if (dialect === 'mysql') await execute('RENAME TABLE player TO elsewhere');
    if (dialect === 'sqlite') {
      const names = await query("SELECT name FROM sqlite_schema WHERE type = 'trigger' AND tbl_name = 'player'");
      await execute(`${names.map(([name]) => `DROP TRIGGER ${name};`).join('')} UPDATE player SET team_id = 1`);
      await execute(player({ id: 9, team_id: 1 }));
    }
    await accepts("UPDATE team SET note = 'changed', quota = quota");
    if (dialect === 'sqlite') await refuses('UPDATE team SET quota = 1');
    else await expect(execute('UPDATE team SET quota = 1')).rejects.toThrow(/does(n't| not) exist/);
  });

  test('ids that differ only in case are each checked', async () => {
    const model = { classes: { Node: { properties: { id: 'String', rank: 'Integer', parent: 'Node?' } } } };
    const key = `varchar(9) ${dialect === 'mysql' ? 'COLLATE utf8mb4_bin' : ''}`;
    const tables = quoted(`CREATE TABLE node (id ${key} PRIMARY KEY, "rank" integer NOT NULL, parent_id ${key})`);
    const rule = 'context Node inv R: parent = null or parent.rank < rank';
    const { refuses } = await installed(dialect, rule, { model, tables });
    await refuses("INSERT INTO node VALUES ('a', 1, NULL)", "INSERT INTO node VALUES ('A', 0, 'a')");
    await refuses("INSERT INTO node VALUES ('a', 1, NULL), ('A', 0, 'a')");
    await refuses("INSERT INTO node VALUES ('A', 1, NULL), ('a', 0, 'A')");
  });

  describe("a foreign key's action", () => {
    test('SET NULL is checked', async () => {
      const tables = teamTables('ON DELETE SET NULL') + TWO_TEAMS;
      for (const rule of ['inv R: team <> null or shirt = null', 'unique R: team.league, shirt nulls equal']) {
        const { accepts, refuses } = await installed(dialect, `context Player ${rule}`, { tables });
        await refuses('DELETE FROM team');
        await accepts('UPDATE player SET shirt = NULL WHERE id = 1', 'DELETE FROM team WHERE id = 1');
      }
    });

    test('a cascade from a table that the rule does not read is checked', async () => {
      const tables = `${teamTables('ON DELETE CASCADE') + TWO_TEAMS} UPDATE player SET mentor_id = 1, joins = 1 WHERE id = 2;
        UPDATE player SET leaves = 1 WHERE id = 1`;
      const rule = 'context Player inv R: leaves = 1 implies pupils->notEmpty()';
      const { accepts, refuses } = await installed(dialect, rule, { tables });
      await refuses('DELETE FROM team WHERE id = 2');
      await accepts('UPDATE player SET leaves = NULL', 'DELETE FROM team WHERE id = 2');
    });

    test('a team may go with all its players, or change its id', async () => {
      const tables = teamTables('ON DELETE CASCADE ON UPDATE CASCADE') + TWO_TEAMS;
      const rules = `context Team inv R: quota > 0 implies players->notEmpty() ${SHIRTS}`;
      const { accepts, refuses } = await installed(dialect, rules, { tables });
      await refuses('DELETE FROM player WHERE id = 1');
      await accepts('DELETE FROM team WHERE id = 1');
      await accepts('UPDATE team SET id = 5');
    });

    test('ON UPDATE CASCADE is checked', async () => {
      const tables = teamTables('ON UPDATE CASCADE') + TWO_TEAMS;
      const { accepts, refuses } = await installed(dialect, 'context Player check R: team.id < shirt', { tables });
      await refuses('UPDATE team SET id = 8 WHERE id = 1');
      await accepts('UPDATE team SET id = 6 WHERE id = 1');
    });
  });
});

describe.each(atHand('sqlite', 'postgres'))('%s, at commit', (dialect) => {
  const STAFFED = 'context Team inv Staffed: players->notEmpty()';
  const [newTeam, itsPlayer] = ['INSERT INTO team (id) VALUES (3)', player({ id: 3, team_id: 3 })];

  test('a parent and its first child come in either order', async () => {
    const tables = teamTables('DEFERRABLE INITIALLY DEFERRED');
    const { accepts, refuses } = await installed(dialect, STAFFED, { model: TEAMS, tables });
    await refuses(newTeam);
    await accepts(newTeam, itsPlayer);
    await accepts('DELETE FROM player', 'DELETE FROM team');
    await accepts(itsPlayer, newTeam);
  });

  test('a child that comes before its parent is checked against it', async () => {
    const tables = teamTables('DEFERRABLE INITIALLY DEFERRED') + TWO_TEAMS;
    const { refuses } = await installed(dialect, SHIRTS, { tables });
    await refuses(player({ id: 3, team_id: 3, shirt: 7 }), "INSERT INTO team (id, league) VALUES (3, 'north')");
  });

  test('what a savepoint undoes does not count', async () => {
    const { accepts, refuses } = await installed(dialect, STAFFED);
    await accepts('SAVEPOINT s', newTeam, 'ROLLBACK TO s');
    await refuses('SAVEPOINT s', newTeam, 'ROLLBACK TO s', newTeam);
    await refuses(newTeam, 'SAVEPOINT s', itsPlayer, 'ROLLBACK TO s');
  });
});
