import { classNameFor, looseName, pascalCase, wordsOf } from '../../model/names.js';
import { BUILT_IN_PREFIX } from '../../model/type-text.js';
import type { CatalogColumn, CatalogTable, ColumnType } from '../catalog.js';

const BUILT_IN: Readonly<Record<ColumnType['family'], string>> = {
  boolean: 'Boolean',
  integer: 'Integer',
  decimal: 'Decimal',
  float: 'Real',
  double: 'Real',
  text: 'String',
  textLike: 'String',
  date: 'Date',
  timestamp: 'DateTime',
  zoned: 'DateTime',
  array: 'Unsupported',
  other: 'Unsupported',
};

/** A column's type as a model file spells it, given how to spell an enum and a built-in type. */
export function modelTypeOf(
  type: ColumnType,
  optional: boolean,
  spell: (type: ColumnType, builtIn: string) => string = (_, builtIn) => builtIn,
): string {
  const { family, element, precision, scale = 0 } = type;
  if (element && BUILT_IN[element.family] !== 'Unsupported') return `Sequence(${modelTypeOf(element, true, spell)})`;
  const name = family === 'decimal' && precision ? `Decimal(${precision},${scale})` : spell(type, BUILT_IN[family]);
  return optional ? `${name}?` : name;
}

/** Gives classes and enums names that differ by more than case and underscores. */
export class TypeNames {
  readonly classes = new Map<CatalogTable, string>();
  readonly enums = new Map<string, readonly string[]>();
  private readonly enumNames = new Map<ColumnType, string>();
  private readonly taken = new Map<string, string>();

  /** Tables that are found without a schema have the first choice, and views the last. */
  constructor(tables: readonly CatalogTable[], isOnPath: (table: CatalogTable) => boolean) {
    const isPlural = ({ name }: CatalogTable) => classNameFor(name.name) !== pascalCase(name.name);
    const rank = (table: CatalogTable) =>
      (isOnPath(table) ? 0 : 4) + (table.kind === 'view' ? 2 : 0) + Number(isPlural(table));
    for (const table of tables.toSorted((left, right) => rank(left) - rank(right))) {
      const { schema, name } = table.name;
      const plain = classNameFor(name);
      const longer = isOnPath(table) ? pascalCase(name) : classNameFor(`${schema}_${name}`);
      this.classes.set(table, this.take(plain, wordsOf(name).length > 0 ? longer : plain));
    }
    const shared = new Map<string, string>();
    for (const [table, className] of this.classes) {
      for (const column of table.columns) this.nameEnum(className, column, shared);
    }
  }

  typeOf(type: ColumnType, optional: boolean): string {
    const unshadowed = (name: string) => (this.taken.get(looseName(name)) === name ? BUILT_IN_PREFIX + name : name);
    return modelTypeOf(type, optional, (value, builtIn) => this.enumNames.get(value) ?? unshadowed(builtIn));
  }

  private nameEnum(className: string, column: CatalogColumn, shared: Map<string, string>): void {
    const type = column.type.element ?? column.type;
    if (!type.literals?.length || type.literals.includes('')) return;
    const wanted =
      pascalCase((type.enumName ?? `${className}_${column.name}`).replace(/[()?:]/g, '_').trim()) || 'Enum';
    const key = JSON.stringify([wanted, type.literals]);
    const name = shared.get(key) ?? this.take(wanted, `${wanted}Enum`);
    shared.set(key, name);
    this.enums.set(name, [...new Set(type.literals)]);
    this.enumNames.set(type, name);
  }

  private take(first: string, second: string): string {
    let name = this.taken.has(looseName(first)) ? second : first;
    for (let number = 2; this.taken.has(looseName(name)); number++) name = `${second}${number}`;
    this.taken.set(looseName(name), name);
    return name;
  }
}
