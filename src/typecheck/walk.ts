import { spend } from '../diagnostics/limits.js';
import { typeName } from '../model/types.js';
import { printValue } from '../values/print.js';
import { serialOf } from '../values/serial.js';
import type { Definition, Expression, Variable } from './tree.js';

/** A copy of the node with each child replaced. `bound` lists the variables that the node binds around that child. */
export function mapChildren(
  node: Expression,
  replace: (child: Expression, bound: readonly Variable[]) => Expression,
): Expression {
  // Every analysis comes by here, and one that follows calls can take exponential time.
  spend(1 / 16);
  const map = (child: Expression, ...bound: Variable[]) => replace(child, bound);
  switch (node.kind) {
    case 'literal':
    case 'variable':
    case 'parameter':
    case 'now':
    case 'allInstances':
      return node;
    case 'property':
    case 'part':
    case 'isNew':
    case 'isReused':
      return { ...node, source: map(node.source) };
    case 'tuple':
      return { ...node, parts: node.parts.map(([name, part]) => [name, map(part)]) };
    case 'collection':
      return { ...node, items: node.items.map(({ first, last }) => ({ first: map(first), last: last && map(last) })) };
    case 'call':
    case 'invoke':
    case 'junction':
      return { ...node, operands: node.operands.map((operand) => map(operand)) };
    case 'if':
      return { ...node, condition: map(node.condition), whenTrue: map(node.whenTrue), whenFalse: map(node.whenFalse) };
    case 'let':
      return { ...node, value: map(node.value), body: map(node.body, node.variable) };
    case 'iterator':
    case 'shared':
      return { ...node, source: map(node.source), body: map(node.body, node.variable) };
    case 'iterate':
      return {
        ...node,
        source: map(node.source),
        initial: map(node.initial),
        body: map(node.body, node.variable, node.accumulator),
      };
    case 'previous':
    case 'memo':
      return { ...node, body: map(node.body) };
    case 'lookup':
      return {
        ...node,
        source: map(node.source),
        keys: node.keys.map((key) => map(key, node.variable)),
        probes: node.probes.map((probe) => map(probe)),
      };
    case 'onCycle':
      return { ...node, source: map(node.source), step: map(node.step, node.variable) };
  }
}

export function forEachChild(node: Expression, visit: (child: Expression, bound: readonly Variable[]) => void): void {
  mapChildren(node, (child, bound) => {
    visit(child, bound);
    return child;
  });
}

/** The node and all below it, each once. */
export function nodesOf(root: Expression, found = new Set<Expression>()): Set<Expression> {
  if (found.has(root)) return found;
  found.add(root);
  forEachChild(root, (child) => nodesOf(child, found));
  return found;
}

/** The same, and the nodes of every definition that they call. */
export function nodesReachedFrom(...roots: Expression[]): Set<Expression> {
  const found = new Set<Expression>();
  for (const root of roots) nodesOf(root, found);
  for (const node of found) if (node.kind === 'invoke') nodesOf(node.definition.body, found);
  return found;
}

export function isRecursive(definition: Definition): boolean {
  return [...nodesReachedFrom(definition.body)].some(
    (node) => node.kind === 'invoke' && node.definition === definition,
  );
}

const freeVariablesByNode = new WeakMap<Expression, ReadonlySet<Variable>>();

export function freeVariables(node: Expression): ReadonlySet<Variable> {
  const known = freeVariablesByNode.get(node);
  if (known) return known;
  const free = new Set(node.kind === 'variable' ? [node.variable] : []);
  forEachChild(node, (child, bound) => {
    for (const variable of freeVariables(child)) if (!bound.includes(variable)) free.add(variable);
  });
  freeVariablesByNode.set(node, free);
  return free;
}

export const uses = (node: Expression, variable: Variable): boolean => freeVariables(node).has(variable);

export function substitute(node: Expression, variable: Variable, replacement: Expression): Expression {
  if (!uses(node, variable)) return node;
  if (node.kind === 'variable') return { ...replacement, span: node.span };
  return mapChildren(node, (child, bound) =>
    bound.includes(variable) ? child : substitute(child, variable, replacement),
  );
}

function ownMark(node: Expression, inScope: readonly Variable[]): unknown {
  switch (node.kind) {
    case 'literal':
      return printValue(node.value, node.type) + typeName(node.type);
    case 'variable':
      return inScope.includes(node.variable) ? `bound ${inScope.lastIndexOf(node.variable)}` : serialOf(node.variable);
    case 'parameter':
    case 'part':
      return node.name;
    case 'allInstances':
      return node.class.name;
    case 'property':
      return serialOf(node.property);
    case 'tuple':
      return node.parts.map(([name]) => name);
    case 'collection':
      return [node.collection, node.items.map(({ last }) => last !== undefined)];
    case 'call':
      return [serialOf(node.operation), typeName(node.type)];
    case 'invoke':
      return serialOf(node.definition);
    case 'junction':
      return node.operator;
    case 'iterator':
      return node.iterator.name;
    case 'lookup':
      return node.exact;
    default:
      return null;
  }
}

/** Equal for expressions that differ only in their place and in the names of `inScope` and of their own variables. */
export function fingerprint(node: Expression, inScope: readonly Variable[] = []): string {
  const children: string[] = [];
  forEachChild(node, (child, bound) => children.push(fingerprint(child, [...inScope, ...bound])));
  return `${node.kind}${JSON.stringify(ownMark(node, inScope))}(${children})`;
}

export const areAlike = (left: Expression, right: Expression): boolean => fingerprint(left) === fingerprint(right);
