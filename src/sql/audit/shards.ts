import { list, sql } from '../../code/sql.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { Expression } from '../../typecheck/tree.js';
import { nodesReachedFrom } from '../../typecheck/walk.js';
import type { Catalog } from '../catalog.js';
import { tablesOf } from '../compile/tables.js';

const SETTINGS = {
  enable_partitionwise_join: 'on',
  enable_partitionwise_aggregate: 'on',
  // It would have the shards sort text, and merge that in the coordinator's order, which may be another.
  enable_mergejoin: 'off',
  // Without `use_remote_estimate`, postgres_fdw charges a shard's join for comparing every pair of rows.
  cpu_operator_cost: '0',
};

/** Has the coordinator leave joins and grouping to the shards, until the transaction ends. */
export const SHARD_SETUP = sql`SELECT ${list(
  Object.entries(SETTINGS).map(([name, value]) => sql`set_config(${name}, ${value}, true)`),
)}`;

const familyOf = ({ ancestors, descendants }: ModelClass) => [...ancestors, ...descendants];

/** Whether the expressions or the contexts have rows on other servers. */
export function readsShards(
  expressions: readonly Expression[],
  contexts: readonly ModelClass[],
  catalog: Catalog,
): boolean {
  if (!catalog.tables.some(({ shardKey }) => shardKey)) return false;
  const nodes = [...nodesReachedFrom(...expressions)];
  const properties = nodes.flatMap((node): Property[] => (node.kind === 'property' ? [node.property] : []));
  const classes = [
    ...contexts,
    ...nodes.flatMap((node) => (node.kind === 'allInstances' ? [node.class] : [])),
    ...properties.flatMap(({ owner, target }) => (target ? [owner, target] : [owner])),
  ];
  return [
    ...classes.flatMap(familyOf).flatMap(tablesOf),
    ...properties.flatMap(({ storage }) => (storage.kind === 'linkTable' ? [storage.table] : [])),
  ].some((table) => catalog.table(table)?.shardKey);
}
