import type { ColumnType } from '../catalog.js';

type Traits = Omit<ColumnType, 'name'>;

const integer = (precision: number): Traits => ({ family: 'integer', precision, scale: 0 });

/** UHUGEINT and BIGNUM are left out: with another type of number, DuckDB computes on them as doubles. */
const BUILT_IN = new Map<string, Traits>([
  ['BOOLEAN', { family: 'boolean' }],
  ['TINYINT', integer(3)],
  ['UTINYINT', integer(3)],
  ['SMALLINT', integer(5)],
  ['USMALLINT', integer(5)],
  ['INTEGER', integer(10)],
  ['UINTEGER', integer(10)],
  ['BIGINT', integer(19)],
  ['UBIGINT', integer(20)],
  ['HUGEINT', integer(39)],
  ['FLOAT', { family: 'float' }],
  ['DOUBLE', { family: 'double' }],
  ['UUID', { family: 'textLike', comparesExactly: true }],
  ['DATE', { family: 'date' }],
  ['TIMESTAMP', { family: 'timestamp' }],
  ['TIMESTAMP_S', { family: 'timestamp' }],
  ['TIMESTAMP_MS', { family: 'timestamp' }],
  ['TIMESTAMP_NS', { family: 'timestamp' }],
  ['TIMESTAMP WITH TIME ZONE', { family: 'zoned' }],
]);

/** From the name that DuckDB prints, which leaves out a collation. */
export function duckdbType(name: string, comparesExactly: boolean): ColumnType {
  const [, element] = /^(.+)\[\d*\]$/s.exec(name) ?? [];
  if (element) return { name, family: 'array', element: duckdbType(element, comparesExactly) };
  if (name === 'VARCHAR') return { name, family: 'text', comparesExactly };
  const [, precision, scale] = /^DECIMAL\((\d+),(\d+)\)$/.exec(name) ?? [];
  if (precision) return { name, family: 'decimal', precision: Number(precision), scale: Number(scale) };
  if (!name.startsWith('ENUM(')) return { name, ...(BUILT_IN.get(name) ?? { family: 'other' }) };
  const literals = Array.from(name.matchAll(/'((?:[^']|'')*)'/g), ([, literal = '']) => literal.replaceAll("''", "'"));
  return { name, family: 'textLike', comparesExactly: true, literals };
}
