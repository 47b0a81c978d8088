import type { Expression } from './ast.js';

function parts(node: Expression): readonly (Expression | undefined)[] {
  switch (node.kind) {
    case 'null':
    case 'invalid':
    case 'unlimited':
    case 'boolean':
    case 'number':
    case 'string':
    case 'type':
      return [];
    case 'name':
      return [node.via?.source, ...(node.keys ?? [])];
    case 'call':
      return [node.via?.source, ...node.arguments];
    case 'iterator':
      return [node.via?.source, node.accumulator?.value, node.body];
    case 'collection':
      return node.items.flatMap(({ first, last }) => [first, last]);
    case 'tuple':
      return node.parts.map(({ value }) => value);
    case 'unary':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'junction':
      return node.operands;
    case 'if':
      return [node.condition, node.whenTrue, node.whenFalse];
    case 'let':
      return [...node.bindings.map(({ value }) => value), node.body];
    case 'message':
      return [node.target, ...node.arguments];
  }
}

/** The expressions directly inside one, in source order. */
export const childrenOf = (node: Expression): Expression[] => parts(node).filter((part) => part !== undefined);
