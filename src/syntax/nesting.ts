import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { OclError } from '../diagnostics/error.js';
import { limitDiagnostic, limitOf } from '../diagnostics/limits.js';
import type { Span } from '../diagnostics/span.js';
import type { Expression } from './ast.js';
import { childrenOf } from './children.js';

export const nestedTooDeeply = (span: Span): Diagnostic =>
  limitDiagnostic(
    'nesting',
    `an expression is nested more than ${limitOf('nesting')} levels deep`,
    span,
    "move parts of it into 'def:' helpers, or put a long chain of values in a collection",
  );

/** Later stages nest one scope for each variable. */
function levelsOf(node: Expression): number {
  if (node.kind === 'let') return node.bindings.length;
  return node.kind === 'iterator' ? Math.max(1, node.variables.length) : 1;
}

/** The parser bounds only its own recursion, and chains such as `a + b + …` or `a.b.…` grow deep without any. */
export function checkNesting(node: Expression, above = 0): void {
  const depth = above + levelsOf(node);
  if (depth > limitOf('nesting')) throw new OclError([nestedTooDeeply(node.span)]);
  for (const child of childrenOf(node)) checkNesting(child, depth);
}
