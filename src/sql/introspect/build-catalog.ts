import type { TableName } from '../../model/storage.js';
import { groupBy } from '../../values/groups.js';
import type { Catalog, CatalogTable, ReferentialAction } from '../catalog.js';

/** How a database finds what a name means. */
export interface NameRules {
  foldTable(name: string): string;
  foldColumn(name: string): string;
  /** Where a table without a schema is looked for, in order. */
  readonly searchPath: readonly string[];
  /** The schema of the tables that are listed without one. */
  readonly defaultSchema?: string;
}

export const exactly = (name: string): string => name;

export function tableFinder(tables: readonly CatalogTable[], rules: NameRules): Catalog['table'] {
  const { foldTable, searchPath, defaultSchema = '' } = rules;
  const byName = groupBy(tables, ({ name }) => foldTable(name.name));
  return ({ schema, name }) => {
    const namesakes = byName.get(foldTable(name)) ?? [];
    const inSchema = (wanted: string) =>
      namesakes.find((table) => foldTable(table.name.schema ?? defaultSchema) === foldTable(wanted));
    return (schema === undefined ? searchPath : [schema]).map(inSchema).find((table) => table !== undefined);
  };
}

/** Foreign keys may spell names as their authors did, and in SQLite may name no columns. */
function withSpeltKeys(table: CatalogTable, find: Catalog['table'], { foldColumn }: NameRules): CatalogTable {
  const spelt = (names: readonly string[], { columns }: CatalogTable) =>
    names.map((name) => columns.find((column) => foldColumn(column.name) === foldColumn(name))?.name ?? name);
  const foreignKeys = table.foreignKeys.map((key) => {
    const target = find(key.target);
    if (!target) return key;
    const references = key.references.length === 0 ? target.primaryKey : spelt(key.references, target);
    return { ...key, columns: spelt(key.columns, table), target: target.name, references };
  });
  return { ...table, foreignKeys };
}

export function buildCatalog(
  facts: Pick<Catalog, 'dialect' | 'isMariaDb' | 'caseCollation'>,
  found: readonly CatalogTable[],
  rules: NameRules,
): Catalog {
  const find = tableFinder(found, rules);
  const tables = found.map((table) => withSpeltKeys(table, find, rules));
  const table = tableFinder(tables, rules);
  const column = (owner: TableName, name: string) => {
    const wanted = rules.foldColumn(name);
    return table(owner)?.columns.find((candidate) => rules.foldColumn(candidate.name) === wanted);
  };
  return { ...facts, tables, table, column };
}

/** An index that enforces a rule goes when the rule does, so nothing else may count on its being unique. */
export const isOfARule = (indexName = ''): boolean => indexName.startsWith('ocl_check_');

/** From its parts in order, where an expression is an empty string. */
export function indexOn(parts: readonly string[], isUnique: boolean): CatalogTable['indexes'] {
  const columns = parts.includes('') ? parts.slice(0, parts.indexOf('')) : parts;
  return columns.length === 0 ? [] : [{ columns, isUnique: isUnique && columns.length === parts.length }];
}

const ACTIONS: readonly ReferentialAction[] = ['restrict', 'cascade', 'set null', 'set default'];

export const actionNamed = (name = ''): ReferentialAction =>
  ACTIONS.find((action) => action === name.toLowerCase()) ?? 'no action';
