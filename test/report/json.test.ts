import { expect, test } from 'vitest';
import { duplicatesAsJson } from '../../src/report/duplicates.js';
import { jsonReport } from '../../src/report/json.js';
import { modelFileText } from '../../src/report/model-file.js';
import { rule, runOf, violation } from './runs.js';

test.each([0, 1, 3])('a report with %i violations reads back as it was', (count) => {
  const violations = Array.from({ length: count }, (_, id) => violation('A', id, { label: 'a\t"\u009b\u202e\ud800' }));
  const run = runOf([rule('A')], violations);
  const text = [...jsonReport(run)].join('\n');
  expect(JSON.parse(text)).toEqual(run.report);
  expect(text).not.toMatch(/[\u009b\u202e]/);
});

test('duplicates keep every digit of a key, and leave out the objects', () => {
  const object: { self?: object } = {};
  object.self = object;
  const group = { key: [2n ** 64n], description: 'n', members: [{ class: 'Item', id: 1, object }] };
  expect(
    JSON.parse([...duplicatesAsJson({ class: 'Item', checked: 1, groups: [group], warnings: [] })].join('\n')),
  ).toEqual({
    ok: false,
    checked: 1,
    groups: [{ key: ['18446744073709551616'], description: 'n', members: [{ class: 'Item', id: 1 }] }],
  });
});

test('a model takes one line a property', () => {
  const properties = { a: 'Integer', spec: { type: 'Spec', opposite: 'items' } };
  expect(modelFileText({ enums: {}, classes: { Item: { id: ['a', 'spec'], properties } } }).split('\n')).toEqual([
    '{',
    '  "enums": {},',
    '  "classes": {',
    '    "Item": {',
    '      "id": ["a", "spec"],',
    '      "properties": {',
    '        "a": "Integer",',
    '        "spec": { "type": "Spec", "opposite": "items" }',
    '      }',
    '    }',
    '  }',
    '}',
  ]);
});
