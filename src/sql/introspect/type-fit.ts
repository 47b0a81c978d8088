import type { DialectName } from '../../code/dialects.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../catalog.js';

type Families = Partial<Record<Type['kind'], readonly ColumnType['family'][]>>;

const EVERYWHERE: Families = {
  Boolean: ['boolean'],
  Integer: ['integer', 'decimal'],
  Decimal: ['integer', 'decimal'],
  Real: ['integer', 'decimal', 'float', 'double'],
  String: ['text', 'textLike'],
  enum: ['text', 'textLike'],
  Date: ['date'],
  DateTime: ['timestamp', 'zoned'],
};

const ALSO: Readonly<Record<DialectName, Families>> = {
  postgres: {},
  duckdb: {},
  mysql: { Boolean: ['integer'], Integer: ['boolean'] },
  sqlite: {
    Boolean: ['integer', 'decimal'],
    Integer: ['boolean'],
    Decimal: ['double'],
    String: ['date', 'timestamp'],
    Date: ['text', 'timestamp'],
    DateTime: ['text', 'date'],
  },
};

/** Whether the values of a property can be read from a column. */
export function fits(type: Type, column: ColumnType, dialect: DialectName): boolean {
  if (type.kind === 'OclAny' || type.kind === 'OclVoid') return true;
  if (type.kind === 'collection') return column.element !== undefined && fits(type.element, column.element, dialect);
  // A type that means nothing to us restricts nothing in SQLite.
  if (dialect === 'sqlite' && column.family === 'other') return !/BLOB/i.test(column.name);
  if (type.kind === 'Integer' && (column.scale ?? 0) > 0) return false;
  return [EVERYWHERE, ALSO[dialect]].some((families) => families[type.kind]?.includes(column.family));
}
