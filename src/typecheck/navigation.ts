import type { Span } from '../diagnostics/span.js';
import { isBottom, OCL_VOID } from '../model/types.js';
import { oclAsSet } from '../stdlib/any.js';
import { asSequence, excluding } from '../stdlib/collection-algebra.js';
import { collect } from '../stdlib/iterators.js';
import type * as ast from '../syntax/ast.js';
import { call, conditional, each, isNull, literal, withValue } from './build.js';
import { failed, hasFailed, type Scope } from './scope.js';
import type { Expression } from './tree.js';

type Apply = (source: Expression) => Expression;

const withoutNulls = (source: Expression) => call(excluding, [source, literal(null, OCL_VOID, source.span)]);

/** Null for a null source. */
function safely(source: Expression, span: Span, apply: Apply): Expression {
  const guarded = withValue(source, (value) => {
    const applied = apply(value);
    return hasFailed(applied) ? applied : conditional(isNull(value), literal(null, OCL_VOID, span), applied, span);
  });
  return { ...guarded, span };
}

/** `.` on a collection applies to each element. */
export function throughDot(source: Expression, safe: boolean, span: Span, apply: Apply): Expression {
  if (source.type.kind !== 'collection') return safe ? safely(source, span, apply) : apply(source);
  const collected = (elements: Expression) => {
    const result = each(
      collect,
      elements,
      (element) => throughDot(element, safe && element.type.kind === 'collection', span, apply),
      span,
    );
    return hasFailed(result.body) ? failed(span) : result;
  };
  return safe ? safely(source, span, (elements) => collected(withoutNulls(elements))) : collected(source);
}

/** `->` on a single value applies to a Set of it. `null` and `invalid` stand for any kind, so also for an ordered one. */
export function throughArrow(
  source: Expression,
  safe: boolean,
  span: Span,
  apply: Apply,
  needsOrder = false,
): Expression {
  if (source.type.kind === 'collection') {
    return safe ? safely(source, span, (elements) => apply(withoutNulls(elements))) : apply(source);
  }
  const set = call(oclAsSet, [source]);
  return apply(needsOrder && isBottom(source.type) ? call(asSequence, [set]) : set);
}

/** With `@pre` the feature is read in the earlier state, from a source that is found in the present one. */
export function inState(node: ast.NameExpression | ast.CallExpression, scope: Scope, apply: Apply): Apply {
  if (!node.atPre) return apply;
  return (source) => withValue(source, (value) => earlier(node, scope, apply(value)));
}

export function earlier(node: ast.NameExpression | ast.CallExpression, scope: Scope, body: Expression): Expression {
  if (!node.atPre || hasFailed(body)) return body;
  if (!scope.inPostcondition)
    return scope.error(node.span, '@pre has a meaning only in a post: condition', 'remove it');
  return { kind: 'previous', body, type: body.type, span: node.span };
}
