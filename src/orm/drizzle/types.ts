import type { Column } from 'drizzle-orm';
import { pascalCase } from '../../model/names.js';
import { BUILT_IN_PREFIX } from '../../model/type-text.js';
import type { SchemaTable } from './tables.js';

/** By the type in SQL, which custom columns have too. */
const BUILT_IN: readonly (readonly [RegExp, string])[] = [
  [/^bool(?:ean)?$/, 'Boolean'],
  [/^(?:(?:tiny|small|medium|big)?(?:int|serial)[248]?|integer|year)\b/, 'Integer'],
  [/^(?:numeric|decimal)\b/, 'Decimal'],
  [/^(?:real|double|float[48]?)\b/, 'Real'],
  [/^(?:(?:tiny|medium|long|ci)?text|(?:var)?char|character|uuid|enum)\b/, 'String'],
  [/^date$/, 'Date'],
  [/^(?:timestamp(?:tz)?|datetime)\b/, 'DateTime'],
];

function builtInTypeOf(column: Column): string {
  if (column.dataType === 'boolean') return 'Boolean';
  const spelling = column.getSQLType().toLowerCase();
  const [, name] = BUILT_IN.find(([pattern]) => pattern.test(spelling)) ?? [];
  // SQLite's columns may hold JSON as text, and an instant as a number.
  const isEncoded = column.dataType === 'json' || (column.dataType === 'date' && name === 'Integer');
  if (name === undefined || isEncoded || spelling.endsWith(']')) return 'Unsupported';
  const [, precision, scale = '0'] = /\((\d+)(?:,\s*(\d+))?\)/.exec(spelling) ?? [];
  return name === 'Decimal' && Number(precision) >= Number(scale) ? `Decimal(${precision},${scale})` : name;
}

const elementOf = (column: Column): Column | undefined => (column as { baseColumn?: Column }).baseColumn;

/** Spells the types of columns, and names their enums. */
export class ColumnTypes {
  readonly enums = new Map<string, readonly string[]>();
  private readonly enumNames = new Map<Column, string>();
  private readonly classNames: ReadonlySet<string>;

  constructor(tables: readonly SchemaTable[]) {
    this.classNames = new Set(tables.map(({ className }) => className));
    for (const { className, columns } of tables) {
      for (const [property, column] of columns) this.nameEnum(elementOf(column) ?? column, `${className}_${property}`);
    }
  }

  typeOf(column: Column, optional: boolean): string {
    const element = elementOf(column);
    const builtIn = builtInTypeOf(element ?? column);
    const prefix = this.classNames.has(builtIn) || this.enums.has(builtIn) ? BUILT_IN_PREFIX : '';
    const enumName = this.enumNames.get(element ?? column);
    const name = enumName ?? prefix + builtIn;
    if (element && (enumName || builtIn !== 'Unsupported')) return `Sequence(${name})`;
    return optional ? `${name}?` : name;
  }

  private nameEnum(column: Column, fallback: string): void {
    const literals = [...new Set(column.enumValues)];
    if (literals.length === 0 || elementOf(column)) return;
    const declared = (column as { enum?: { enumName?: string } }).enum?.enumName;
    const wanted = pascalCase((declared ?? fallback).replace(/[()?:]/g, '_'));
    const isFree = (name: string) =>
      !this.classNames.has(name) && JSON.stringify(this.enums.get(name) ?? literals) === JSON.stringify(literals);
    let name = isFree(wanted) ? wanted : `${wanted}Enum`;
    for (let number = 2; !isFree(name); number++) name = `${wanted}Enum${number}`;
    this.enums.set(name, literals);
    this.enumNames.set(column, name);
  }
}
