import { describe, expect, test } from 'vitest';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { installed } from './installed.js';

const vehicles = (inheritance, others = {}) => ({
  classes: {
    Vehicle: { abstract: true, inheritance, properties: { id: 'Integer', plate: 'Integer?' } },
    Car: { extends: 'Vehicle', properties: { seats: 'Integer?' } },
    ...others,
  },
});

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  describe('with a table for each concrete class', () => {
    const options = {
      model: vehicles('concrete', { Van: { extends: 'Vehicle', properties: {} } }),
      tables: `
        CREATE TABLE car (id integer PRIMARY KEY, plate integer, seats integer);
        CREATE TABLE van (id integer PRIMARY KEY, plate integer);`,
    };

    test('a rule on one row is a constraint on each', async () => {
      const { report, accepts, refuses } = await installed(dialect, 'context Vehicle check R: plate > 0', options);
      expect(report.rules[0].mechanism).toBe(dialect === 'sqlite' ? 'triggers' : 'check constraint');
      for (const table of ['car', 'van']) {
        await refuses(`INSERT INTO ${table} (id, plate) VALUES (1, 0)`);
        await accepts(`INSERT INTO ${table} (id, plate) VALUES (1, 1)`);
      }
    });

    test('unique holds across them', async () => {
      const { accepts, refuses } = await installed(dialect, 'context Vehicle unique R: plate', options);
      await accepts('INSERT INTO car (id, plate) VALUES (1, 1)', 'INSERT INTO van VALUES (2, 2)');
      await refuses('INSERT INTO van VALUES (3, 1)');
      await refuses('UPDATE car SET plate = 2');
    });
  });

  describe('with joined tables', () => {
    const options = {
      model: vehicles('joined'),
      tables: `
        CREATE TABLE vehicle (id integer PRIMARY KEY, plate integer);
        CREATE TABLE car (id integer PRIMARY KEY, seats integer, FOREIGN KEY (id) REFERENCES vehicle (id));`,
    };

    test("a subclass's rule is not due before the subclass's row is there", async () => {
      const rules = 'context Car inv Seated: seats < plate  unique Once: plate, seats nulls equal';
      const { accepts, refuses } = await installed(dialect, rules, options);
      await accepts('INSERT INTO vehicle VALUES (1, 5), (2, 5)', 'INSERT INTO car VALUES (1, 4), (2, 3)');
      await refuses('INSERT INTO vehicle VALUES (3, 5)', 'INSERT INTO car VALUES (3, 4)');
      await refuses('UPDATE vehicle SET plate = 4');
      await accepts('DELETE FROM car', 'UPDATE vehicle SET plate = 0', 'DELETE FROM vehicle');
    });

    test("a superclass's rule is due from the first row on", async () => {
      const { refuses } = await installed(dialect, 'context Vehicle unique R: plate', options);
      await refuses('INSERT INTO vehicle VALUES (1, 5), (2, 5)');
    });
  });
});
