import { size } from '../../stdlib/collection-queries.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesOf } from '../../typecheck/walk.js';
import { Collection } from '../../values/collection.js';
import { Instance } from '../../values/instance.js';
import { printBriefly } from '../../values/print.js';
import type { Value } from '../../values/value.js';
import { type Explain, quote, type Site } from './site.js';

const MOST_FACTS = 5;
const MOST_NAMED = 4;

const isConstant = (node: Expression) =>
  [...nodesOf(node)].every(({ kind }) => ['literal', 'collection', 'tuple', 'call'].includes(kind));

/** An operand, and the values that it is computed from. */
function worthShowing(node: Expression): Expression[] {
  if (isConstant(node) || node.kind === 'allInstances' || (node.kind === 'variable' && node.variable.name === 'self'))
    return [];
  if (node.kind !== 'call') return [node];
  const parts = node.operands
    .filter(({ type }) => type.kind !== 'collection' || node.operation === size)
    .flatMap(worthShowing);
  // An implicit step, such as the Set that `->` makes of one value, has the same text as its operand.
  return parts.some((part) => quote(part) === quote(node)) ? parts : [node, ...parts];
}

export const show = (value: Value, node: Expression): string =>
  value instanceof Collection && value.size === 0 ? 'empty' : printBriefly(value, node.type);

/** The values of the operands, as in `price is 0, quantity is 2`. */
export function factsAbout<Subject>(
  operands: readonly Expression[],
  site: Site<Subject>,
): (subject: Subject) => string {
  const shown = new Map(operands.flatMap(worthShowing).map((node) => [quote(node), node]));
  const facts = [...shown]
    .slice(0, MOST_FACTS)
    .map(([text, node]) => ({ lead: `${text} is `, node, probe: site.probe(node) }));
  return (subject) => {
    let text = '';
    for (const { lead, node, probe } of facts) {
      const value = probe(subject);
      if (value !== undefined) text += (text && ', ') + lead + show(value, node);
    }
    return text;
  };
}

/** Quotes a Boolean expression that is not `wanted`, with the values of its operands. */
export function plainly<Subject>(node: Expression, wanted: boolean, site: Site<Subject>): Explain<Subject> {
  const facts = factsAbout(node.kind === 'call' || node.kind === 'invoke' ? node.operands : [], site);
  const paths = site.pathsIn(node);
  const lead = node.kind === 'literal' ? `it is always ${!wanted}` : `${quote(node)} is ${!wanted}`;
  return (subject) => {
    const detail = facts(subject);
    return { text: detail ? `${lead}: ${detail}` : lead, paths, related: [] };
  };
}

/** `a, b and c`, or `a, b, c, d and 5 more` for the first few of `total`. */
export function listing(names: readonly string[], total = names.length): string {
  const shown = names.slice(0, MOST_NAMED);
  const last = total > shown.length ? `${total - shown.length} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : (last ?? '');
}

export const objectsAmong = (values: readonly (Value | undefined)[]): Instance[] =>
  values.filter((value) => value instanceof Instance);
