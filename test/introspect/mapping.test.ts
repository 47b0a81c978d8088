import { describe, expect, test } from 'vitest';
import { resolveModel } from '../../src/model/define.js';
import { checkMapping } from '../../src/sql/introspect/index.js';
import { DIALECTS_AT_HAND } from '../databases/index.js';
import { catalogOf, checkWhole } from './support.js';

function problemsOf(classes, catalog) {
  try {
    checkWhole(resolveModel({ classes }), catalog);
    return [];
  } catch (error) {
    return error.diagnostics.map(({ message, hint }) => `${message} | ${hint}`);
  }
}

describe.each(DIALECTS_AT_HAND)('%s', (dialect) => {
  test('every mismatch is listed once, with the key that mends it', async () => {
    const catalog = await catalogOf(
      dialect,
      `CREATE TABLE specs (id INTEGER); CREATE TABLE tag (id INTEGER); CREATE TABLE item_tag (item_id INTEGER, tag INTEGER);
       CREATE TABLE item (id INTEGER, unitprice DECIMAL(6,2), stock TEXT, note TEXT, spec INTEGER)`,
    );
    const classes = {
      Spec: { properties: { id: 'Integer', project: 'String' } },
      Tag: { properties: { id: 'Integer' } },
      Item: {
        properties: {
          id: 'Integer',
          unitPrice: 'Decimal(6,2)',
          stock: 'Integer',
          note: 'String',
          spec: { type: 'Spec', opposite: 'items' },
          tags: { type: 'Set(Tag)', through: { table: 'item_tag', from: 'item_id', to: 'tag_id' } },
        },
      },
    };
    expect(problemsOf(classes, catalog).map((problem) => problem.replace('is TEXT', 'is text'))).toEqual([
      `the database has no table 'spec', for Spec | did you mean 'specs'? Then set "table": "specs" on Spec`,
      `the table item has no column 'spec_id' | did you mean 'spec'? Then set "column": "spec" on Item.spec`,
      `the table item has no column 'unit_price' | did you mean 'unitprice'? Then set "column": "unitprice" on Item.unitPrice`,
      'Item.stock is Integer, but the column item.stock is text | make it String?, or set "column" on it to another column',
      `the table item_tag has no column 'tag_id' | did you mean 'tag'? Then set "to": "tag" on the "through" of Item.tags`,
    ]);
  });
});

const family = (settings) => ({
  Pet: { abstract: true, ...settings, properties: { id: 'Integer', name: 'String' } },
  Cat: { extends: 'Pet', properties: { lives: 'Integer' } },
  Dog: { extends: 'Pet' },
});

test.each([
  [{ discriminator: 'kind' }, ['pet (id INT, kind TEXT, name TEXT, lives INT)']],
  [{ inheritance: 'joined' }, ['pet (id INT, name TEXT)', 'cat (id INT, lives INT)', 'dog (id INT)']],
  [{ inheritance: 'concrete' }, ['cat (id INT, name TEXT, lives INT)', 'dog (id INT, name TEXT)']],
])('under %j each column is needed in just its own table', async (settings, tables) => {
  const script = tables.map((table) => `CREATE TABLE ${table};`).join('');
  expect(problemsOf(family(settings), await catalogOf('sqlite', script))).toEqual([]);
  for (const { index } of script.matchAll(/\w+ (?:INT|TEXT)/g)) {
    const renamed = `${script.slice(0, index)}other_${script.slice(index)}`;
    expect(problemsOf(family(settings), await catalogOf('sqlite', renamed))).toHaveLength(1);
  }
});

test('what no rule uses is not checked', async () => {
  const catalog = await catalogOf('sqlite', 'CREATE TABLE cat (id INT, name TEXT)');
  const model = resolveModel({ classes: family({}) });
  const cat = model.classes.get('Cat');
  expect(() => checkMapping(catalog, [cat], [cat.properties.get('name')])).not.toThrow();
});
