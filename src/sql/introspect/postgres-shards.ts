import { sql } from '../../code/sql.js';
import type { CatalogTable, ColumnType } from '../catalog.js';
import type { Session } from '../session.js';
import { byFirstCell, cellsAt, textRows } from './rows.js';

// From each foreign table up to all that show its rows: parents at any depth, and views. On the way it collects the
// columns that partition them, with '' for a step that is by anything else.
const ABOVE_FOREIGN_TABLES = sql`
  WITH RECURSIVE steps (part, whole, key) AS (
    SELECT i.inhrelid, i.inhparent, COALESCE(a.attname, '')
    FROM pg_catalog.pg_inherits i
    LEFT JOIN pg_catalog.pg_partitioned_table p ON p.partrelid = i.inhparent
    LEFT JOIN LATERAL unnest(p.partattrs::int2[]) AS k (attnum) ON TRUE
    LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = i.inhparent AND a.attnum = k.attnum
    UNION
    SELECT d.refobjid, r.ev_class, ''
    FROM pg_catalog.pg_rewrite r
    JOIN pg_catalog.pg_class v ON v.oid = r.ev_class AND v.relkind = 'v'
    JOIN pg_catalog.pg_depend d ON d.classid = 'pg_catalog.pg_rewrite'::regclass AND d.objid = r.oid
      AND d.refclassid = 'pg_catalog.pg_class'::regclass AND d.refobjid <> r.ev_class
  ), above (id, key) AS (
    SELECT ftrelid, NULL::name FROM pg_catalog.pg_foreign_table
    UNION
    SELECT steps.whole, keys.key
    FROM above JOIN steps ON steps.part = above.id, LATERAL (VALUES (above.key), (steps.key)) AS keys (key)
    WHERE keys.key IS NOT NULL
  )
  SELECT id, key FROM above`;

/** The shard's own column may have any collation, whatever is declared here. */
const doubted = (type: ColumnType): ColumnType =>
  type.family === 'text'
    ? { ...type, comparesExactly: false }
    : { ...type, element: type.element && doubted(type.element) };

/** Indexes and foreign keys here say nothing of the rows on the other servers. */
function asRemote(table: CatalogTable, keys: readonly string[]): CatalogTable {
  const names = table.columns.map(({ name }) => name);
  const shardKey = keys.includes('') ? [] : names.filter((name) => keys.includes(name));
  return {
    ...table,
    shardKey,
    columns: table.columns.map((column) => ({ ...column, type: doubted(column.type) })),
    // Such a table can't have a primary key. An `id` may well repeat from one shard to the next.
    primaryKey: shardKey.length > 0 && names.includes('id') ? [...new Set([...shardKey, 'id'])] : table.primaryKey,
    indexes: [],
    foreignKeys: table.foreignKeys.map((key) => ({ ...key, isTrusted: false })),
  };
}

/** Gives a function that marks a table, by its id, if any of its rows are on other servers. */
export async function readShards(session: Session): Promise<(id: string, table: CatalogTable) => CatalogTable> {
  const keysOf = byFirstCell(await textRows(session, ABOVE_FOREIGN_TABLES));
  return (id, table) => (keysOf(id).length > 0 ? asRemote(table, cellsAt(keysOf(id), 0)) : table);
}
