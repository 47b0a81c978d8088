import { COLLECTION_WORDS, isOneOf, PRECEDENCE, precedenceOf, TUPLE_WORDS } from '../../grammar/words.js';
import type { Binding, Declaration, Expression, Name, Navigation, Path, TypeExpression } from './ast.js';
import { quoteName, quoteString } from './quote.js';

const LOOSEST = 0;
const PREFIX = PRECEDENCE.length;
const POSTFIX = PREFIX + 1;

export const printName = ({ text }: Name): string => quoteName(text);

export const printPath = ({ qualifiers, name }: Path): string => [...qualifiers, name].map(printName).join('::');

/** Escapes a lone name that would be read as one of some keywords. */
const printPathAvoiding = (keywords: readonly string[], path: Path): string =>
  path.qualifiers.length === 0 && isOneOf(keywords, path.name.text)
    ? `_${quoteString(path.name.text)}`
    : printPath(path);

const TYPE_WORDS = [...COLLECTION_WORDS, ...TUPLE_WORDS];

export function printType(type: TypeExpression, alsoAvoiding: readonly string[] = []): string {
  switch (type.kind) {
    case 'collection':
      return type.element ? `${type.collection}(${printType(type.element)})` : type.collection;
    case 'tuple':
      return `Tuple${printParameters(type.parts)}`;
    case 'named': {
      const digits = [type.precision, type.scale].filter((count) => count !== undefined);
      const path = printPathAvoiding([...TYPE_WORDS, ...alsoAvoiding], type.path);
      return digits.length > 0 ? `${path}(${digits.join(',')})` : path;
    }
  }
}

const printDeclaration = ({ name, type }: Declaration): string =>
  type ? `${printName(name)} : ${printType(type)}` : printName(name);

export const printParameters = (parameters: readonly Declaration[]): string =>
  `(${parameters.map(printDeclaration).join(', ')})`;

const printBinding = (binding: Binding): string => `${printDeclaration(binding)} = ${printExpression(binding.value)}`;

export const printList = (expressions: readonly Expression[]): string => expressions.map(printExpression).join(', ');

function tightnessOf(node: Expression): number {
  if (node.kind === 'binary' || node.kind === 'junction') return precedenceOf(node.operator);
  return node.kind === 'unary' ? PREFIX : POSTFIX;
}

/** `isLast` says that no operator follows, which a `let` would swallow. */
function operand(node: Expression, tightness: number, isLast: boolean): string {
  const enclosed = node.kind === 'let' ? !isLast : tightnessOf(node) < tightness;
  return enclosed ? `(${bare(node, true)})` : bare(node, isLast);
}

function callee(via: Navigation | undefined, path: Path, isCall: boolean): string {
  if (!via) return isCall ? printPathAvoiding(TYPE_WORDS, path) : printPath(path);
  return `${operand(via.source, POSTFIX, false)}${via.safe ? '?' : ''}${via.arrow ? '->' : '.'}${printPath(path)}`;
}

function bare(node: Expression, isLast: boolean): string {
  switch (node.kind) {
    case 'null':
    case 'invalid':
      return node.kind;
    case 'unlimited':
      return '*';
    case 'boolean':
      return String(node.value);
    case 'number':
      return node.text;
    case 'string':
      return quoteString(node.value);
    case 'type':
      return printType(node.type);
    case 'collection': {
      const items = node.items.map(({ first, last }) =>
        last ? `${printExpression(first)}..${printExpression(last)}` : printExpression(first),
      );
      return `${printType(node)}{${items.join(', ')}}`;
    }
    case 'tuple':
      return `Tuple{${node.parts.map(printBinding).join(', ')}}`;
    case 'name':
      return `${callee(node.via, node.path, false)}${node.keys ? `[${printList(node.keys)}]` : ''}${node.atPre ? '@pre' : ''}`;
    case 'call':
      return `${callee(node.via, node.path, true)}${node.atPre ? '@pre' : ''}(${printList(node.arguments)})`;
    case 'iterator': {
      const path = { qualifiers: [], name: node.name, span: node.name.span };
      const variables = [
        node.variables.map(printDeclaration).join(', '),
        node.accumulator && printBinding(node.accumulator),
      ];
      return `${callee(node.via, path, true)}(${variables.filter(Boolean).join('; ')} | ${printExpression(node.body)})`;
    }
    case 'message': {
      const values = node.arguments.map((argument) => (argument ? printExpression(argument) : '?'));
      return `${operand(node.target, POSTFIX, false)}${node.operator}${printName(node.name)}(${values.join(', ')})`;
    }
    case 'unary': {
      const text = operand(node.operand, PREFIX, isLast);
      // Two minus signs together would start a comment.
      return node.operator === '-' && !text.startsWith('-') ? `-${text}` : `${node.operator} ${text}`;
    }
    case 'binary': {
      const tightness = tightnessOf(node);
      return `${operand(node.left, tightness, false)} ${node.operator} ${operand(node.right, tightness + 1, isLast)}`;
    }
    case 'junction':
      return node.operands
        .map((term, index) => operand(term, tightnessOf(node) + 1, isLast && index === node.operands.length - 1))
        .join(` ${node.operator} `);
    case 'if':
      return `if ${printExpression(node.condition)} then ${printExpression(node.whenTrue)} else ${printExpression(node.whenFalse)} endif`;
    case 'let':
      return `let ${node.bindings.map(printBinding).join(', ')} in ${printExpression(node.body)}`;
  }
}

/** One line that parses back to the same tree, with no more parentheses than that takes. */
export const printExpression = (expression: Expression): string => operand(expression, LOOSEST, true);
