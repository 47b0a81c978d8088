// Files have no tables, so the model is mapped to ones that suit them, whatever it says of a database.

import { fail } from '../../diagnostics/error.js';
import { isBounded } from '../../memory/store/scalars.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import type { PropertyStorage, TableName } from '../../model/storage.js';
import { keyColumnsOf, POSITION } from '../../sql/compile/tables.js';
import { leavesOf } from '../spellings/columns.js';
import { IN_MEMORY } from './source.js';

const placeOf = <Item>(item: Item, all: Iterable<Item>) => [...all].indexOf(item) + 1;

/** Names are numbered, since DuckDB would take two that differ in case for one. */
export const tableOf = (modelClass: ModelClass, { classes }: Metamodel): TableName => ({
  name: `class${placeOf(modelClass, classes.values())}`,
});

export const columnOf = (property: Property): string =>
  `property${placeOf(property, property.owner.properties.values())}`;

export const linksOf = ({ name }: TableName): TableName => ({ name: `${name}_links` });

const refuse = (what: string): never => fail(`DuckDB cannot check files for a model in which ${what}`, IN_MEMORY);

/** Whether a property has a column: an attribute, or the end of a reference that the files give. */
export function hasColumn(property: Property, given: ReadonlySet<Property>): boolean {
  const { type, target, opposite, storage } = property;
  if (type.kind === 'collection') return false;
  if (!target || !opposite || opposite === property || opposite.type.kind === 'collection') return true;
  return given.has(property) || (!given.has(opposite) && storage.kind !== 'oppositeKey');
}

export function requireMappable({ classes }: Metamodel, given: ReadonlySet<Property>): void {
  for (const { name, parents, properties } of classes.values()) {
    if (parents.length > 0) refuse(`${name} extends another class`);
    for (const property of properties.values()) {
      const { target, opposite } = property;
      const isStored = property.link !== undefined || (opposite !== undefined && hasColumn(opposite, given));
      if (property.type.kind === 'collection' && isBounded(property) && !isStored)
        refuse(`${name}.${property.name} has bounds, but no other end that gives its elements`);
      if (!target || !hasColumn(property, given)) continue;
      if (leavesOf(property).length > 1 || (given.has(property) && target.id.length === 0))
        refuse(`${name}.${property.name} refers to a class without an id of one part`);
      if (opposite && given.has(property) && given.has(opposite))
        refuse(`the files give both ${name}.${property.name} and its opposite`);
    }
  }
}

function storageOf(property: Property, model: Metamodel, given: ReadonlySet<Property>): PropertyStorage {
  const { owner, target, opposite, link } = property;
  if (!target) return { kind: 'column', column: columnOf(property) };
  const keyTo = (modelClass: ModelClass, column: string) => ({
    columns: [column],
    references: keyColumnsOf(modelClass),
  });
  if (hasColumn(property, given)) return { kind: 'foreignKey', ...keyTo(target, columnOf(property)) };
  if (opposite && hasColumn(opposite, given)) return { kind: 'oppositeKey', ...keyTo(owner, columnOf(opposite)) };
  if (!link) return { kind: 'unmapped' };
  const table = linksOf(tableOf(link.class, model));
  return { kind: 'linkTable', table, from: keyTo(owner, columnOf(link.from)), to: keyTo(target, columnOf(link.to)) };
}

/** Maps the model in place. The classes in `numbered` have ids that can't serve as keys, so their positions do. */
export function mapToTables(model: Metamodel, given: ReadonlySet<Property>, numbered: ReadonlySet<ModelClass>): void {
  for (const enumeration of model.enums.values()) Object.assign(enumeration, { byStoredText: undefined });
  for (const modelClass of model.classes.values()) {
    const idColumns = numbered.has(modelClass) ? [POSITION] : modelClass.id.map(columnOf);
    Object.assign(modelClass, {
      storage: { table: tableOf(modelClass, model), inheritance: 'concrete', root: modelClass, idColumns },
    });
  }
  const properties = [...model.classes.values()].flatMap((modelClass) => [...modelClass.properties.values()]);
  const mapped = properties.map((property) => [property, storageOf(property, model, given)] as const);
  for (const [property, storage] of mapped) Object.assign(property, { storage });
}
