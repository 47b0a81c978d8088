import type { Choices } from './choices.js';
import type { ExpressionWriter, Scope } from './expressions.js';
import { allows, allowsAll } from './options.js';
import type { Schema } from './schema.js';
import { asOperand } from './template.js';
import { spell } from './types.js';

export const scopeOf = (className: string, depth: number): Scope => ({
  variables: [
    { name: '', type: className },
    { name: 'self', type: className },
  ],
  depth,
});

/** Writes `def:` clauses, and teaches the writer to call them. Each may call those before it. */
export function drawHelpers(choices: Choices, schema: Schema, writer: ExpressionWriter): string {
  const drawHelper = (choices: Choices, index: number): string => {
    const owner = choices.pick(schema.classes).name;
    const name = `helper${index + 1}`;
    const scope = scopeOf(owner, 1);
    const define = (signature: string, call: string, type: string, body: string) => {
      writer.add({ weight: 6, gives: type, template: `[${owner}].${call}` });
      return `context ${owner} def: ${signature} : ${spell(type)} = ${body}\n`;
    };

    if (allowsAll(writer.options, 'recursion if') && choices.chance(0.15)) {
      const step = asOperand(writer.write(choices.branch(), 'Integer', scope));
      const body = `if n <= 0 then 0 else ${step} + self.${name}(n - 1) endif`;
      return define(`${name}(n : Integer)`, `${name}([Index])`, 'Integer', body);
    }
    const type = choices.chance(0.7) ? writer.chooseType(choices, 'Any', {}, scope) : 'Boolean';
    if (!choices.chance(0.5)) return define(name, name, type, writer.write(choices.branch(), type, scope));
    const parameter = { name: 'given', type: writer.chooseType(choices, 'U', {}, scope) };
    const body = writer.write(choices.branch(), type, { ...scope, variables: [...scope.variables, parameter] });
    return define(`${name}(given : ${spell(parameter.type)})`, `${name}([${parameter.type}])`, type, body);
  };
  return choices.several(0, allows(writer.options, 'def') ? 2 : 0, drawHelper).join('');
}
