import type { ModelClass, Property } from '../../model/metamodel.js';
import { propertiesUnder } from '../normalize-keys.js';
import type { TableClass } from './layout.js';

/** A header may be wrapped, or have been pasted with no-break spaces. */
export const columnName = (cell: string): string => cell.replace(/\s+/g, ' ').trim();

/** A table may hold objects of subclasses too. */
export const propertiesOfColumn = (name: string, { descendants }: ModelClass): Property[] =>
  descendants.flatMap((modelClass) => propertiesUnder(columnName(name), modelClass));

export const tableClassOf = (modelClass: ModelClass): TableClass => ({
  name: modelClass.name,
  hasColumn: (name) => propertiesOfColumn(name, modelClass).length > 0,
});
