import type { Choices } from './choices.js';
import { allows, allowsAll, type Options } from './options.js';

export type Scalar = boolean | number | bigint | string;

export const STATUSES = ['DRAFT', 'SENT', 'ARCHIVED'];

/** Values as data holds them. Neighbours are easily confused with each other, and a column takes a run of them. */
const POOLS: Record<string, readonly Scalar[]> = {
  Integer: [0, 1, 2, 3, -1, -2, 7, 10, 2147483647, -2147483648],
  String: [
    ...['a', 'A', 'a ', 'á', 'b', 'ab', '', ' ', 'É', 'é', 'e\u0301', 'ß', 'ss', '～', '😀', '😁', 'a😀'],
    ...['%', '_', 'a%', '\\', "'", "%_\\'", '1', '01', '-2', '1.5', 'true', 'null', 'a\nb'],
  ],
  Boolean: [false, true],
  Decimal: [0.1, 0.2, 0.3, 0, 1, 1.15, 0.99, 2.5, -2.5, -0.1, 100],
  // Exact in binary, so that their sum does not depend on the order of adding.
  Real: [0.5, 1, 0, -0.5, 0.25, 2.5, -2.5, 3, 1024.125],
  Date: ['2024-02-28', '2024-02-29', '2024-03-01', '2023-12-31', '2024-01-01', '1969-12-31', '2000-02-29'],
  DateTime: [
    ...['2024-02-29T23:30:00Z', '2024-03-01T01:30:00+02:00', '2024-03-01T00:00:00Z', '2024-03-01T00:00:00'],
    ...['2024-03-01T00:00:00.001Z', '2023-12-31T23:59:59Z', '1969-12-31T12:00:00Z'],
  ],
  Status: STATUSES,
};

const HUGE: Record<string, readonly Scalar[]> = {
  Integer: [9007199254740991, 9007199254740992n, 9007199254740993n, -9007199254740993n],
  Decimal: ['9007199254740992.01', '9007199254740992.02'],
};

/** Arguments that are only interesting in a narrow range. A production names them as it would a type. */
export const SPECIAL_LITERALS: Record<string, readonly string[]> = {
  Index: ['1', '2', '1', '3', '1', '2', '0'],
  Pattern: ["'a'", "'a.*'", "'.'", "'[a-z]+'", "'(a|b) ?'", "'-?[0-9]+'", "'.*%'", "''"],
  Numeral: ["'1'", "'-2'", "'007'", "'1.5'", "'1x'"],
  DateText: ["'2024-02-29'", "'2024-01-01'"],
  StatusText: STATUSES.map((status) => `'${status}'`),
};

export const scalarTypes = (options: Options): string[] =>
  Object.keys(POOLS).filter((type) => allowsAll(options, type));

export const poolOf = (type: string, options: Options): readonly Scalar[] =>
  allows(options, 'hugeNumbers') ? [...POOLS[type], ...(HUGE[type] ?? [])] : POOLS[type];

/** Favours the start of the pool, so that literals and columns often meet. */
export const drawPosition = (choices: Choices, pool: readonly Scalar[]): number =>
  choices.weighted([...pool.keys()], (position) => (position < 3 ? pool.length : 3));

export function literalOf(type: string, value: Scalar): string {
  switch (type) {
    case 'String':
      return `'${String(value).replace(/['\\]/g, '\\$&').replaceAll('\n', '\\n')}'`;
    case 'Decimal':
      return String(value).includes('.') ? String(value) : `${value}.0`;
    case 'Real':
      return `${value}e0`;
    case 'Date':
    case 'DateTime':
      return `${type}('${value}')`;
    case 'Status':
      return `Status::${value}`;
    default:
      return String(value);
  }
}
