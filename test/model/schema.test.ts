import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { OclError } from '../../src/diagnostics/error.js';
import { resolveModel } from '../../src/model/define.js';
import { inferModel } from '../../src/model/inference/index.js';

const doc = (name: string) => readFileSync(new URL(`../../docs/${name}`, import.meta.url), 'utf8');
const matchesSchema = new Ajv({ strict: true }).compile(JSON.parse(doc('model.schema.json')));

const everyKey = {
  $schema: 'model.schema.json',
  version: 1,
  classes: {
    A: {
      abstract: true,
      id: ['id'],
      table: 'a',
      schema: 's',
      inheritance: 'single',
      discriminator: 'kind',
      properties: {
        id: { type: 'Integer', key: 'ID', column: 'a_id' },
        parent: { type: 'A?', column: ['up'], references: 'a_id' },
        children: { type: 'Sequence(A)', opposite: 'parent', position: 'n', min: 0, max: 3 },
        links: { type: 'Sequence(A)', through: { table: 'l', schema: 's', from: 'x', to: ['y'], position: 'n' } },
      },
    },
    B: { extends: 'A', discriminatorValue: 2 },
  },
};

test.each([
  ["the manual's example", JSON.parse(/```json\n(.*?)```/s.exec(doc('models.md'))?.[1] ?? '')],
  ['a model with every key', everyKey],
  ['an inferred model', inferModel({ as: [{ a_id: 1 }], books: [{ id: 1, tags: [{ id: 1 }] }] }).toJSON()],
])('the schema and defineModel accept %s', (_, definition) => {
  expect(matchesSchema(definition)).toBe(true);
  expect(resolveModel(definition).classes.size).toBe(Object.keys(definition.classes).length);
});

const withProperty = (x: unknown) => ({ classes: { A: { properties: { x } } } });

test.each([
  {},
  { classes: [] },
  { classes: {}, version: 2 },
  { classes: {}, extra: 1 },
  { classes: {}, enums: { E: [] } },
  { classes: { A: { tabel: 'a' } } },
  { classes: { A: { inheritance: 'table' } } },
  { classes: { A: { id: ['x', 'x'] } } },
  withProperty(''),
  withProperty({ column: 'x' }),
  withProperty({ type: 'Set(A)', min: -1 }),
  withProperty({ type: 'A', column: [] }),
  withProperty({ type: 'Set(A)', through: { table: 't' } }),
])('the schema and defineModel refuse %j', (definition) => {
  expect(matchesSchema(definition)).toBe(false);
  expect(() => resolveModel(definition)).toThrow(OclError);
});
