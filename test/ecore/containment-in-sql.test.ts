import { describe, expect, onTestFinished, test } from 'vitest';
import { compile } from '../../src/index.js';
import { audit, enforce } from '../../src/sql.js';
import { DIALECTS_AT_HAND, scratchDatabase } from '../databases/index.js';

const classes = {
  Ship: {
    properties: { id: 'Integer', tons: 'Integer', holds: { type: 'Set(Hold)', containment: true, opposite: 'ship' } },
  },
  Hold: { properties: { id: 'Integer', tons: 'Integer', ship: 'Ship?', pump: { type: 'Pump?', containment: true } } },
  Pump: { properties: { id: 'Integer' } },
};

const objects = {
  Ship: [
    { id: 1, tons: 10 },
    { id: 2, tons: 5 },
  ],
  Hold: [
    { id: 1, tons: 20, ship: 1, pump: 1 },
    { id: 2, tons: 1 },
  ],
  Pump: [{ id: 1 }, { id: 2 }],
};

const TABLES = [
  'CREATE TABLE ship (id integer PRIMARY KEY, tons integer NOT NULL)',
  'CREATE TABLE pump (id integer PRIMARY KEY)',
  'CREATE TABLE hold (id integer PRIMARY KEY, tons integer NOT NULL, ship_id integer, pump_id integer)',
  'INSERT INTO ship VALUES (1, 10), (2, 5)',
  'INSERT INTO pump VALUES (1), (2)',
  'INSERT INTO hold VALUES (1, 20, 1, 1), (2, 1, NULL, NULL)',
];

const found = ({ violations }) => violations.map(({ rule, id, outcome }) => `${rule} ${id} ${outcome}`).sort();

describe.each(DIALECTS_AT_HAND)('containment on %s', (dialect) => {
  async function harbour() {
    const database = await scratchDatabase(dialect);
    onTestFinished(() => database.drop());
    for (const statement of TABLES) await database.execute(statement);
    return database;
  }

  test('an audit gives the verdict that memory gives', async () => {
    const rules = compile(
      { classes },
      `context Ship inv Loaded: oclContents()->notEmpty()
       context Hold inv Fits: tons <= oclContainer().tons inv Dry: oclContents()->size() = 1
       context Pump inv Fitted: oclContainer() <> null`,
    );
    const expected = [
      'Hold::Dry 2 false',
      'Hold::Fits 1 false',
      'Hold::Fits 2 invalid',
      'Pump::Fitted 2 false',
      'Ship::Loaded 2 false',
    ];
    expect(found(rules.check(objects))).toEqual(expected);
    expect(found(await audit(rules, (await harbour()).url))).toEqual(expected);
  });

  test('a container that may be of several classes is refused', async () => {
    const Barge = { properties: { id: 'Integer', pump: { type: 'Pump?', containment: true } } };
    const rules = compile({ classes: { ...classes, Barge } }, 'context Pump inv Fitted: oclContainer() <> null');
    const database = await harbour();
    await database.execute('CREATE TABLE barge (id integer PRIMARY KEY, pump_id integer)');
    await expect(audit(rules, database.url)).rejects.toThrow(/Pump::Fitted/);
  });

  test.skipIf(dialect === 'duckdb')('an enforced rule sees a change to the container', async () => {
    const database = await harbour();
    await enforce(compile({ classes }, 'context Pump check Strong: oclContainer().tons > 2'), database.url);
    // SQLite refuses at commit through a foreign key, whose message has no room for a name.
    const refusal = /Strong|FOREIGN KEY/i;
    await database.execute('UPDATE hold SET tons = 3 WHERE id = 1');
    await expect(database.execute('UPDATE hold SET tons = 2 WHERE id = 1')).rejects.toThrow(refusal);
    await expect(database.execute('UPDATE hold SET pump_id = 2 WHERE id = 2')).rejects.toThrow(refusal);
  });
});
