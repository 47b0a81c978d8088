import type { PropertyDefinition } from '../definition.js';
import { looseName, snakeCase } from '../names.js';
import type { Reference, Table } from './tables.js';

/** A class that is being put together from a table. */
export class NamedTable {
  readonly properties = new Map<string, PropertyDefinition>();
  readonly columnNames = new Map<string, string>();
  readonly referenceNames = new Map<Reference, string>();
  private readonly taken = new Set<string>();

  constructor(readonly table: Table) {}

  /** Names that differ only in case or underscores count as one, since rules may spell them either way. */
  isFree(name: string): boolean {
    return !this.taken.has(looseName(name));
  }

  /** The first of the names that is free, or else the last with a number. */
  freeName(...choices: [...string[], string]): string {
    let name = choices.find((choice) => this.isFree(choice));
    for (let number = 2; name === undefined || !this.isFree(name); number++) name = `${choices.at(-1)}${number}`;
    return name;
  }

  set(name: string, definition: Partial<PropertyDefinition>): void {
    this.taken.add(looseName(name));
    this.properties.set(name, { type: 'OclAny', ...this.properties.get(name), ...definition });
  }

  /** Says where a property's value is, unless the default finds it. */
  source(name: string, columns: readonly string[], suffix = ''): Partial<PropertyDefinition> {
    const [first] = columns;
    if (!this.table.stored) return first === name ? {} : { key: first };
    if (columns.length > 1) return { column: columns };
    return first === snakeCase(name) + suffix ? {} : { column: first };
  }
}
