import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openConsole } from '../../src/rules/console.js';
import { runs, scenarios } from '../random/index.js';
import { compileScenario } from './support.js';

// Objects are left out: `Item#7` is for people, and is not OCL.
const TYPES = ['Scalar', 'Real', 'String', 'Kind(Scalar)', 'Kind(OtherKind(Scalar))', 'Kind(Tuple(Scalar, Number))'];

test('a printed value reads back as itself', () => {
  const constants = scenarios((draw) => ({ expression: draw.constant(draw.choices.pick(TYPES)) }));
  fc.assert(
    fc.property(constants, (scenario) => {
      const session = openConsole(compileScenario(scenario), scenario.objects, {});
      const print = (text: string) => session.evaluate(text).literal;
      const printed = print(scenario.expression);
      expect(print(printed)).toBe(printed);
      expect(print(`${scenario.expression} = ${printed}`)).toBe(printed === 'invalid' ? 'invalid' : 'true');
    }),
    runs(400),
  );
});
