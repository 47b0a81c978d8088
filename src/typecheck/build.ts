import type { Span } from '../diagnostics/span.js';
import { commonType } from '../model/conformance.js';
import type { ModelClass, Property } from '../model/metamodel.js';
import { BOOLEAN, collectionOf, elementOf, instanceOf, OCL_VOID, type Type } from '../model/types.js';
import { equals } from '../stdlib/comparisons.js';
import type { Iterator, Operation } from '../stdlib/operation.js';
import { TypeValue, type Value } from '../values/value.js';
import type { Expression, Node, Variable } from './tree.js';

export const literal = (value: Value, type: Type, span: Span): Expression => ({ kind: 'literal', value, type, span });

export const typeLiteral = (type: Type, span: Span): Expression =>
  literal(new TypeValue(type), { kind: 'OclType', denotes: type }, span);

export const reference = (variable: Variable, span: Span): Expression => ({
  kind: 'variable',
  variable,
  type: variable.type,
  span,
});

export const read = (source: Expression, property: Property, span = source.span): Expression => ({
  kind: 'property',
  source,
  property,
  type: property.type,
  span,
});

export const allInstances = (modelClass: ModelClass, span: Span): Expression => ({
  kind: 'allInstances',
  class: modelClass,
  type: collectionOf('Set', instanceOf(modelClass)),
  span,
});

export function call(
  operation: Operation,
  operands: readonly [Expression, ...Expression[]],
  span = operands[0].span,
): Expression {
  const [first, second, third] = operands;
  const type = operation.result.of(first.type, second?.type ?? OCL_VOID, third?.type ?? OCL_VOID);
  return { kind: 'call', operation, operands, type, span };
}

export function junction(operator: 'and' | 'or', operands: readonly Expression[], span: Span): Expression {
  if (operands.length > 1) return { kind: 'junction', operator, operands, type: BOOLEAN, span };
  return operands[0] ?? literal(operator === 'and', BOOLEAN, span);
}

export function iteration(
  iterator: Iterator,
  source: Expression,
  variable: Variable,
  body: Expression,
  span = source.span,
): Node<'iterator'> {
  const sourceType = source.type.kind === 'collection' ? source.type : collectionOf('Set', source.type);
  return { kind: 'iterator', iterator, source, variable, body, type: iterator.result.of(sourceType, body.type), span };
}

/** An iteration with a variable of its own. */
export function each(
  iterator: Iterator,
  source: Expression,
  body: (element: Expression) => Expression,
  span = source.span,
): Node<'iterator'> {
  const variable = { name: '', type: elementOf(source.type) };
  return iteration(iterator, source, variable, body(reference(variable, source.span)), span);
}

export function conditional(
  condition: Expression,
  whenTrue: Expression,
  whenFalse: Expression,
  span = condition.span,
): Expression {
  return { kind: 'if', condition, whenTrue, whenFalse, type: commonType(whenTrue.type, whenFalse.type), span };
}

export function binding(variable: Variable, value: Expression, body: Expression, span = body.span): Expression {
  return { kind: 'let', variable, value, body, type: body.type, span };
}

/** Gives `use` a name for the value, so that it is evaluated once. */
export function withValue(value: Expression, use: (name: Expression) => Expression): Expression {
  if (value.kind === 'variable' || value.kind === 'literal') return use(value);
  const variable = { name: '', type: value.type };
  return binding(variable, value, use(reference(variable, value.span)));
}

export function withValues(
  [first, ...rest]: readonly Expression[],
  use: (names: Expression[]) => Expression,
): Expression {
  return first ? withValue(first, (name) => withValues(rest, (names) => use([name, ...names]))) : use([]);
}

export const isNull = (value: Expression): Expression => call(equals, [value, literal(null, OCL_VOID, value.span)]);

export function tuple(parts: readonly (readonly [string, Expression])[], span: Span): Expression {
  return {
    kind: 'tuple',
    parts,
    type: { kind: 'tuple', parts: new Map(parts.map(([name, { type }]) => [name, type])) },
    span,
  };
}

export function partOf(source: Expression, name: string, span = source.span): Expression {
  const type = (source.type.kind === 'tuple' && source.type.parts.get(name)) || OCL_VOID;
  return { kind: 'part', source, name, type, span };
}
