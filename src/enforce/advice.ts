import type { ModelClass, Property } from '../model/metamodel.js';
import type { TableName } from '../model/storage.js';
import type { Place } from '../plan/impact.js';
import type { Catalog } from '../sql/catalog.js';
import { holderOf, tablesOf } from '../sql/compile/tables.js';
import type { Expression } from '../typecheck/tree.js';
import type { Enforcement } from './enforcement.js';
import type { Obligation } from './obligation.js';
import { looksInto } from './triggers/events.js';

type Need = Enforcement['missingIndexes'][number];

const inTablesOf = (modelClass: ModelClass, columns: readonly string[]): Need[] =>
  columns.length > 0 ? tablesOf(modelClass).map((table) => ({ table, columns })) : [];

const columnsOf = ({ storage }: Property) =>
  storage.kind === 'column' ? [storage.column] : storage.kind === 'foreignKey' ? storage.columns : [];

const onOwner = (property: Property) => inTablesOf(holderOf(property, property.owner), columnsOf(property));

function needsOf(place: Place): Need[] {
  const step = place.from?.step;
  if (step?.kind === 'join') return [...onOwner(step.key), ...onOwner(step.probe)];
  if (step?.kind !== 'property') return [];
  const { storage } = step.property;
  if (storage.kind === 'oppositeKey')
    return inTablesOf(step.property.opposite?.owner ?? place.modelClass, storage.columns);
  if (storage.kind !== 'linkTable') return looksInto(place) ? onOwner(step.property) : [];
  return [storage.from, ...(looksInto(place) ? [storage.to] : [])].map(({ columns }) => ({
    table: storage.table,
    columns,
  }));
}

/** The properties along a key such as `spec.project`, or none for a computed one. */
function chainOf(key: Expression): Property[] | undefined {
  const before = key.kind === 'property' ? chainOf(key.source) : undefined;
  return key.kind === 'variable' ? [] : before && key.kind === 'property' ? [...before, key.property] : undefined;
}

/** Other objects with the same key are found from the far end of each path, and then by all their own columns. */
function needsForPeers({ grouping, rule }: Obligation): Need[] {
  const chains = (grouping?.keys ?? []).map(chainOf).filter((chain) => chain !== undefined);
  const own = [...new Set(chains.flatMap(([first]) => (first ? columnsOf(first) : [])))];
  return [...inTablesOf(rule.context, own), ...chains.flatMap((chain) => chain.slice(1).slice(-1).flatMap(onOwner))];
}

function isServed({ table, columns }: Need, catalog: Catalog | undefined): boolean {
  const names = columns.map((name) => catalog?.column(table, name)?.name);
  return catalog?.table(table)?.indexes.some(({ columns: [first] }) => names.includes(first)) ?? false;
}

/** The indexes without which the triggers would scan a table. */
export function missingIndexes(obligation: Obligation, catalog: Catalog | undefined): Need[] {
  const needs = [...needsForPeers(obligation), ...obligation.root.all.flatMap(needsOf)].filter(
    (need) => !isServed(need, catalog),
  );
  const startOf = ({ table, columns }: { table: TableName; columns: readonly string[] }) =>
    JSON.stringify([table.schema, table.name, columns[0]]);
  return needs.filter((need, index) => needs.findIndex((other) => startOf(other) === startOf(need)) === index);
}
