import { compile, defineModel } from '../../src/index.js';

export const compileScenario = ({ definition, helpers }, text = '') => compile(defineModel(definition), helpers + text);

/** A function from an expression to its value on each object of the scenario's context class. */
export function evaluatorFor(scenario) {
  const { context, instances, objects } = scenario;
  const rules = compileScenario(scenario);
  return (text: string) => instances.map((self) => rules.evaluate(text, { class: context, self, among: objects }));
}
