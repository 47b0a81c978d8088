import { suggest } from '../diagnostics/suggest.js';
import { commonType, conforms } from '../model/conformance.js';
import { collectionOf, innermostOf, isNumber, OCL_VOID, type Type, typeName } from '../model/types.js';
import { widen } from '../stdlib/internal.js';
import { Day, Instant } from '../values/dates.js';
import { widened } from '../values/runtime-type.js';
import { invalid } from '../values/value.js';
import { call, literal, typeLiteral } from './build.js';
import { hasFailed, type Scope } from './scope.js';
import type { Expression } from './tree.js';
import { mapChildren } from './walk.js';

/** `type`, with a Real wherever it has an exact number and `other` has a Real. The same object if there is none. */
function meetingReals(type: Type, other: Type): Type {
  if (isNumber(type))
    return type.kind !== 'Real' && innermostOf(other).kind === 'Real' ? { kind: 'Real', mixed: true } : type;
  if (type.kind === 'collection') {
    const element = meetingReals(type.element, other);
    return element === type.element ? type : collectionOf(type.collection, element);
  }
  const otherTuple = innermostOf(other);
  if (type.kind !== 'tuple' || otherTuple.kind !== 'tuple') return type;
  const parts = [...type.parts].map(
    ([name, part]) => [name, meetingReals(part, otherTuple.parts.get(name) ?? OCL_VOID)] as const,
  );
  return parts.every(([name, part]) => part === type.parts.get(name)) ? type : { kind: 'tuple', parts: new Map(parts) };
}

function asReal(node: Expression, other: Type): Expression {
  const type = meetingReals(node.type, other);
  if (type === node.type) return node;
  if (node.kind === 'literal' && node.value !== invalid) return literal(widened(node.value, type), type, node.span);
  return call(widen, [node, typeLiteral(type, node.span)]);
}

function parseLiteral(text: string, node: Expression, wanted: Type, scope: Scope): Expression {
  if (wanted.kind === 'enum') {
    const { name, literals } = wanted.enumeration;
    if (literals.includes(text)) return literal(text, wanted, node.span);
    return scope.error(node.span, `'${text}' is not a value of ${name}`, suggest(text, literals));
  }
  const value = wanted.kind === 'Date' ? Day.parse(text) : Instant.parse(text);
  if (value) return literal(value, wanted, node.span);
  const form = wanted.kind === 'Date' ? "'2024-03-01'" : "'2024-03-01T12:00:00Z'";
  return scope.error(node.span, `'${text}' is not a ${wanted.kind}`, `write it like ${form}`);
}

/** A string literal that meets a date or an enum value is one, also inside a collection literal. */
function asNamedValue(node: Expression, wanted: Type, scope: Scope): Expression {
  if (!['Date', 'DateTime', 'enum'].includes(wanted.kind) || innermostOf(node.type).kind !== 'String') return node;
  if (node.kind === 'literal' && typeof node.value === 'string') return parseLiteral(node.value, node, wanted, scope);
  if (node.kind !== 'collection' || !node.items.every(({ first }) => first.kind === 'literal')) return node;
  return {
    ...mapChildren(node, (item) => asNamedValue(item, wanted, scope)),
    type: collectionOf(node.collection, wanted),
  };
}

/** What the expression becomes when it is compared with, or stands in for, a value of the other type. */
export const meeting = (node: Expression, other: Type, scope: Scope): Expression =>
  asReal(asNamedValue(node, innermostOf(other), scope), other);

/** Brings alternatives, such as the branches of an `if`, to their common type. */
export function unify(nodes: readonly Expression[]): { nodes: Expression[]; type: Type } {
  const type = nodes.map((node) => node.type).reduce(commonType, nodes[0]?.type ?? OCL_VOID);
  return { nodes: nodes.map((node) => asReal(node, type)), type };
}

/** The expression as a value of the expected type, or an error that names `role`. */
export function expectType(node: Expression, expected: Type, role: string, scope: Scope): Expression {
  if (hasFailed({ type: expected })) return node;
  const converted = meeting(node, expected, scope);
  if (conforms(converted.type, expected)) return converted;
  return scope.error(
    node.span,
    `${role} must be ${typeName(expected)}, but this is ${typeName(node.type)}`,
    conversionHint(node.type, expected),
  );
}

function conversionHint(actual: Type, expected: Type): string | undefined {
  if (actual.kind === 'collection' && expected.kind === 'collection') {
    return conforms(actual.element, expected.element) ? `add ->as${expected.collection}()` : undefined;
  }
  if (actual.kind === 'collection' && expected.kind === 'Boolean') {
    return 'ask about the collection with ->forAll(…), ->exists(…) or ->notEmpty()';
  }
  if (expected.kind === 'String') return 'add .toString()';
  if (actual.kind === 'Real' && isNumber(expected))
    return 'a division or a Real operand gives a Real: declare Real, or use div() or round()';
  return expected.kind === 'Boolean' ? 'compare it with something, using =, <> or <' : undefined;
}

/** The type of a variable that is declared as one type and given a value of another, which conforms to it. */
export function declaredAs(declared: Type, actual: Type): Type {
  if (declared.kind === 'collection' && actual.kind === 'collection') {
    return collectionOf(declared.collection, declaredAs(declared.element, actual.element));
  }
  return isNumber(declared) && isNumber(actual) ? commonType(declared, actual) : declared;
}
