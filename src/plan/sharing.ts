import { typeName } from '../model/types.js';
import { isEmpty, notEmpty, size } from '../stdlib/collection-queries.js';
import { reference } from '../typecheck/build.js';
import type { Expression } from '../typecheck/tree.js';
import { areAlike, fingerprint, freeVariables, mapChildren, nodesOf } from '../typecheck/walk.js';
import type { Slots } from './indexing.js';
import { isSharedCollection } from './shapes.js';

const ASK_ONLY_THE_SIZE = [size, isEmpty, notEmpty];

const goesThroughElements = (node: Expression) =>
  node.kind === 'iterator' ||
  node.kind === 'iterate' ||
  (node.kind === 'call' &&
    node.operands.some(({ type }) => type.kind === 'collection') &&
    !ASK_ONLY_THE_SIZE.includes(node.operation));

/** Marks what depends only on a collection that many objects lead to, such as `order.lines.price->sum()` in a line. */
export function share(node: Expression, slots: Slots): Expression {
  const free = freeVariables(node);
  const inside = free.size === 1 ? [...nodesOf(node)] : [];
  const source = inside.find(
    (each) =>
      isSharedCollection(each) &&
      freeVariables(each).size === 1 &&
      [...freeVariables(each)].every((variable) => free.has(variable)),
  );
  if (source && inside.some(goesThroughElements)) {
    const variable = { name: '', type: source.type };
    const overVariable = (each: Expression): Expression =>
      each.kind === 'property' && areAlike(each, source)
        ? reference(variable, each.span)
        : mapChildren(each, overVariable);
    const body = overVariable(node);
    if (freeVariables(body).size === 1) {
      const slot = slots(`shared ${typeName(node.type)} ${fingerprint(body, [variable])}`);
      return { kind: 'shared', source, variable, body, slot, type: node.type, span: node.span };
    }
  }
  return mapChildren(node, (child) => share(child, slots));
}
