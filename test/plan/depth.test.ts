import { expect, test } from 'vitest';
import { acyclic, compile } from '../../src/index.js';

const model = { classes: { Node: { properties: { id: 'Integer', parent: 'Node?' } } } };
const LENGTH = 1_000_000;

function chain() {
  let last = { id: 0, parent: null };
  for (let id = 1; id < LENGTH; id++) last = { id, parent: last };
  return last;
}

test('a chain of a million is found, and has no cycle', () => {
  const report = compile(model, acyclic('Node', 'parent')).check({ Node: [chain()] });
  expect(report.rules).toEqual([{ name: 'Node::inv1', checked: LENGTH, violations: 0 }]);
});

test('a closure and a recursive definition go down a chain of a million', () => {
  const rules = compile(
    model,
    'context Node def: depth : Integer = if parent = null then 1 else parent.depth + 1 endif',
  );
  const options = { class: 'Node', self: chain() };
  expect(rules.evaluate('Sequence{self->closure(parent)->size(), depth}', options)).toEqual([LENGTH, LENGTH]);
});
