import { type Sql, sql } from '../../code/sql.js';
import { INTEGER, REAL, type Type } from '../../model/types.js';
import { type Exact, formatDecimal } from '../../values/decimal.js';
import { refuse, type Size } from '../dialects/dialect.js';
import type { Target } from './target.js';
import { DEFINED, type Scalar, strictly } from './terms.js';

const isExactType = ({ kind }: Type): boolean => kind === 'Integer' || kind === 'Decimal';

export function numberConstant(
  value: Exact,
  type: Type,
  isBound: boolean,
  { dialect }: Target,
  leastScale = 0,
): Scalar {
  if (value === Infinity) refuse('it has no unlimited number');
  const [whole = '', written = ''] = formatDecimal(value).split('.');
  const fraction = dialect.scalesDecimals ? written.padEnd(leastScale, '0') : written;
  const size = { digits: whole.replace('-', '').length, scale: fraction.length };
  const numeral = dialect.scalesDecimals ? String(BigInt(whole + fraction)) : formatDecimal(value);
  const text =
    type.kind === 'Real' ? dialect.double(String(value), isBound) : dialect.exactNumber(numeral, size, isBound);
  return { kind: 'scalar', type, value: text, size, known: isBound ? undefined : value, ...DEFINED };
}

/** The result of exact arithmetic. */
function computed(
  value: Sql,
  size: Size,
  type: Type,
  operands: readonly Scalar[],
  { dialect }: Target,
  mayFail = false,
): Scalar {
  return { ...strictly(dialect.guarded(value, size), type, operands, { size, mayFail }), unguarded: value };
}

const loosely = ({ value, unguarded }: Scalar) => unguarded ?? value;

/** The same number with so many decimals, which changes its SQL only where decimals are scaled or must be resized. */
function rescaled(number: Scalar, scale: number, target: Target): Scalar {
  const { dialect } = target;
  if (!isExactType(number.type) || number.size.scale >= scale) return number;
  const size = { ...number.size, scale };
  if (dialect.resized) return { ...number, size, value: dialect.resized(number.value, size), unguarded: undefined };
  if (!dialect.scalesDecimals) return { ...number, size };
  if (number.known !== undefined) return numberConstant(number.known as Exact, number.type, false, target, scale);
  const unit = dialect.exactNumber(String(10n ** BigInt(scale - number.size.scale)), size, false);
  const unguarded = sql`(${loosely(number)} * ${unit})`;
  return { ...number, size, unguarded, value: dialect.guarded(unguarded, size) };
}

export const commonSize = (...sizes: Size[]): Size => ({
  digits: Math.max(...sizes.map(({ digits }) => digits)),
  scale: Math.max(...sizes.map(({ scale }) => scale)),
});

/** Two values in the form in which they can be compared or stand for each other. */
export function aligned(left: Scalar, right: Scalar, target: Target): [Scalar, Scalar] {
  if (left.type.kind === 'Real' || right.type.kind === 'Real') return [asReal(left, target), asReal(right, target)];
  const { scale } = commonSize(left.size, right.size);
  return [rescaled(left, scale, target), rescaled(right, scale, target)];
}

export function asReal(number: Scalar, { dialect }: Target): Scalar {
  if (!isExactType(number.type)) return number;
  return {
    ...number,
    type: REAL,
    value: dialect.toDouble(number.value, number.size),
    unguarded: undefined,
    known: undefined,
  };
}

export function realResult(value: Sql, operands: readonly Scalar[], { dialect }: Target, mayFail = false): Scalar {
  const finite = dialect.finite(value);
  const result = strictly(finite, REAL, operands, { mayFail: mayFail || finite !== value });
  // What is not finite stays so under + - and *, so one test at the end will do. DuckDB's would double at each step.
  return dialect.name === 'duckdb' ? { ...result, unguarded: value } : result;
}

const OPERATORS = { '+': sql`+`, '-': sql`-`, '*': sql`*` };

export function arithmetic(
  symbol: keyof typeof OPERATORS,
  left: Scalar,
  right: Scalar,
  type: Type,
  target: Target,
): Scalar {
  const [a, b] = symbol === '*' && type.kind !== 'Real' ? [left, right] : aligned(left, right, target);
  if (type.kind === 'Real')
    return realResult(sql`(${loosely(a)} ${OPERATORS[symbol]} ${loosely(b)})`, [left, right], target);
  const { digits, scale } = commonSize(a.size, b.size);
  const size =
    symbol === '*'
      ? { digits: a.size.digits + b.size.digits, scale: a.size.scale + b.size.scale }
      : { digits: digits + 1, scale };
  // In most databases a decimal is wide enough already, and makes its partner so.
  const ownSize = { digits: size.digits + size.scale - a.size.scale, scale: a.size.scale };
  const widened =
    size.scale > 0
      ? (target.dialect.resized?.(loosely(a), ownSize) ?? loosely(a))
      : target.dialect.widened(loosely(a), size);
  if (size.scale > 0) target.dialect.exactNumber('0', size, false);
  return computed(sql`(${widened} ${OPERATORS[symbol]} ${loosely(b)})`, size, type, [left, right], target);
}

const nonZero = ({ value, known }: Scalar) => (known === undefined || known === 0 ? sql`NULLIF(${value}, 0)` : value);

const mayBeZero = ({ known }: Scalar) => known === undefined || known === 0;

export function quotient(left: Scalar, right: Scalar, target: Target): Scalar {
  const divisor = { ...asReal(right, target), known: right.known };
  return realResult(
    sql`(${asReal(left, target).value} / ${nonZero(divisor)})`,
    [left, right],
    target,
    mayBeZero(right),
  );
}

export function wholeDivision(wanted: 'quotient' | 'remainder', left: Scalar, right: Scalar, target: Target): Scalar {
  const { dialect } = target;
  const [a, b] = [wholeNumber(left, target), wholeNumber(right, target)];
  return computed(
    dialect[wanted](dialect.widened(a.value, a.size), nonZero(b)),
    a.size,
    INTEGER,
    [left, right],
    target,
    mayBeZero(right),
  );
}

/** An Integer that has been scaled along with decimals, without the scale. */
export const wholeNumber = (number: Scalar, target: Target): Scalar =>
  number.size.scale > 0 ? floor(number, target) : number;

export function signed(write: (value: Sql) => Sql, number: Scalar, type: Type, target: Target): Scalar {
  if (type.kind === 'Real') return strictly(write(number.value), type, [number]);
  return computed(
    write(number.size.scale > 0 ? loosely(number) : target.dialect.widened(loosely(number), number.size)),
    number.size,
    type,
    [number],
    target,
  );
}

export function floor(number: Scalar, target: Target): Scalar {
  const { dialect } = target;
  const { value, size, type } = number;
  if (type.kind === 'Real')
    return strictly(dialect.floorOfDouble(value), INTEGER, [number], { size: { digits: 19, scale: 0 } });
  if (size.scale === 0) return strictly(value, INTEGER, [number], { size });
  const unit = 10n ** BigInt(dialect.scalesDecimals ? size.scale : 0);
  const whole = dialect.scalesDecimals
    ? sql`(${value} / ${unit} - (${value} % ${unit} < 0))`
    : sql`FLOOR(${dialect.widened(value, { ...size, digits: size.digits + 1 })})`;
  return strictly(whole, INTEGER, [number], { size: { digits: size.digits + 1, scale: 0 } });
}

export function round(number: Scalar, target: Target): Scalar {
  const { type, value } = number;
  if (type.kind !== 'Real') {
    return floor(
      number.size.scale === 0
        ? number
        : arithmetic('+', number, numberConstant(0.5, { kind: 'Decimal' }, false, target), { kind: 'Decimal' }, target),
      target,
    );
  }
  // Adding a half first would round 0.49999999999999994 up.
  const below = floor(number, target);
  return { ...below, value: sql`(${below.value} + CASE WHEN ${value} - ${below.value} >= 0.5 THEN 1 ELSE 0 END)` };
}
