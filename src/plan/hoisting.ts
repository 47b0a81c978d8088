import { typeName } from '../model/types.js';
import type { Expression, Variable } from '../typecheck/tree.js';
import { fingerprint, freeVariables, mapChildren } from '../typecheck/walk.js';
import type { Slots } from './indexing.js';

/** `isReused` must be asked each time, and the rest cost nothing. */
const NOT_WORTH_KEEPING = ['literal', 'variable', 'parameter', 'now', 'isReused'];

/**
 * Marks what is the same in each round of a loop, so that it is computed once, when first needed. The variables that
 * are given change from one evaluation to the next, which is a loop too.
 */
export function hoist(root: Expression, variables: readonly Variable[], slots: Slots): Expression {
  /** `loop` is how many of `bound`, which go from the outermost in, it takes to include the innermost loop's. */
  function visit(node: Expression, bound: readonly Variable[], loop: number): Expression {
    if (NOT_WORTH_KEEPING.includes(node.kind)) return node;
    const free = freeVariables(node);
    const needed = bound.findLastIndex((variable) => free.has(variable)) + 1;
    const isInvariant = needed < loop && (needed === 0 || needed >= variables.length);
    const inner = mapChildren(node, (child, more) => {
      const all = [...bound, ...more];
      return visit(child, all, more.length > 0 && node.kind !== 'let' ? all.length : isInvariant ? needed : loop);
    });
    if (!isInvariant) return inner;
    const slot = needed === 0 ? slots(`${typeName(node.type)} ${fingerprint(node)}`) : {};
    return { kind: 'memo', body: inner, scope: bound[needed - 1], slot, type: node.type, span: node.span };
  }
  return visit(root, variables, variables.length);
}
