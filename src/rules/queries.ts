import type { Diagnostic } from '../diagnostics/diagnostic.js';
import { fail, throwIfErrors } from '../diagnostics/error.js';
import { renewSteps, withinStack } from '../diagnostics/limits.js';
import type { ModelClass } from '../model/metamodel.js';
import { parseExpression } from '../syntax/parse.js';
import { checkQuery } from '../typecheck/check.js';
import type { Globals } from '../typecheck/scope.js';
import type { Expression, Variable } from '../typecheck/tree.js';

export interface Query {
  readonly self?: Variable;
  readonly body: Expression;
  readonly warnings: Diagnostic[];
}

/** Parses and checks an expression that stands alone. */
export function compileQuery(text: string, context: ModelClass | undefined, globals: Globals): Query {
  if (typeof text !== 'string') fail('an expression must be a string');
  renewSteps();
  const { expression, diagnostics } = parseExpression({ file: 'expression', text });
  const checked =
    expression && withinStack(() => checkQuery(expression, context, globals, diagnostics), expression.span);
  throwIfErrors(diagnostics);
  return { ...(checked ?? fail('there is no expression')), warnings: diagnostics };
}
