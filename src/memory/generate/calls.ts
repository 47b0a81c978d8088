import { commas, type Js, js } from '../../code/javascript.js';
import { isMetered, limitOf } from '../../diagnostics/limits.js';
import { commonType } from '../../model/conformance.js';
import type { Type } from '../../model/types.js';
import { implies, not } from '../../stdlib/booleans.js';
import { atLeast, atMost, differs, equals, greater, less } from '../../stdlib/comparisons.js';
import { orNull } from '../../stdlib/internal.js';
import { call, junction } from '../../typecheck/build.js';
import type { Expression, Node } from '../../typecheck/tree.js';
import { compareExact } from '../../values/decimal.js';
import { compareText } from '../../values/text.js';
import { admitString, evaluationWithinLimits, SHORT_STRING } from '../costs.js';
import { emitCollectionCall } from './collections.js';
import { needsBoxing } from './forms.js';
import { keyOf } from './keys.js';
import { arithmetic, OPERATORS } from './numbers.js';
import { compareLength, emitMatches } from './text.js';
import type { Exit, Operand, Writer } from './writer.js';

const ORDERINGS = new Map([
  [less, js`<`],
  [atMost, js`<=`],
  [greater, js`>`],
  [atLeast, js`>=`],
]);

function ordering(operator: Js, left: Js, right: Js, type: Type, writer: Writer): Js {
  const through = (compare: unknown) => js`${writer.constant(compare)}(${left}, ${right}) ${operator} 0`;
  if (type.kind === 'String') return through(compareText);
  if (type.kind === 'Date' || type.kind === 'DateTime') return js`${left}.count ${operator} ${right}.count`;
  const directly = js`${left} ${operator} ${right}`;
  return type.kind === 'Decimal'
    ? js`typeof ${left} === 'number' && typeof ${right} === 'number' ? ${directly} : ${through(compareExact)}`
    : directly;
}

function equality(left: Expression, right: Expression, exit: Exit, writer: Writer): Js {
  const [a, b] = [writer.emit(left, exit), writer.emit(right, exit)];
  if ([left, right].some((side) => side.kind === 'literal' && side.value === null)) return js`${a.code} === ${b.code}`;
  const type = commonType(left.type, right.type);
  return js`${keyOf(a, type, writer)} === ${keyOf(b, type, writer)}`;
}

function emitOperator(
  { operation, operands: [left, right], type, span }: Node<'call'>,
  exit: Exit,
  writer: Writer,
): Operand | undefined {
  if (!left) return undefined;
  if (operation === not) {
    const { code, mayBeNull } = writer.emit(left, exit);
    return { ...writer.value(mayBeNull ? js`${code} === null ? null : !${code}` : js`!${code}`, type), mayBeNull };
  }
  if (operation === orNull) {
    const code = writer.script.let(js`null`);
    writer.script.labelled((leave) => writer.add(js`${code} = ${writer.emit(left, leave).code};`));
    return { code, type, mayBeNull: true };
  }
  if (!right) return undefined;
  if (operation === implies) return writer.emit(junction('or', [call(not, [left]), right], span), exit);
  if (operation === equals) return writer.value(equality(left, right, exit, writer), type);
  if (operation === differs) return writer.value(js`!(${equality(left, right, exit, writer)})`, type);
  const comparison = ORDERINGS.get(operation);
  if (!comparison && !OPERATORS.has(operation)) return undefined;
  const byLength = comparison && compareLength(comparison, left, right, exit, writer);
  if (byLength) return writer.value(byLength, type);
  const [a, b] = [writer.defined(left, exit), writer.defined(right, exit)];
  if (!comparison) return arithmetic(operation, a, b, type, exit, writer);
  return writer.value(ordering(comparison, a.code, b.code, commonType(left.type, right.type), writer), type);
}

/** Any operation, by calling its own evaluation. The engine inlines the small ones. */
function emitEvaluation(node: Node<'call'>, exit: Exit, writer: Writer): Operand {
  const { operation, operands, type } = node;
  const values = operands.map((operand, index) => {
    const admits = operation.operands[index]?.admits;
    if (admits !== 'null or invalid')
      return writer.boxed(admits ? writer.emit(operand, exit) : writer.defined(operand, exit));
    const code = writer.capture(operand);
    // What asks only whether a value is there needs no box for it.
    return type.kind === 'Boolean' && needsBoxing(operand.type) ? code : writer.boxed({ code, type: operand.type });
  });
  const isWrapped = isMetered() || type.kind === 'collection';
  const evaluate = isWrapped ? evaluationWithinLimits(node) : operation.evaluateFor(operands.map((each) => each.type));
  const result = writer.checked(writer.unboxed(js`${writer.constant(evaluate)}(${commas(values)})`, type), type, exit);
  if (type.kind === 'String' && !isWrapped) {
    const lengths = values
      .filter((_, index) => operands[index]?.type.kind === 'String')
      .map((each) => js`${each}?.length ?? 0`);
    const admit = js`${writer.constant(admitString)}(${result.code}, Math.max(${commas([js`0`, ...lengths])}));`;
    writer.add(js`if (${result.code}?.length > ${Math.min(SHORT_STRING, limitOf('stringSize'))}) ${admit}`);
  }
  return result;
}

export const emitCall = (node: Node<'call'>, exit: Exit, writer: Writer): Operand =>
  emitOperator(node, exit, writer) ??
  emitCollectionCall(node, exit, writer) ??
  emitMatches(node, exit, writer) ??
  emitEvaluation(node, exit, writer);
