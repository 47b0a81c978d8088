import type { Column } from 'drizzle-orm';
import type { DeclaredColumn } from '../metadata/type-names.js';

const elementOf = (column: Column): Column | undefined => (column as { baseColumn?: Column }).baseColumn;

/** Custom columns have a type in SQL too. */
function sqlTypeOf(column: Column): string {
  if (column.dataType === 'boolean') return 'boolean';
  const type = column.getSQLType();
  // SQLite's columns may hold JSON as text, and an instant as a number.
  const isEncoded = column.dataType === 'json' || (column.dataType === 'date' && type === 'integer');
  return isEncoded || type.endsWith(']') ? 'opaque' : type;
}

/** `enumName` is for an enum that has no name of its own. */
export function declarationOf(column: Column, isOptional: boolean, enumName: string): DeclaredColumn {
  const value = elementOf(column) ?? column;
  const literals = elementOf(value) ? [] : [...new Set(value.enumValues)];
  const name = (value as { enum?: { enumName?: string } }).enum?.enumName ?? enumName;
  const enumeration = literals.length > 0 ? { name, literals } : undefined;
  return { type: sqlTypeOf(value), isOptional, isArray: value !== column, enumeration };
}
