import { is, NumberLiteral, StringLiteral, spellingOf } from '../../grammar/tokens.js';
import { type InfixOperator, precedenceOf } from '../../grammar/words.js';
import { fail } from '../diagnostics/error.js';
import { type Span, spanning } from '../diagnostics/span.js';
import type { Binding, Expression, Navigation } from './ast.js';
import { buildCollectionType, buildDeclaration, buildName, buildPath, buildTupleType } from './build-type.js';
import type { Branch, Leaf } from './cst.js';
import { checkNesting } from './nesting.js';
import { unquote } from './quote.js';

/** Throws an `OclError` for what the grammar lets through but the language doesn't. */
export function buildExpression(branch: Branch): Expression {
  const built = expression(branch);
  checkNesting(built);
  return built;
}

/** An expression, and its extent with any parentheses around it. */
interface Term {
  readonly node: Expression;
  readonly extent: Span;
}

function expression(branch: Branch): Expression {
  const operands = branch.branches('operand');
  const operators = branch.leaves('InfixOperator');
  let position = 0;

  const nextOperator = () => {
    const leaf = operators[position];
    return leaf && (spellingOf(leaf.token) as InfixOperator);
  };

  function climb(loosest: number): Term {
    const first = operands[position] as Branch;
    let left: Term = { node: operand(first), extent: first.span };
    for (let operator = nextOperator(); operator && precedenceOf(operator) >= loosest; operator = nextOperator()) {
      left = operator === 'and' || operator === 'or' ? junction(operator, left) : binary(operator, left);
    }
    return left;
  }

  function rightOf(operator: InfixOperator): Term {
    position++;
    return climb(precedenceOf(operator) + 1);
  }

  function junction(operator: 'and' | 'or', first: Term): Term {
    const nodes = [first.node];
    let last = first;
    while (nextOperator() === operator) {
      last = rightOf(operator);
      nodes.push(last.node);
    }
    const span = spanning(first.extent, last.extent);
    return { node: { kind: 'junction', operator, operands: nodes, span }, extent: span };
  }

  function binary(operator: Exclude<InfixOperator, 'and' | 'or'>, left: Term): Term {
    const operatorSpan = (operators[position] as Leaf).span;
    const right = rightOf(operator);
    const span = spanning(left.extent, right.extent);
    return { node: { kind: 'binary', operator, operatorSpan, left: left.node, right: right.node, span }, extent: span };
  }

  return climb(0).node;
}

function operand(branch: Branch): Expression {
  const start = branch.branch('primary');
  let node = primary(start);
  for (const [index, step] of branch.branches('step').entries()) {
    const { token, span: operatorSpan } = branch.leaf('stepOperator', index);
    const span = spanning(start.span, step.span);
    node =
      step.rule === 'message'
        ? message(step, span, node, is(token, '^') ? '^' : '^^')
        : feature(step, span, {
            source: node,
            arrow: is(token, '->', '?->'),
            safe: is(token, '?.', '?->'),
            operatorSpan,
          });
  }
  for (const { token, span } of branch.leaves('PrefixOperator').reverse()) {
    node = { kind: 'unary', operator: is(token, '-') ? '-' : 'not', operand: node, span: spanning(span, branch.span) };
  }
  return node;
}

function primary(branch: Branch): Expression {
  const { span } = branch;
  const part = (label: string) => expression(branch.branch(label));
  switch (branch.rule) {
    case 'feature':
      return feature(branch, span);
    case 'literal':
      return literal(branch);
    case 'collection':
      return collection(branch);
    case 'tuple':
      return { kind: 'tuple', parts: branch.branches('binding').map(binding), span };
    case 'tupleType':
      return { kind: 'type', type: buildTupleType(branch), span };
    case 'conditional':
      return {
        kind: 'if',
        condition: part('condition'),
        whenTrue: part('whenTrue'),
        whenFalse: part('whenFalse'),
        span,
      };
    case 'letExpression':
      return { kind: 'let', bindings: branch.branches('binding').map(binding), body: part('expression'), span };
    default:
      return part('expression');
  }
}

function literal(branch: Branch): Expression {
  const { span } = branch;
  const { token } = branch.leaf('value');
  if (is(token, NumberLiteral)) return { kind: 'number', text: token.image.replace(/^\./, '0.'), span };
  if (is(token, StringLiteral)) {
    const parts = branch.leaves('value').map((part) => unquote(part.token.image));
    return { kind: 'string', value: parts.join(''), span };
  }
  if (is(token, 'true', 'false')) return { kind: 'boolean', value: is(token, 'true'), span };
  if (is(token, '*')) return { kind: 'unlimited', span };
  return { kind: is(token, 'null') ? 'null' : 'invalid', span };
}

function collection(branch: Branch): Expression {
  const type = buildCollectionType(branch.branch('collectionType'));
  if (!branch.has("'{'")) return { kind: 'type', type, span: branch.span };
  const items = branch
    .branches('item')
    .map((item) => ({ first: expression(item.branch('first')), last: item.optional('last', expression) }));
  return { ...type, items, span: branch.span };
}

const binding = (branch: Branch): Binding => ({
  ...buildDeclaration(branch.branch('declaration')),
  value: expression(branch.branch('expression')),
  span: branch.span,
});

function feature(branch: Branch, span: Span, via?: Navigation): Expression {
  const path = buildPath(branch.branch('path'));
  const atPre = branch.has("'@pre'");
  if (!branch.has("'('")) {
    const keys = branch.optional('keys', (list) => list.branches('expression').map(expression));
    return { kind: 'name', via, path, keys, atPre, span };
  }
  if (branch.has('keys'))
    fail("an operation takes no '[…]'", 'pass the values as arguments', branch.branch('keys').span);
  if (!branch.has('iteration')) {
    return { kind: 'call', via, path, arguments: branch.branches('expression').map(expression), atPre, span };
  }
  if (atPre)
    fail("'@pre' can't mark an iterator", 'put it after the property: books@pre->…', branch.leaf("'@pre'").span);
  const iteration = branch.branch('iteration');
  return {
    kind: 'iterator',
    via,
    name: path.name,
    variables: iteration.branches('declaration').map(buildDeclaration),
    accumulator: iteration.optional('binding', binding),
    body: expression(iteration.branch('expression')),
    span,
  };
}

const message = (branch: Branch, span: Span, target: Expression, operator: '^' | '^^'): Expression => ({
  kind: 'message',
  operator,
  target,
  name: buildName(branch.leaf('Name')),
  arguments: branch.branches('messageArgument').map((argument) => argument.optional('expression', expression)),
  span,
});
