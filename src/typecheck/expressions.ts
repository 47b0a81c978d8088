import type { Diagnostic } from '../diagnostics/diagnostic.js';
import type { Span } from '../diagnostics/span.js';
import * as types from '../model/types.js';
import { operationsNamed } from '../stdlib/catalogue.js';
import type { Notation, Operation } from '../stdlib/operation.js';
import type * as ast from '../syntax/ast.js';
import { parseDecimal } from '../values/decimal.js';
import { invalid } from '../values/value.js';
import { binding, conditional, junction, literal, tuple, typeLiteral } from './build.js';
import { checkCall } from './calls.js';
import { declaredAs, expectType, unify } from './coercion.js';
import { checkIterator } from './iterators.js';
import { checkName } from './names.js';
import { applyOperation, type Operands } from './operations.js';
import { FAILED, failed, type Globals, hasFailed, reportRepeats, Scope } from './scope.js';
import type { Expression } from './tree.js';
import { resolveType } from './type-names.js';

type Syntax<Kind> = Extract<ast.Expression, { kind: Kind }>;

export const globalScope = (globals: Globals, diagnostics: Diagnostic[]): Scope =>
  new Scope(globals, diagnostics, checkExpression);

export const checkAs = (node: ast.Expression, type: types.Type, role: string, scope: Scope): Expression =>
  expectType(scope.check(node), type, role, scope);

function checkNumber({ text, span }: Syntax<'number'>, scope: Scope): Expression {
  if (!/e/i.test(text))
    return literal(parseDecimal(text) ?? invalid, text.includes('.') ? types.DECIMAL : types.INTEGER, span);
  if (Number.isFinite(Number(text))) return literal(Number(text), types.REAL, span);
  return scope.error(span, 'this is too large for a Real', 'the largest is about 1.8e308');
}

function checkCollection(node: Syntax<'collection'>, scope: Scope): Expression {
  const { collection, span } = node;
  if (collection === 'Collection')
    return scope.error(span, 'a literal needs a kind of collection', 'write Set, Bag, Sequence or OrderedSet');
  const declared = node.element && resolveType(node.element, scope);
  const bound = (end: ast.Expression) => checkAs(end, types.INTEGER, 'the end of a range', scope);
  const element = (item: ast.Expression) =>
    declared ? checkAs(item, declared, 'an element', scope) : scope.check(item);
  const checked = node.items.map(({ first, last }) =>
    last ? { first: bound(first), last: bound(last) } : { first: element(first) },
  );
  if (declared === FAILED || checked.some(({ first, last = first }) => hasFailed(first) || hasFailed(last)))
    return failed(span);
  const { nodes, type } = unify(checked.map(({ first }) => first));
  const items = checked.map((item, index) => (item.last ? item : { first: nodes[index] ?? item.first }));
  const elementType = declared
    ? declaredAs(declared, type)
    : checked.some(({ last }) => last) && types.isBottom(type)
      ? types.INTEGER
      : type;
  return { kind: 'collection', collection, items, type: types.collectionOf(collection, elementType), span };
}

function checkBinding({ name, type, value }: ast.Binding, scope: Scope): { value: Expression; type: types.Type } {
  if (!type) {
    const checked = scope.check(value);
    return { value: checked, type: checked.type };
  }
  const declared = resolveType(type, scope);
  const checked = checkAs(value, declared, `'${name.text}'`, scope);
  return { value: checked, type: declaredAs(declared, checked.type) };
}

function checkTuple({ parts, span }: Syntax<'tuple'>, scope: Scope): Expression {
  reportRepeats(parts, scope);
  const checked = parts.map((part) => ({ name: part.name.text, ...checkBinding(part, scope) }));
  if (checked.some((part) => hasFailed(part) || hasFailed(part.value))) return failed(span);
  const type = { kind: 'tuple', parts: new Map(checked.map(({ name, type }) => [name, type])) } as const;
  return {
    ...tuple(
      checked.map(({ name, value }) => [name, value]),
      span,
    ),
    type,
  };
}

function checkLet(
  [first, ...rest]: readonly ast.Binding[],
  body: ast.Expression,
  span: Span,
  scope: Scope,
): Expression {
  if (!first) return scope.check(body);
  const { value, type } = checkBinding(first, scope);
  const variable = { name: first.name.text, type };
  return binding(variable, value, checkLet(rest, body, span, scope.withVariables([variable])), span);
}

function checkIf(node: Syntax<'if'>, scope: Scope): Expression {
  const condition = checkAs(node.condition, types.BOOLEAN, 'the condition', scope);
  const branches = [scope.check(node.whenTrue), scope.check(node.whenFalse)];
  const [whenTrue, whenFalse] = unify(branches).nodes;
  return whenTrue && whenFalse && !branches.some(hasFailed)
    ? conditional(condition, whenTrue, whenFalse, node.span)
    : failed(node.span);
}

function checkOperator(
  name: string,
  notation: Notation,
  operands: Operands,
  place: { name: Span; whole: Span },
  scope: Scope,
) {
  return applyOperation(operationsNamed(name, notation) as [Operation], operands, place, scope);
}

function checkExpression(node: ast.Expression, scope: Scope): Expression {
  const { span } = node;
  switch (node.kind) {
    case 'null':
      return literal(null, types.OCL_VOID, span);
    case 'invalid':
      return literal(invalid, types.OCL_INVALID, span);
    case 'unlimited':
      return literal(Infinity, types.UNLIMITED_NATURAL, span);
    case 'boolean':
      return literal(node.value, types.BOOLEAN, span);
    case 'string':
      return literal(node.value, types.STRING, span);
    case 'number':
      return checkNumber(node, scope);
    case 'collection':
      return checkCollection(node, scope);
    case 'tuple':
      return checkTuple(node, scope);
    case 'type': {
      const type = resolveType(node.type, scope);
      return type === FAILED ? failed(span) : typeLiteral(type, span);
    }
    case 'name':
      return checkName(node, scope);
    case 'call':
      return checkCall(node, scope);
    case 'iterator':
      return checkIterator(node, scope);
    case 'unary': {
      const name = { ...span, end: span.start + node.operator.length };
      return checkOperator(node.operator, 'prefix', [scope.check(node.operand)], { name, whole: span }, scope);
    }
    case 'binary': {
      const operands = [scope.check(node.left), scope.check(node.right)] as const;
      return checkOperator(node.operator, 'infix', operands, { name: node.operatorSpan, whole: span }, scope);
    }
    case 'junction': {
      const operands = node.operands.map((operand) =>
        checkAs(operand, types.BOOLEAN, `each side of '${node.operator}'`, scope),
      );
      return junction(node.operator, operands, span);
    }
    case 'if':
      return checkIf(node, scope);
    case 'let':
      return checkLet(node.bindings, node.body, span, scope);
    case 'message':
      return scope.error(
        span,
        `'${node.operator}' asks which messages a call sent, and nothing records those`,
        'state the effect on the objects instead',
      );
  }
}
