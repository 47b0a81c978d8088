import { describe, expect, test } from 'vitest';
import { compile, defineModel } from '../../src/index.js';
import { modelFromCatalog } from '../../src/sql/introspect/index.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { catalogOf, inferred } from './support.js';

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  test('keys give ids, references and many-to-manys', async () => {
    const { classes, catalog, model } = await inferred(
      dialect,
      `CREATE TABLE staff (id INTEGER PRIMARY KEY, reports_to INTEGER, pay DECIMAL(8,2) NOT NULL, hired DATE,
         is_boss BOOLEAN, rating DOUBLE PRECISION, FOREIGN KEY (reports_to) REFERENCES staff (id) ON DELETE SET NULL);
       CREATE TABLE tags (id INTEGER PRIMARY KEY, label VARCHAR(9) NOT NULL UNIQUE);
       CREATE TABLE staff_tags (tag_id INTEGER, staff_id INTEGER, PRIMARY KEY (staff_id, tag_id),
         FOREIGN KEY (staff_id) REFERENCES staff (id), FOREIGN KEY (tag_id) REFERENCES tags (id));
       CREATE TABLE notes (t INTEGER, s INTEGER, label VARCHAR(9),
         FOREIGN KEY (s, t) REFERENCES staff_tags (staff_id, tag_id), FOREIGN KEY (label) REFERENCES tags (label))`,
    );
    expect(model.inferred).toBe(true);
    expect(classes.Staff.properties).toMatchObject({
      id: 'Integer',
      reportsTo: { type: 'Staff?', column: 'reports_to' },
      pay: 'Decimal(8,2)',
      hired: 'Date?',
      isBoss: 'Boolean?',
      rating: 'Real?',
    });
    expect(model.classes.get('Staff').properties.get('tags').storage).toMatchObject({
      table: { name: 'staff_tags' },
      from: { columns: ['staff_id'] },
    });
    expect(classes.StaffTag.id).toEqual(['staffId', 'tagId']);
    expect(model.classes.get('Note').id).toEqual([]);
    expect(classes.Note.properties).toMatchObject({
      staffTag: { type: 'StaffTag?', column: ['s', 't'] },
      label: { type: 'Tag?', references: ['label'] },
    });
    const staff = catalog.table({ name: 'staff' });
    expect(staff.columns[0].nullable).toBe(false);
    expect(staff.foreignKeys).toMatchObject([
      { target: staff.name, onDelete: 'set null', isTrusted: dialect !== 'sqlite' },
    ]);
    expect(catalog.table({ name: 'tags' }).indexes).toEqual(
      expect.arrayContaining([['id'], ['label']].map((columns) => ({ columns, isUnique: true }))),
    );
  });

  test('awkward names, views and tables of our own', async () => {
    const { classes, model } = await inferred(
      dialect,
      `CREATE TABLE "Order Details" ("select" INTEGER PRIMARY KEY, "Unit Price" INTEGER, "größe" INTEGER, "%" INTEGER);
       CREATE TABLE "user" (id INTEGER); CREATE TABLE users (id INTEGER PRIMARY KEY);
       CREATE TABLE dates (day DATE); CREATE TABLE "a.b" (x INTEGER); CREATE TABLE "(?)" (x INTEGER);
       CREATE TABLE ocl_check_rules (x INTEGER);
       CREATE VIEW dear AS SELECT "Unit Price" FROM "Order Details"`,
    );
    expect(Object.keys(classes).sort()).toEqual(['AB', 'Date', 'Dear', 'OrderDetail', 'Unnamed', 'User', 'Users']);
    expect(classes.OrderDetail).toMatchObject({ id: 'select', properties: { unitPrice: { column: 'Unit Price' } } });
    expect(classes.Date.properties.day).toBe('ocl::Date?');
    expect(classes.User.id).toEqual([]);
    expect(() => defineModel(model.toJSON())).not.toThrow();
  });

  test('a column of an unknown type is an error only in a rule that reads it', async () => {
    const { classes, model } = await inferred(dialect, 'CREATE TABLE shift (id INTEGER PRIMARY KEY, starts TIME)');
    expect(classes.Shift.properties.starts).toBe('Unsupported?');
    const rules = compile(defineModel(model.toJSON()), 'context Shift inv: id > 0');
    expect(rules.validate('Shift', { id: 1, starts: { hour: 9 } }).ok).toBe(true);
    expect(() => compile(model, 'context Shift inv: starts <> null')).toThrow(
      "Shift.starts has a type that rules can't",
    );
  });

  test('an id stays a value where it could not be a reference', async () => {
    const { classes } = await inferred(
      dialect,
      `CREATE TABLE loose (code INTEGER UNIQUE);
       CREATE TABLE child (code INTEGER PRIMARY KEY, FOREIGN KEY (code) REFERENCES loose (code));
       CREATE TABLE ring (code INTEGER PRIMARY KEY, FOREIGN KEY (code) REFERENCES ring (code))`,
    );
    expect(classes.Child.properties).toMatchObject({ code: 'Integer', codeRef: { type: 'Loose' } });
    expect(classes.Ring.properties).toMatchObject({ code: 'Integer', codeRef: { type: 'Ring' } });
  });

  test('generated columns are listed, and names go by the rules of the database', async () => {
    const catalog = await catalogOf(
      dialect,
      'CREATE TABLE t ("Width" INTEGER, b INTEGER GENERATED ALWAYS AS ("Width" * 2) STORED)',
    );
    expect(catalog.table({ name: 't' }).columns.map(({ isGenerated }) => isGenerated)).toEqual([false, true]);
    expect(catalog.column({ name: 't' }, 'WIDTH')?.name).toBe(dialect === 'postgres' ? undefined : 'Width');
    if (dialect !== 'mysql') expect(catalog.table({ name: 'T' }) !== undefined).toBe(dialect === 'sqlite');
  });

  test('an empty database has no model', async () => {
    const catalog = await catalogOf(dialect, 'SELECT 1');
    expect(() => modelFromCatalog(catalog)).toThrow('has no tables');
  });
});
