import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { junitReport } from '../../src/report/junit.js';
import type { CheckRun } from '../../src/report/run.js';
import { NO_COLOURS } from '../../src/report/style.js';
import { awkwardRun, rule, runOf, violation } from './runs.js';

/** The elements in order, as a strict parser reads them from the bytes. */
function elementsOf(run: CheckRun, maxShown = 100) {
  const elements = [];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => elements.push({ tag: name, ...attributes, text: '' }));
  parser.on('text', (text) => {
    if (text.trim() !== '') elements.at(-1).text += text;
  });
  parser.write(Buffer.from([...junitReport(run, { palette: NO_COLOURS, maxShown })].join('\n')).toString()).close();
  return elements;
}

test('a class is a suite and a rule a case; only an error fails, and a rule without objects is skipped', () => {
  const rules = [rule('Priced'), rule('Tagged', { severity: 'warning' }), rule('Named'), rule('Idle')];
  const violations = [
    violation('Priced', 7, { location: { file: 'items.csv', line: 9 } }),
    violation('Tagged', 8, { severity: 'warning' }),
    violation('', 1, { rule: 'Shelf.width', class: 'Shelf', outcome: 'structure' }),
  ];
  expect(elementsOf(runOf(rules, violations, { 'Item::Idle': 0 }))).toMatchObject([
    { tag: 'testsuites', tests: '5', failures: '2', errors: '0' },
    { tag: 'testsuite', name: 'Item', tests: '4', failures: '1', errors: '0', skipped: '1' },
    { tag: 'testcase', classname: 'Item', name: 'Item::Priced' },
    {
      tag: 'failure',
      message: '1 of 1,200 objects',
      text: expect.stringContaining('rules.ocl:2\n  | inv Priced: price > 0\n  - Item#7 (items.csv:9): price is 0'),
    },
    { tag: 'testcase', name: 'Item::Tagged' },
    { tag: 'system-out', text: expect.stringContaining('Item#8') },
    { tag: 'testcase', name: 'Item::Named' },
    { tag: 'testcase', name: 'Item::Idle' },
    { tag: 'skipped', message: 'met no object' },
    { tag: 'testsuite', name: 'Shelf', tests: '1', failures: '1' },
    { tag: 'testcase', classname: 'Shelf', name: 'Shelf.width' },
    { tag: 'failure' },
  ]);
});

test('a long list is cut, with a count', () => {
  const violations = [1, 2, 3, 4].map((id) => violation('Priced', id));
  expect(elementsOf(runOf([rule('Priced')], violations), 1).at(-1).text).toMatch(/Item#1.*\n.*3 more objects\n/);
});

test('a run without rules still has a case', () => {
  expect(elementsOf(runOf([], [])).at(-1)).toMatchObject({ tag: 'skipped', message: 'there are no rules' });
});

test('markup stays text, and what XML forbids is spelled out', () => {
  const elements = elementsOf(awkwardRun());
  const spelled = String.raw`</script><img src=x> ]]> &amp; "\u0000\u001b[2J\u009b\u202e\ud800\uffff 🙂`;
  expect(elements[2]).toMatchObject({ classname: spelled, name: `Item::${spelled}` });
  expect(elements[3].text).toContain(`message ${spelled}`);
});
