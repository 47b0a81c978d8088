import { size } from '../../stdlib/collection-queries.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesOf } from '../../typecheck/walk.js';
import { Collection } from '../../values/collection.js';
import { invalid } from '../../values/value.js';
import { nameOf } from './names.js';
import { elementCount, ifSmall, sizeOf } from './samples.js';
import { type Explain, quote, type Site } from './site.js';

const MOST_FACTS = 5;

export const isConstant = (node: Expression): boolean =>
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

/** Gives the node's value as text, or undefined where the back end can't tell. */
export function valueText<Subject>(node: Expression, site: Site<Subject>): (subject: Subject) => string | undefined {
  const probe = site.probe(node);
  return (subject) => {
    const value = probe(subject);
    return value === undefined ? undefined : nameOf(value, node.type);
  };
}

/** Gives `price is 0`, or nothing where the back end can't tell. Of a large collection it gives the size. */
function factAbout<Subject>(node: Expression, site: Site<Subject>): (subject: Subject) => string {
  const name = quote(node);
  if (node.type.kind !== 'collection') {
    const show = valueText(node, site);
    return (subject) => {
      const value = show(subject);
      return value === undefined ? '' : `${name} is ${value}`;
    };
  }
  const all = site.probe(ifSmall(node));
  const total = site.probe(sizeOf(node));
  return (subject) => {
    const found = all(subject);
    if (found instanceof Collection) return `${name} is ${found.size === 0 ? 'empty' : nameOf(found, node.type)}`;
    if (found === invalid) return `${name} is invalid`;
    const size = total(subject);
    return typeof size === 'number' ? `${name} has ${elementCount(size)}` : '';
  };
}

function listFacts<Subject>(nodes: readonly Expression[], site: Site<Subject>): (subject: Subject) => string {
  const distinct = new Map(nodes.map((node) => [quote(node), node]));
  const facts = [...distinct.values()].slice(0, MOST_FACTS).map((node) => factAbout(node, site));
  return (subject) => {
    let text = '';
    for (const fact of facts) {
      const found = fact(subject);
      if (found) text += (text && ', ') + found;
    }
    return text;
  };
}

/** The values of the operands, as in `price is 0, quantity is 2`. */
export const factsAbout = <Subject>(operands: readonly Expression[], site: Site<Subject>) =>
  listFacts(operands.flatMap(worthShowing), site);

/** The same without the operands themselves: only what they are computed from. */
export function factsBehind<Subject>(operands: readonly Expression[], site: Site<Subject>) {
  const said = operands.map(quote);
  return listFacts(
    operands.flatMap(worthShowing).filter((node) => !said.includes(quote(node))),
    site,
  );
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
