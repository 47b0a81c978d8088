import type { Choices } from './choices.js';
import type { ExpressionWriter, Scope, Variable } from './expressions.js';
import { type Bindings, spell } from './types.js';

/**
 * A template is OCL text with holes in square brackets. `P` is a type pattern, and names are in lower case.
 *
 *     [P]             an expression of that type        [x: P]          declares a variable
 *     [P with x y]    one that may use x and y          [x]             that variable, or a named hole again
 *     [P within Q]    one with an implicit iterator     [c = P]         an expression, named for use again
 *     [P of x]        a path from x                     [k = P of x]    a path, named; [k of y] takes it from y
 *     [type P]        the type's name                   [and|or]        one of these
 */
export const HOLE = /\[([^\]]+)\]/g;

/** Whether text has an operator outside all brackets, and so needs parentheses as an operand. */
function isLoose(text: string): boolean {
  let depth = 0;
  for (const character of text.replace(/'(\\.|[^'\\])*'/g, '')) {
    if ('({'.includes(character)) depth++;
    else if (')}'.includes(character)) depth--;
    else if (character === ' ' && depth === 0) return true;
  }
  return text.startsWith('-');
}

export const asOperand = (text: string): string => (isLoose(text) ? `(${text})` : text);

export function fillTemplate(
  writer: ExpressionWriter,
  choices: Choices,
  template: string,
  given: Bindings,
  scope: Scope,
): string {
  const bindings = { ...given };
  const variables: Record<string, Variable> = {};
  const expressions: Record<string, string> = {};
  const keys: Record<string, (name: string) => string> = {};
  const written = new Set<string>();
  const typeFor = (pattern: string) => writer.chooseType(choices, pattern, bindings, scope);

  const expressionFor = (hole: string): string => {
    const [, label = '', subject, relation, object] =
      hole.match(/^(?:(\w+) = )?(.+?)(?: (of|with|within) (.+))?$/) ?? [];
    if (subject in expressions) return expressions[subject];
    if (relation === 'of') {
      keys[label] = keys[subject] ?? writer.key(choices.branch(), variables[object].type, subject, bindings);
      return keys[label](variables[object].name);
    }
    const visible = [...scope.variables];
    if (relation === 'with') visible.push(...object.split(' ').map((name) => variables[name]));
    if (relation === 'within') visible.push({ name: '', type: typeFor(object) });
    const inner = { ...scope, variables: visible };
    const type = writer.chooseType(choices, subject, bindings, inner);
    let text = writer.write(choices.branch(), type, inner);
    // `a = a` says little, and with few properties of a type it would be common.
    const repeats = () => written.has(text.replace('self.', ''));
    for (let retry = 0; retry < 4 && repeats(); retry++) text = writer.write(choices.branch(), type, inner);
    written.add(text.replace('self.', ''));
    expressions[label] = text;
    return text;
  };

  return template.replace(HOLE, (whole, hole: string, offset: number) => {
    if (hole.includes('|')) return choices.pick(hole.split('|'));
    if (hole.startsWith('type ')) return spell(typeFor(hole.slice('type '.length)));
    const [name, pattern] = hole.split(': ');
    if (pattern) variables[name] = { name: writer.freshName(), type: typeFor(pattern) };
    if (name in variables) return variables[name].name;
    const isDelimited =
      /(\(|\{|, |\| )$/.test(template.slice(0, offset)) && /[,)}]/.test(template[offset + whole.length] ?? '');
    return isDelimited ? expressionFor(hole) : asOperand(expressionFor(hole));
  });
}
