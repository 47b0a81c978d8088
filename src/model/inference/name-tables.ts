import type { ClassDefinition, PropertyDefinition } from '../definition.js';
import { camelCase, looseName, oneOrMore, plural, snakeCase, wordsOf } from '../names.js';
import { nameEnds, pairGivenEnds, type WantedEnd } from './name-ends.js';
import { NamedTable } from './named-table.js';
import type { Column, Reference, Table } from './tables.js';

function nameColumns(named: NamedTable): void {
  const spellings = new Map<string, number>();
  const looseCamel = ({ name }: Column) => looseName(camelCase(name));
  for (const column of named.table.columns) {
    spellings.set(looseCamel(column), (spellings.get(looseCamel(column)) ?? 0) + 1);
  }
  for (const column of named.table.columns) {
    // Columns that would share a name keep their own spellings.
    let name = (spellings.get(looseCamel(column)) === 1 ? camelCase(column.name) : column.name) || '_';
    while (named.properties.has(name)) name += '_';
    named.columnNames.set(column.name, name);
    named.set(name, { type: column.type ?? 'OclAny', ...named.source(name, [column.name]) });
  }
}

/** `artist_id` gives `artist`, and `tagIds` gives `tags`. A column such as `reports_to` gives nothing. */
function nameWithoutId({ columns, target, collection }: Reference): string | undefined {
  const [column = ''] = columns;
  if (columns.length > 1 || looseName(column) === 'id') return camelCase(target);
  const words = wordsOf(column);
  const endsInId = words.length > 1 && /^ids?$/i.test(words.at(-1) ?? '');
  const stem = endsInId ? words.slice(0, -1).join('_') : undefined;
  const name = stem ?? (looseName(column).replace(/ids?$/, '') === looseName(target) ? target : undefined);
  if (name === undefined || (!endsInId && looseName(column) === looseName(target))) return undefined;
  return camelCase(collection ? plural(name) : name);
}

function nameReference(named: NamedTable, reference: Reference): void {
  const { columns, targetColumns, collection, optional } = reference;
  const columnName = named.columnNames.get(columns[0] ?? '') ?? '';
  const isNested = named.table.columns.some(({ name, type }) => name === columns[0] && type === undefined);
  const wanted = isNested ? undefined : nameWithoutId(reference);
  const isColumnFree = !reference.keepsColumn && ![...named.referenceNames.values()].includes(columnName);
  const replacesColumn = wanted === undefined && isColumnFree;
  const stem = wanted ?? columnName;
  const name = replacesColumn ? columnName : named.freeName(stem, `${stem}Ref`);
  const element = reference.target + (optional ? '?' : '');
  named.referenceNames.set(reference, name);
  named.set(name, {
    type: collection ? `${collection}(${element})` : element,
    ...(named.table.stored ? { column: undefined } : {}),
    ...named.source(name, columns, '_id'),
    ...(targetColumns ? { references: targetColumns } : {}),
  });
}

function linkReferences({ references, primaryKey }: Table): readonly Reference[] {
  const inKey = references.filter(({ columns }) => columns.every((column) => primaryKey.includes(column)));
  return inKey.length === 2 ? inKey : references;
}

/** The two ends of a link table's many-to-many, and what joins them once they have names. */
function manyToMany(link: NamedTable, classes: ReadonlyMap<string, NamedTable>) {
  const [from, to] = linkReferences(link.table);
  const [left, right] = [classes.get(from?.target ?? ''), classes.get(to?.target ?? '')];
  if (!link.table.isLink || !from || !to || !left || !right || from.targetColumns || to.targetColumns) return [];
  const nameOf = (reference: Reference) => link.referenceNames.get(reference) ?? '';
  const end = (owner: NamedTable, element: NamedTable, reference: Reference): WantedEnd => {
    const via = nameOf(reference);
    return { owner, element, via, isLink: true, qualifier: left === right ? via : link.table.className };
  };
  const columnsOf = (reference: Reference) =>
    link.table.stored ? oneOrMore(reference.columns) : `${snakeCase(nameOf(reference))}_id`;
  const table = link.table.stored ?? { table: snakeCase(link.table.className) };
  const through = { ...table, from: columnsOf(from), to: columnsOf(to) };
  return [{ near: end(left, right, from), far: end(right, left, to), through }];
}

function definitionOf(named: NamedTable): ClassDefinition {
  const { className, stored, primaryKey } = named.table;
  const id = primaryKey.map((column) => named.columnNames.get(column) ?? column);
  const isDefaultId = named.properties.has('id') ? id.join() === 'id' : id.length === 0;
  const isDefaultTable = !stored || (stored.table === snakeCase(className) && stored.schema === undefined);
  const shortest = (definition: PropertyDefinition) => {
    const settings = Object.entries(definition).filter(([, value]) => value !== undefined);
    return settings.length === 1 ? definition.type : { ...Object.fromEntries(settings), type: definition.type };
  };
  return {
    ...(isDefaultTable ? {} : stored),
    ...(isDefaultId ? {} : { id: oneOrMore(id) }),
    properties: Object.fromEntries([...named.properties].map(([name, definition]) => [name, shortest(definition)])),
  };
}

/** Turns tables into classes: names the columns, the references, their other ends and the many-to-manys. */
export function nameTables(tables: readonly Table[]): Record<string, ClassDefinition> {
  const classes = new Map(tables.map((table) => [table.className, new NamedTable(table)]));
  const otherEnds: WantedEnd[] = [];
  for (const element of classes.values()) {
    nameColumns(element);
    for (const reference of element.table.references) {
      const owner = classes.get(reference.target);
      nameReference(element, reference);
      const via = element.referenceNames.get(reference) ?? '';
      if (owner && !reference.oneWay) otherEnds.push({ owner, element, via, isLink: false, qualifier: via });
    }
  }
  const links = [...classes.values()].flatMap((link) => manyToMany(link, classes));
  nameEnds([...pairGivenEnds(otherEnds), ...links.flatMap(({ near, far }) => [near, far])]);
  for (const { near, far, through } of links) near.owner.set(near.name ?? '', { opposite: far.name, through });
  return Object.fromEntries([...classes].map(([name, named]) => [name, definitionOf(named)]));
}
