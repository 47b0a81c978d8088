import { type Js, js } from '../../code/javascript.js';
import type { Type } from '../../model/types.js';
import { minus, plus, times } from '../../stdlib/numbers.js';
import type { Operation } from '../../stdlib/operation.js';
import { add, DISTINCT_IN_A_DOUBLE } from '../../values/decimal.js';
import type { Exit, Operand, Writer } from './writer.js';

type Units = NonNullable<Operand['units']>;

/** Money mostly fits this, and what does not takes the exact path. */
const GUESSED_SCALE = 4;
export const LARGEST_SCALE = 6;
const LARGEST_PRODUCT_SCALE = 12;

const isShort = (units: Js) => js`Math.abs(${units}) < ${DISTINCT_IN_A_DOUBLE}`;

/** Rounds without the branch that `Math.round` compiles to, which prices make unpredictable. */
export const nearestUnits = (value: Js, scale: number): Js => js`Math.floor(${value} * ${10 ** scale} + 0.5)`;

function unitsOf(operand: Operand, writer: Writer): Units {
  const { code, type, units } = operand;
  if (units) return units;
  const scale = type.kind === 'Decimal' ? Math.min(type.scale ?? GUESSED_SCALE, LARGEST_SCALE) : 0;
  const name = writer.script.let(
    js`typeof ${code} === 'number' ? ${scale === 0 ? code : nearestUnits(code, scale)} : NaN`,
  );
  const isWhole =
    type.kind === 'Integer'
      ? js`true`
      : scale === 0
        ? js`Number.isInteger(${name})`
        : js`${name} / ${10 ** scale} === ${code}`;
  writer.add(js`if (!(${isWhole} && ${isShort(name)})) ${name} = NaN;`);
  return { code: name, scale };
}

export const OPERATORS = new Map([
  [plus, js`+`],
  [minus, js`-`],
  [times, js`*`],
]);

function finite(code: Js, type: Type, exit: Exit, writer: Writer): Operand {
  const result = writer.value(js`${code} + 0`, type);
  writer.add(js`if (!Number.isFinite(${result.code})) ${exit}`);
  return result;
}

/** Computes in doubles wherever they are exact, with decimals as whole numbers of their smallest unit. */
export function arithmetic(
  operation: Operation,
  left: Operand,
  right: Operand,
  type: Type,
  exit: Exit,
  writer: Writer,
): Operand {
  const operator = OPERATORS.get(operation) ?? js``;
  if (type.kind === 'Real') return finite(js`${left.code} ${operator} ${right.code}`, type, exit, writer);
  const exactly = (result: Js) => {
    if (writer.attempting) return writer.attempting.giveUp;
    const value = js`${writer.constant(operation.evaluateFor([type, type]))}(${left.code}, ${right.code})`;
    return js`{ ${result} = ${value}; if (${result} === ${writer.invalid}) ${exit} }`;
  };
  if (type.kind === 'Integer') {
    const result = writer.value(
      js`typeof ${left.code} === 'number' && typeof ${right.code} === 'number' ? ${left.code} ${operator} ${right.code} : NaN`,
      type,
    );
    writer.add(js`if (!Number.isSafeInteger(${result.code})) ${exactly(result.code)}`);
    return result;
  }
  const [a, b] = [unitsOf(left, writer), unitsOf(right, writer)];
  const isProduct = operation === times;
  const scale = isProduct ? a.scale + b.scale : Math.max(a.scale, b.scale);
  const aligned = (units: Units) =>
    isProduct || units.scale === scale ? units.code : js`${units.code} * ${10 ** (scale - units.scale)}`;
  const units = writer.script.let(
    scale > LARGEST_PRODUCT_SCALE ? js`NaN` : js`${aligned(a)} ${operator} ${aligned(b)}`,
  );
  const result = writer.value(js`${units} / ${10 ** scale}`, type);
  writer.add(js`if (!(${isShort(units)})) { ${units} = NaN; ${exactly(result.code)} }`);
  return scale > LARGEST_PRODUCT_SCALE ? result : { ...result, units: { code: units, scale } };
}

/** Adds up the numbers that `feed` gives. */
export function sumOf(
  feed: (take: (element: Operand) => void) => void,
  type: Type,
  exit: Exit,
  writer: Writer,
): Operand {
  const total = writer.value(js`0`, type);
  if (type.kind !== 'Decimal') {
    feed((element) => writer.add(js`${total.code} = ${arithmetic(plus, total, element, type, exit, writer).code};`));
    return total;
  }
  const sum = writer.script.let(js`0`);
  let scale = 0;
  feed((element) => {
    const units = unitsOf(element, writer);
    scale = units.scale;
    const next = writer.script.let(js`${sum} + ${units.code}`);
    writer.add(js`if (${isShort(next)}) ${sum} = ${next};`);
    writer.script.block(js`else`, () =>
      writer.rarely(() => {
        writer.add(js`if (${element.code} === Infinity) ${exit}`);
        writer.add(js`${total.code} = ${writer.constant(add)}(${total.code}, ${element.code});`);
      }),
    );
  });
  const fast = js`${sum} / ${10 ** scale}`;
  if (writer.attempting) return { ...writer.value(fast, type), units: { code: sum, scale } };
  return writer.value(js`${total.code} === 0 ? ${fast} : ${writer.constant(add)}(${total.code}, ${fast})`, type);
}
