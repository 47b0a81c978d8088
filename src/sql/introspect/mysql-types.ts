import type { ColumnType } from '../catalog.js';

const INTEGER_DIGITS = new Map([
  ['tinyint', 3],
  ['smallint', 5],
  ['mediumint', 8],
  ['int', 10],
  ['bigint', 19],
  ['year', 4],
]);

const FAMILIES = new Map<string, ColumnType['family']>([
  ['float', 'float'],
  ['double', 'double'],
  ['date', 'date'],
  ['datetime', 'timestamp'],
  ['timestamp', 'zoned'],
]);

const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', 0: '\0', Z: '\x1a' };

const enumLiterals = (spelling: string): string[] =>
  Array.from(spelling.matchAll(/'((?:[^'\\]|''|\\.)*)'/gs), ([, literal = '']) =>
    literal.replace(/''|\\(.)/gs, (_, escaped = "'") => ESCAPES[escaped] ?? escaped),
  );

/** Other binary collations ignore trailing spaces. */
const EXACT_COLLATION = /^utf8mb4_(?:nopad|0900)_bin$/;

/** From the type as `SHOW COLUMNS` spells it, such as `decimal(10,2) unsigned`. */
export function mysqlType(name: string, collation: string): ColumnType {
  const [, base = '', first, second = '0'] = /^(\w+)(?:\((\d+)(?:,(\d+))?\))?/.exec(name) ?? [];
  const isUnsigned = name.includes(' unsigned');
  const digits = INTEGER_DIGITS.get(base);
  if ((base === 'tinyint' || base === 'bit') && first === '1') return { name, family: 'boolean' };
  if (digits !== undefined) {
    const precision = base === 'bigint' && isUnsigned ? digits + 1 : digits;
    return { name, family: 'integer', precision, scale: 0, isUnsigned: isUnsigned || base === 'year' };
  }
  if (base === 'decimal')
    return { name, family: 'decimal', precision: Number(first), scale: Number(second), isUnsigned };
  if (/^(?:varchar|(?:tiny|medium|long)?text)$/.test(base)) {
    return { name, family: 'text', comparesExactly: EXACT_COLLATION.test(collation), collation };
  }
  if (base === 'uuid') return { name, family: 'textLike', comparesExactly: true };
  if (base === 'char' || base === 'set' || base === 'enum') {
    const literals = base === 'enum' ? enumLiterals(name) : undefined;
    return { name, family: 'textLike', comparesExactly: false, collation, literals };
  }
  return { name, family: FAMILIES.get(base) ?? 'other' };
}
