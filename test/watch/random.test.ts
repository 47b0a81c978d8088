import fc from 'fast-check';
import { test } from 'vitest';
import { compileScenario } from '../properties/support.js';
import { drawEverydayRule } from '../random/everyday-rules.js';
import { runs, scenarios } from '../random/index.js';
import { Editor } from './editor.js';
import { applyWithPreview, expectAsFullCheck } from './support.js';

const RULES = 5;
const CHANGES = 12;

function drawRules(draw) {
  const texts = Array.from(
    { length: RULES },
    () => (draw.choices.chance(0.6) && drawEverydayRule(draw.choices.branch(), draw.schema)) || draw.rule().text,
  );
  const edits = draw.choices.branch();
  return { edits: () => edits, rules: texts.map((text, index) => text.replace('Random', `Random${index}`)).join('') };
}

test.each([
  ['sound objects', {}],
  ['faulty objects', { faults: true }],
  ['many objects', { maxObjects: 25, depth: 2 }],
])('a watcher of %s agrees with a full check after each change, and a preview with the change', (_name, options) => {
  fc.assert(
    fc.property(scenarios(drawRules, options), (scenario) => {
      const rules = compileScenario(scenario, scenario.rules);
      const editor = new Editor(scenario.schema, scenario.objects, scenario.edits(), options.faults ?? false);
      const watcher = rules.watch(editor.objects);
      expectAsFullCheck(watcher, rules, editor.objects);
      for (let count = 0; count < CHANGES; count++) {
        applyWithPreview(watcher, editor.edit());
        expectAsFullCheck(watcher, rules, editor.objects);
      }
    }),
    { ...runs(30), endOnFailure: true },
  );
});
