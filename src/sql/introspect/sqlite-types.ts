import type { ColumnType } from '../catalog.js';

/** SQLite's own rules, in its order. */
const AFFINITIES: readonly (readonly [RegExp, ColumnType['affinity']])[] = [
  [/INT/i, 'integer'],
  [/CHAR|CLOB|TEXT/i, 'text'],
  [/BLOB|^$/i, 'blob'],
  [/REAL|FLOA|DOUB/i, 'real'],
];

/** What the author of a declared type meant by it. SQLite takes any value in any column. */
const FAMILIES: readonly (readonly [RegExp, ColumnType['family']])[] = [
  [/^(?:BOOL|BIT$)/i, 'boolean'],
  [/^(?:(?:SMALL)?DATETIME|TIMESTAMP)/i, 'timestamp'],
  [/^DATE\b/i, 'date'],
  [/POINT|INTERVAL/i, 'other'],
  [/INT|SERIAL|^YEAR/i, 'integer'],
  [/CHAR|CLOB|TEXT/i, 'text'],
  [/REAL|FLOA|DOUB/i, 'double'],
  [/^(?:DEC|NUM)|MONEY/i, 'decimal'],
  [/^(?:[UG]UID|UNIQUEIDENTIFIER|STRING)\b/i, 'textLike'],
];

export function sqliteType(name: string, table: { isStrict: boolean; comparesExactly: boolean }): ColumnType {
  const isUntyped = table.isStrict && /^ANY$/i.test(name);
  const affinity = isUntyped ? 'blob' : (AFFINITIES.find(([pattern]) => pattern.test(name))?.[1] ?? 'numeric');
  const family = FAMILIES.find(([pattern]) => pattern.test(name))?.[1] ?? 'other';
  const type = { name, family, affinity };
  if (family === 'integer') return { ...type, precision: 19, scale: 0 };
  if (family === 'text') return { ...type, comparesExactly: table.comparesExactly };
  const [, precision, scale = '0'] = /\(\s*([1-9]\d*)\s*(?:,\s*(\d+)\s*)?\)/.exec(name) ?? [];
  if (family !== 'decimal' || precision === undefined) return type;
  return { ...type, precision: Math.max(Number(precision), Number(scale)), scale: Number(scale) };
}
