import { describe, expect, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { enforcementMigration } from '../../src/sql.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { atHand, installed, player, TWO_TEAMS, teamTables } from './installed.js';

const [CHECK, INDEX, UNIQUE, EXCLUSION, TRIGGERS] = [
  'check constraint',
  'unique index',
  'unique constraint',
  'exclusion constraint',
  'triggers',
];

/** The mechanisms are SQLite's, PostgreSQL's and MySQL's, null where there is none. Players are inserted in order. */
const CASES = [
  { rule: 'check R: shirt > 0', by: [TRIGGERS, CHECK, CHECK], good: [{ shirt: 1 }, { joins: 1 }], bad: { shirt: 0 } },
  { rule: 'inv R: shirt > 0', by: [TRIGGERS, CHECK, CHECK], good: [{ shirt: 1 }], bad: { joins: 1 } },
  { rule: 'inv R: mentor <> self', by: [TRIGGERS, CHECK, TRIGGERS], good: [{ mentor_id: 9 }], bad: { mentor_id: 99 } },
  {
    rule: 'unique R: team, shirt',
    by: [INDEX, INDEX, INDEX],
    good: [{ shirt: 7 }, { shirt: 7 }],
    bad: { team_id: 1, shirt: 7 },
  },
  {
    rule: 'unique R: nick',
    by: [INDEX, INDEX, TRIGGERS],
    good: [{ nick: "'a'" }, { nick: "'A'" }, { nick: "'a '" }],
    bad: { nick: "'a'" },
  },
  {
    rule: 'unique R: team where status = Status::DRAFT',
    by: [INDEX, INDEX, TRIGGERS],
    good: [
      { team_id: 1, status: "'DRAFT'" },
      { team_id: 1, status: "'SENT'" },
    ],
    bad: { team_id: 1, status: "'DRAFT'" },
  },
  {
    rule: 'unique R: nick.toAsciiLowerCase()',
    by: [INDEX, INDEX, TRIGGERS],
    good: [{ nick: "'aé'" }, { nick: "'aÉ'" }],
    bad: { nick: "'Aé'" },
  },
  {
    rule: 'unique R: team, shirt nulls equal',
    by: [INDEX, INDEX, TRIGGERS],
    good: [{ team_id: 1 }, { team_id: 1, shirt: 0 }],
    bad: { team_id: 1 },
  },
  { rule: 'unique R: joins deferred', by: [TRIGGERS, UNIQUE, null], good: [{ joins: 1 }], bad: { joins: 1 } },
  {
    rule: 'unique R: joins.abs() where shirt = 1 nulls equal deferred',
    by: [TRIGGERS, EXCLUSION, null],
    good: [{ shirt: 1 }, { shirt: 1, joins: 0 }, { shirt: 2 }],
    bad: { shirt: 1 },
  },
  {
    rule: 'inv R: Player.allInstances()->isUnique(team)',
    by: [TRIGGERS, UNIQUE, TRIGGERS],
    good: [{ shirt: 1 }],
    bad: { shirt: 2 },
  },
  {
    rule: 'disjoint R: joins .. leaves per shirt where team = null',
    by: [TRIGGERS, EXCLUSION, TRIGGERS],
    good: [{ shirt: 1, joins: 1, leaves: 3 }, { shirt: 1, joins: 3 }, { shirt: 1, joins: 9, leaves: 2 }, { shirt: 2 }],
    bad: { shirt: 1, leaves: 2 },
  },
  {
    rule: 'unique R: team.league, shirt',
    by: [TRIGGERS, TRIGGERS, TRIGGERS],
    good: [{ team_id: 1, shirt: 8 }],
    bad: { team_id: 1, shirt: 7 },
  },
];

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  const mechanismOf = ({ by }) => by[['sqlite', 'postgres', 'mysql'].indexOf(dialect)];

  test.for(CASES.filter(mechanismOf))('$rule', async (each) => {
    const { report, accepts, refuses } = await installed(dialect, `context Player ${each.rule}`);
    await accepts(...each.good.map((values, index) => player({ id: 10 + index, ...values })));
    await refuses(player({ id: 99, ...each.bad }));
    expect(report.rules).toMatchObject([{ mechanism: mechanismOf(each) }]);
  });

  test('allInstances()->isUnique is a constraint, unless SQLite has to defer it', async () => {
    const model = { classes: { Seat: { properties: { id: 'Integer', place: 'Integer' } } } };
    const tables = 'CREATE TABLE seat (id integer PRIMARY KEY, place integer NOT NULL)';
    const rule = 'context Seat inv R: Seat.allInstances()->isUnique(place)';
    const { report, refuses } = await installed(dialect, rule, { model, tables });
    expect(report.rules).toMatchObject([{ mechanism: mechanismOf({ by: [TRIGGERS, UNIQUE, INDEX] }) }]);
    await refuses('INSERT INTO seat VALUES (1, 1), (2, 1)');
  });

  test('a rule that reads the clock is unsupported', async () => {
    const rule = 'context Player inv Young: joins = null or joins < Date.today().year()';
    await expect(installed(dialect, rule)).rejects.toThrow(/Player::Young: .* can't do/);
  });

  test('a rule on a view is unsupported', async () => {
    const model = { classes: { Side: { properties: { id: 'Integer', quota: 'Integer?' } } } };
    const tables = `${teamTables()} CREATE VIEW side AS SELECT id, quota FROM team`;
    await expect(installed(dialect, 'context Side unique R: quota', { model, tables })).rejects.toThrow(/is a view/);
  });

  test('a warning blocks no write', async () => {
    const { accepts } = await installed(dialect, 'context Player @warning inv R: shirt > 0');
    await accepts(player({ id: 9, shirt: 0 }));
  });

  test('the indexes that triggers lack are named, until they are there', async () => {
    const rule = 'context Player unique R: team.league, shirt';
    const { missingIndexes } = (await installed(dialect, rule)).report;
    // MySQL indexes a foreign key by itself.
    expect(missingIndexes.map((text) => text.replace(/.* ON |["`]/g, ''))).toEqual([
      ...(dialect === 'mysql' ? [] : ['player (team_id, shirt)']),
      'team (league)',
    ]);
    const tables = teamTables() + missingIndexes.join(';');
    expect((await installed(dialect, rule, { tables })).report.missingIndexes).toEqual([]);
  });
});

test.for(atHand('sqlite', 'postgres'))('%s lets a transaction swap the keys of a deferred rule', async (dialect) => {
  const { accepts } = await installed(dialect, 'context Player unique R: team deferred');
  await accepts('UPDATE player SET team_id = 2 WHERE id = 1', 'UPDATE player SET team_id = 1 WHERE id = 2');
});

test('PostgreSQL indexes an enum column', async () => {
  const tables = `CREATE TYPE status AS ENUM ('DRAFT', 'SENT'); ${teamTables().replace('varchar(9)', 'status')} ${TWO_TEAMS}`;
  const rules = 'context Player unique A: team, status  unique B: shirt where status = Status::DRAFT';
  const { report, accepts, refuses } = await installed('postgres', rules, { tables });
  expect(report.rules).toMatchObject([{ mechanism: INDEX }, { mechanism: INDEX }]);
  await accepts("UPDATE player SET status = 'SENT'");
  await refuses("UPDATE player SET status = 'DRAFT'");
  await refuses('UPDATE player SET team_id = 1');
});

test('SQLite suggests toAsciiLowerCase() for toLowerCase()', async () => {
  await expect(installed('sqlite', 'context Player unique R: nick.toLowerCase()')).rejects.toThrow(/toAsciiLowerCase/);
});

test('MySQL declines a closure that it would take gigabytes to prepare', () => {
  const properties = { region: 'String', serial: 'Integer', flag: 'Boolean', up: { type: 'Item?', opposite: 'down' } };
  const model = defineModel({ classes: { Item: { id: ['region', 'serial'], properties } } });
  const near = 'Set{self.up?.up, each.up}';
  const kept = `${near}->forAll(a | ${near}->forAll(b | a <> b implies a <> b or a.flag <> b.flag))`;
  const rule = `context Item check R: up->closure(up)->reject(each | ${kept})
    ->includesAll(down->reject(flag)->closure(each | Set{each.up}->union(each.down.down)))`;
  expect(() => enforcementMigration(compile(model, rule), { dialect: 'mysql' })).toThrow(/closure.*split it up/);
});

describe.each(atHand('mysql'))("%s can't defer", (dialect) => {
  test.for([
    ['context Player unique R: joins deferred', /leave out 'deferred'/],
    ['context Team inv R: players->notEmpty()', /a new row breaks the rule/],
    ['context Team inv R: quota > 0 and players->size() >= 1', /a new row breaks the rule/],
  ])('%s is unsupported', ([rule, reason]) => expect(installed(dialect, rule)).rejects.toThrow(reason));

  test('a rule that a new row can meet is checked after each row, with a warning', async () => {
    const { report, accepts, refuses } = await installed(
      dialect,
      'context Team inv R: quota > 0 implies players->notEmpty()',
    );
    expect(report).toMatchObject({ rules: [{ timing: 'after each row' }] });
    expect(report.warnings[0].message).toMatch(/after each row/);
    await accepts('INSERT INTO team (id, quota) VALUES (3, 0)');
    await refuses('UPDATE team SET quota = 1');
  });
});
