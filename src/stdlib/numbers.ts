import { INTEGER, REAL, type Type, UNLIMITED_NATURAL } from '../model/types.js';
import * as exact from '../values/decimal.js';
import { type Invalid, invalid } from '../values/value.js';
import { operation, type Result } from './operation.js';
import { conformingTo, integer, number, returns, widest } from './signatures.js';
import { BY_THE_COMPILER } from './translation.js';

type Arithmetic<Operands extends unknown[]> = (...operands: Operands) => exact.Exact | Invalid;
type Pair = [exact.Exact, exact.Exact];

export const finite = (value: number): number | Invalid => (Number.isFinite(value) ? value + 0 : invalid);

/** There is no arithmetic on `*`, which can turn up under any number type, as in `Set{*, 0.5}`. */
const limited =
  <Operands extends exact.Exact[]>(compute: Arithmetic<Operands>): Arithmetic<Operands> =>
  (...operands) =>
    operands.includes(Infinity) ? invalid : compute(...operands);

export const exactOrReal =
  (onExact: Arithmetic<Pair>, onReal: (left: number, right: number) => number) =>
  (...types: Type[]): Arithmetic<Pair> =>
    widest(...types).kind === 'Real'
      ? (left, right) => finite(onReal(exact.toReal(left), exact.toReal(right)))
      : limited(onExact);

const unary = limited<[exact.Exact]>;

const wholeDivision = (
  onNumbers: (left: number, right: number) => number,
  onBigInts: (left: bigint, right: bigint) => bigint,
) =>
  limited<[exact.Whole, exact.Whole]>((left, right) => {
    if (right === 0) return invalid;
    if (typeof left === 'number' && typeof right === 'number') return onNumbers(left, right) + 0;
    return exact.wholeOf(onBigInts(BigInt(left), BigInt(right)));
  });

const arithmetic = {
  notation: 'infix',
  operands: [number, number],
  result: { label: 'Number', of: (left: Type, right: Type) => widest(left, right) },
} as const;

const sameNumber: Result = { label: 'Number', of: (source) => widest(source) };

export const plus = operation({
  ...arithmetic,
  name: '+',
  doc: 'The sum. It is exact at any size unless one side is a Real, as with `-` and `*`.',
  examples: [
    ['0.1 + 0.2', '0.3'],
    ['9007199254740992 + 1', '9007199254740993'],
  ],
  evaluateFor: exactOrReal(exact.add, (left, right) => left + right),
  sql: BY_THE_COMPILER,
});

export const minus = operation({
  ...arithmetic,
  name: '-',
  doc: 'The difference.',
  examples: [['1 - 0.9', '0.1']],
  evaluateFor: exactOrReal(exact.subtract, (left, right) => left - right),
  sql: BY_THE_COMPILER,
});

export const times = operation({
  ...arithmetic,
  name: '*',
  doc: 'The product.',
  examples: [['1.1 * 1.1', '1.21']],
  evaluateFor: exactOrReal(exact.multiply, (left, right) => left * right),
  sql: BY_THE_COMPILER,
});

export const divide = operation({
  ...arithmetic,
  name: '/',
  result: returns(REAL),
  doc: 'The quotient as a Real, or invalid for a division by zero.',
  examples: [
    ['7 / 2', '3.5'],
    ['1 / 0', 'invalid'],
  ],
  evaluate: limited<Pair>((left, right) => finite(exact.toReal(left) / exact.toReal(right))),
  sql: BY_THE_COMPILER,
});

export const negate = operation({
  name: '-',
  notation: 'prefix',
  operands: [number],
  result: sameNumber,
  doc: 'The negative.',
  examples: [['-(1 - 3)', '2']],
  evaluate: unary(exact.negate),
  sql: BY_THE_COMPILER,
});

export const abs = operation({
  name: 'abs',
  notation: 'dot',
  operands: [number],
  result: sameNumber,
  doc: 'The absolute value.',
  examples: [['(-1.5).abs()', '1.5']],
  evaluate: unary((value) => (exact.compareExact(value, 0) < 0 ? exact.negate(value) : value)),
  sql: BY_THE_COMPILER,
});

export const floor = operation({
  name: 'floor',
  notation: 'dot',
  operands: [number],
  result: returns(INTEGER),
  doc: 'The largest Integer that is not greater.',
  examples: [['(-1.5).floor()', '-2']],
  evaluate: unary(exact.floor),
  sql: BY_THE_COMPILER,
});

export const round = operation({
  name: 'round',
  notation: 'dot',
  operands: [number],
  result: returns(INTEGER),
  doc: 'The nearest Integer; of two, the larger.',
  examples: [
    ['2.5.round()', '3'],
    ['(-2.5).round()', '-2'],
  ],
  evaluate: unary(exact.round),
  sql: BY_THE_COMPILER,
});

export const div = operation({
  name: 'div',
  notation: 'dot',
  operands: [integer, integer],
  result: returns(INTEGER),
  doc: 'The quotient, cut towards zero.',
  examples: [
    ['(-7).div(2)', '-3'],
    ['7.div(0)', 'invalid'],
  ],
  evaluate: wholeDivision(
    (left, right) => (left - (left % right)) / right,
    (left, right) => left / right,
  ),
  sql: BY_THE_COMPILER,
});

export const mod = operation({
  name: 'mod',
  notation: 'dot',
  operands: [integer, integer],
  result: returns(INTEGER),
  doc: 'What `div` leaves over. It has the sign of the source.',
  examples: [
    ['(-7).mod(2)', '-1'],
    ['7.mod(0)', 'invalid'],
  ],
  evaluate: wholeDivision(
    (left, right) => left % right,
    (left, right) => left % right,
  ),
  sql: BY_THE_COMPILER,
});

export const limit = operation({
  name: 'toInteger',
  notation: 'dot',
  operands: [conformingTo<exact.Whole>(UNLIMITED_NATURAL)],
  result: returns(INTEGER),
  doc: 'The same number, or invalid for the unlimited value `*`.',
  examples: [
    ['3.toInteger()', '3'],
    ['(*).toInteger()', 'invalid'],
  ],
  evaluate: unary((value) => value),
  sql: BY_THE_COMPILER,
});
