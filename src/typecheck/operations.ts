import { type Span, textOf } from '../diagnostics/span.js';
import { overlap } from '../model/conformance.js';
import { elementOf, innermostOf, isBottom, type Type, typeName } from '../model/types.js';
import { differs, equals } from '../stdlib/comparisons.js';
import { date, dateTime } from '../stdlib/dates.js';
import type { Operation } from '../stdlib/operation.js';
import { call, literal } from './build.js';
import { meeting } from './coercion.js';
import { failed, hasFailed, type Scope } from './scope.js';
import type { Expression } from './tree.js';

export type Operands = readonly [Expression, ...Expression[]];

/** Each operand as it is when it meets the others: a number may become a Real, and a string literal a date. */
function converted(operation: Operation, operands: Operands, scope: Scope): Operands {
  const meets = (index: number) => !operation.operands[index]?.staysWhole;
  const convert = (operand: Expression, index: number) =>
    operands.reduce(
      (node, other, at) => (at !== index && meets(index) ? meeting(node, other.type, scope) : node),
      operand,
    );
  const [first, ...rest] = operands;
  const takesText = operation.operands.every(({ label }) => label === 'String');
  return takesText ? operands : [convert(first, 0), ...rest.map((operand, index) => convert(operand, index + 1))];
}

function fits(operation: Operation, operands: Operands): boolean {
  const [first, second = first] = operands;
  return (
    operands.every(({ type }, index) => operation.operands[index]?.accepts(type)) &&
    !operation.mismatch?.(first.type, second.type)
  );
}

function hintFor(operation: Operation, operands: Operands): string | undefined {
  const kinds = operands.map(({ type }) => type.kind);
  const [source] = operands;
  if (kinds.includes('Date') && kinds.includes('DateTime')) return 'convert one with .toDate() or .toDateTime()';
  if (operation.notation === 'infix' || operation.notation === 'prefix') {
    const many = operands.find(({ type }) => type.kind === 'collection');
    if (many?.kind === 'iterator' && many.body.kind === 'call' && many.body.operation.name === 'size') {
      return "'.' applies size() to each element; ->size() counts them";
    }
    if (many) return `${textOf(many.span)} has many values: reduce them with ->forAll(…), ->sum() or ->size()`;
    if (operation.name === 'not') return "'not' binds tightly, so put a comparison in parentheses: not (a > b)";
    if (kinds.includes('Date') || kinds.includes('DateTime')) return 'dates have plusDays(n) and daysUntil(d)';
    if (kinds.includes('enum'))
      return 'enum values can be compared with = and <>, or turned into text with .toString()';
    if (kinds.includes('Boolean') && /[<>]/.test(operation.name)) return 'write a < b and b < c, not a < b < c';
    return kinds.includes('String') ? 'convert with .toString(), .toInteger() or .toReal()' : undefined;
  }
  if (operation.operands[0]?.label.startsWith('Ordered') && !operation.operands[0].accepts(source.type)) {
    return 'give it an order first, with ->sortedBy(…) or ->asSequence()';
  }
  const [first, ...rest] = operation.operands.map(({ label }) => label);
  return `it is ${first}${operation.notation === 'arrow' ? '->' : '.'}${operation.name}(${rest.join(', ')})`;
}

function comparedTypes({ compares }: Operation, [left, right = left]: Operands): [Type, Type] | undefined {
  if (compares === 'operands') return [left.type, right.type];
  return compares && [elementOf(left.type), compares === 'elements' ? elementOf(right.type) : right.type];
}

/** False when the comparison is refused. */
function reviewComparison(operation: Operation, operands: Operands, span: Span, scope: Scope): boolean {
  const [left, right] = comparedTypes(operation, operands) ?? [];
  if (!left || !right || isBottom(left) || isBottom(right)) return true;
  if (overlap(left, right)) {
    if ((operation === equals || operation === differs) && left.kind === 'Real' && right.kind === 'Real') {
      scope.warn(
        span,
        `'${operation.name}' between Reals depends on rounding`,
        'compare (a - b).abs() with a tolerance, or use Decimal',
      );
    }
    return true;
  }
  const kinds = [innermostOf(left).kind, innermostOf(right).kind].sort().join();
  const pair = `${typeName(left)} and ${typeName(right)}`;
  if (kinds === 'Date,DateTime' || (kinds === 'enum,enum' && !overlap(innermostOf(left), innermostOf(right)))) {
    const hint =
      kinds === 'enum,enum' ? 'compare their names with .toString()' : 'convert one with .toDate() or .toDateTime()';
    scope.error(span, `${pair} can't be compared`, hint);
    return false;
  }
  const hint =
    left.kind === 'collection' && right.kind === 'collection' ? 'convert one, for example with ->asSet()' : undefined;
  scope.warn(span, `${pair} have no value in common, so they are never equal`, hint);
  return true;
}

function finish(operation: Operation, operands: Operands, span: Span, scope: Scope): Expression {
  const last = operands.at(-1);
  if (last?.kind === 'literal' && typeof last.value === 'string') {
    const fault = operation.faultInLiteral?.(last.value);
    if (fault) return scope.error(last.span, fault);
    if (operation === date || operation === dateTime) {
      return literal(operation.evaluateFor([last.type])(last.value), call(operation, operands).type, span);
    }
  }
  return reviewComparison(operation, operands, span, scope) ? call(operation, operands, span) : failed(span);
}

/** The first of the operations of one name that fits the operands. `place` is where that name stands. */
export function applyOperation(
  candidates: readonly [Operation, ...Operation[]],
  operands: Operands,
  place: { readonly name: Span; readonly whole: Span },
  scope: Scope,
): Expression {
  if (operands.some(hasFailed)) return failed(place.whole);
  const ofArity = candidates.filter((operation) => operation.operands.length === operands.length);
  for (const operation of ofArity) {
    const met = converted(operation, operands, scope);
    if (met.some(hasFailed)) return failed(place.whole);
    if (fits(operation, met)) return finish(operation, met, place.whole, scope);
  }
  const likeliest = ofArity.find((operation) => operation.operands[0]?.accepts(operands[0].type)) ?? ofArity[0];
  const name = textOf(place.name);
  if (!likeliest) {
    const isFunction = candidates[0].notation === 'function';
    const wanted = candidates[0].operands.length - (isFunction ? 0 : 1);
    const message = `'${name}' takes ${wanted} argument${wanted === 1 ? '' : 's'}, not ${operands.length - (isFunction ? 0 : 1)}`;
    return scope.error(place.name, message, isFunction ? undefined : hintFor(candidates[0], operands));
  }
  const types = operands.map(({ type }) => typeName(type)).join(' and ');
  const wanted = likeliest.operands[0]?.label === 'Boolean' ? ': it needs Boolean' : '';
  return scope.error(place.name, `'${name}' does not apply to ${types}${wanted}`, hintFor(likeliest, operands));
}
