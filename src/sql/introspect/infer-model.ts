import { fail } from '../../diagnostics/error.js';
import { resolveModel } from '../../model/define.js';
import { nameTables } from '../../model/inference/name-tables.js';
import type { Reference, Table } from '../../model/inference/tables.js';
import type { Metamodel } from '../../model/metamodel.js';
import type { Catalog, CatalogForeignKey, CatalogTable } from '../catalog.js';
import { TypeNames } from './type-names.js';

const isOurs = ({ name }: CatalogTable) => [name.schema, name.name].some((part) => /^ocl_check/i.test(part ?? ''));

const isModelled = (table: CatalogTable): boolean =>
  table.kind !== 'partition' && !table.isIncidental && !isOurs(table) && table.columns.length > 0;

const isWithin = (some: readonly string[], all: readonly string[]) => some.every((name) => all.includes(name));

const sameSet = (left: readonly string[], right: readonly string[]) =>
  left.length === right.length && isWithin(left, right) && isWithin(right, left);

function wholeOf(table: CatalogTable | undefined, catalog: Catalog): CatalogTable | undefined {
  return table?.parent ? wholeOf(catalog.table(table.parent), catalog) : table;
}

/** A foreign key that leads to one row of a class. */
interface Link {
  readonly columns: readonly string[];
  readonly target: CatalogTable;
  /** Absent if they are its primary key, in whose order `columns` then are. */
  readonly targetColumns?: readonly string[];
}

function linkOf({ columns, target: name, references }: CatalogForeignKey, catalog: Catalog): Link | undefined {
  const target = wholeOf(catalog.table(name), catalog);
  if (!target || !isModelled(target) || columns.length !== references.length) return undefined;
  if (new Set(columns).size < columns.length) return undefined;
  if (sameSet(references, target.primaryKey)) {
    return { columns: target.primaryKey.map((part) => columns[references.indexOf(part)] ?? part), target };
  }
  // SQLite and MySQL accept a key to columns that are not unique, and SQLite to some that aren't there.
  const isUnique = target.indexes.some((index) => index.isUnique && isWithin(index.columns, references));
  const exists = references.every((column) => catalog.column(target.name, column));
  return isUnique && exists ? { columns, target, targetColumns: references } : undefined;
}

/** By table, with those of its partitions, in the order of its columns, and each once. */
function linksByTable(catalog: Catalog): (table: CatalogTable) => Link[] {
  const found = new Map<CatalogTable | undefined, Map<string, Link>>();
  for (const table of catalog.tables) {
    const whole = wholeOf(table, catalog);
    const links = found.get(whole) ?? new Map<string, Link>();
    found.set(whole, links);
    for (const key of table.foreignKeys) {
      const link = linkOf(key, catalog);
      if (link) links.set(JSON.stringify([link.columns, link.target.name]), link);
    }
  }
  return (table) => {
    const place = ({ columns }: Link) => table.columns.findIndex(({ name }) => name === columns[0]);
    return [...(found.get(table)?.values() ?? [])].sort((left, right) => place(left) - place(right));
  };
}

/** Works out a model from the tables and views of a database, going by their keys. */
export function modelFromCatalog(catalog: Catalog): Metamodel {
  const modelled = catalog.tables.filter(isModelled);
  if (modelled.length === 0) fail('the database has no tables', 'check its name, and what this user may see');
  const isOnPath = (table: CatalogTable) => catalog.table({ name: table.name.name }) === table;
  const names = new TypeNames(modelled, isOnPath);
  const linksOf = linksByTable(catalog);
  const keyLinksOf = (table: CatalogTable) =>
    linksOf(table).filter(({ columns }) => isWithin(columns, table.primaryKey));

  /** A reference can be part of an id only if it stands for another id, which doesn't depend on this one. */
  function canBeInId(owner: CatalogTable, { target, targetColumns }: Link): boolean {
    const reached = new Set([target]);
    for (const table of reached) for (const link of keyLinksOf(table)) reached.add(link.target);
    return !targetColumns && !reached.has(owner);
  }

  function tableOf(table: CatalogTable): Table {
    const { name, columns, primaryKey } = table;
    const optional = columns.filter((column) => column.nullable && !primaryKey.includes(column.name));
    const referenceOf = (link: Link): Reference => ({
      ...link,
      target: names.classes.get(link.target) ?? '',
      optional: optional.some((column) => link.columns.includes(column.name)),
      keepsColumn: isWithin(link.columns, primaryKey) && !canBeInId(table, link),
    });
    const keyLinks = keyLinksOf(table);
    const linkedColumns = keyLinks.flatMap((link) => link.columns);
    // Without a schema, a dot in a name would be taken to end one.
    const needsSchema = !isOnPath(table) || name.name.includes('.');
    return {
      className: names.classes.get(table) ?? '',
      stored: needsSchema ? { table: name.name, schema: name.schema ?? 'main' } : { table: name.name },
      columns: columns.map((column) => ({
        name: column.name,
        type: names.typeOf(column.type, optional.includes(column)),
      })),
      primaryKey,
      references: linksOf(table).map(referenceOf),
      isLink:
        keyLinks.length === 2 &&
        isWithin(primaryKey, linkedColumns) &&
        keyLinks.every((link) => !isWithin(primaryKey, link.columns)),
    };
  }

  const enums = names.enums.size > 0 ? { enums: Object.fromEntries(names.enums) } : {};
  return resolveModel({ ...enums, classes: nameTables(modelled.map(tableOf)) }, { inferred: true });
}
