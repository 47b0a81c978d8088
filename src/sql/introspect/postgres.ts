import { sql } from '../../code/sql.js';
import type { Catalog, CatalogForeignKey, CatalogTable, ReferentialAction } from '../catalog.js';
import type { Session } from '../session.js';
import { buildCatalog, exactly, indexOn, isOfARule } from './build-catalog.js';
import { readShards } from './postgres-shards.js';
import { readPostgresTypes } from './postgres-types.js';
import { byFirstCell, cellsAt, runsOf, textRows } from './rows.js';

const RELATIONS = sql`
  SELECT c.oid, n.nspname, c.relname, c.relkind, c.relispartition
  FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace
  WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f')
    AND (n.nspname !~ '^(pg_|information_schema$)' OR n.oid = pg_my_temp_schema())`;

const TABLES = sql`
  SELECT r.*,
    (SELECT min(inhparent) FROM pg_catalog.pg_inherits WHERE inhrelid = r.oid HAVING count(*) = 1),
    r.relkind = 'r' AND EXISTS (SELECT FROM pg_catalog.pg_inherits WHERE inhparent = r.oid),
    r.nspname ~ '^(pg_temp|_timescaledb_)' OR EXISTS (
      SELECT FROM pg_catalog.pg_depend
      WHERE classid = 'pg_catalog.pg_class'::regclass AND objid = r.oid AND deptype = 'e')
  FROM (${RELATIONS}) r ORDER BY r.nspname, r.relname`;

// Nothing checks a foreign table's NOT NULL, nor one that is NOT VALID.
const COLUMNS = sql`
  SELECT a.attrelid, a.attname, a.atttypid, format_type(a.atttypid, a.atttypmod), a.atttypmod,
    r.relkind IN ('r', 'p') AND (a.attnotnull OR t.typnotnull) AND NOT EXISTS (
      SELECT FROM pg_catalog.pg_constraint
      WHERE conrelid = r.oid AND contype = 'n' AND NOT convalidated AND conkey[1] = a.attnum),
    a.attgenerated <> '', l.collisdeterministic, nullif(l.collname, 'default')
  FROM (${RELATIONS}) r
  JOIN pg_catalog.pg_attribute a ON a.attrelid = r.oid AND a.attnum > 0 AND NOT a.attisdropped
  JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
  LEFT JOIN pg_catalog.pg_collation l ON l.oid = a.attcollation
  ORDER BY a.attrelid, a.attnum`;

const INDEXES = sql`
  SELECT i.indrelid, i.indexrelid, a.attname, i.indisunique, i.indisprimary, x.relname
  FROM (${RELATIONS}) r
  JOIN pg_catalog.pg_index i ON i.indrelid = r.oid AND i.indisvalid AND i.indpred IS NULL
  JOIN pg_catalog.pg_class x ON x.oid = i.indexrelid
  JOIN pg_catalog.pg_am m ON m.oid = x.relam AND (m.amname IN ('btree', 'hash') OR i.indisprimary)
  CROSS JOIN unnest(i.indkey::int2[]) WITH ORDINALITY part (attnum, place)
  LEFT JOIN pg_catalog.pg_attribute a ON a.attrelid = r.oid AND a.attnum = part.attnum
  WHERE part.place <= i.indnkeyatts
  ORDER BY i.indexrelid, part.place`;

// A key that points at a partitioned table has a copy for each partition, which is left out.
const FOREIGN_KEYS = sql`
  SELECT k.conrelid, k.oid, near.attname, far.attname, k.confrelid, k.convalidated, k.confdeltype, k.confupdtype
  FROM pg_catalog.pg_constraint k
  CROSS JOIN unnest(k.conkey, k.confkey) WITH ORDINALITY part (near_number, far_number, place)
  JOIN pg_catalog.pg_attribute near ON near.attrelid = k.conrelid AND near.attnum = part.near_number
  JOIN pg_catalog.pg_attribute far ON far.attrelid = k.confrelid AND far.attnum = part.far_number
  WHERE k.contype = 'f' AND NOT EXISTS (
    SELECT FROM pg_catalog.pg_constraint whole WHERE whole.oid = k.conparentid AND whole.confrelid <> k.confrelid)
  ORDER BY k.conrelid, k.conkey, k.conname, k.oid, part.place`;

// ICU maps some letters to several, and Turkish, Azeri and Lithuanian have their own rules for i.
const CASE_COLLATION = sql`
  SELECT collname FROM pg_catalog.pg_collation
  WHERE collnamespace = 'pg_catalog'::regnamespace AND collencoding IN (-1, pg_char_to_encoding('UTF8'))
    AND (collname = 'pg_c_utf8'
      OR collprovider = 'c' AND collctype ~* '[.]utf-?8' AND collctype !~* '^(tr|az|lt|crh|ku|tt)[_.-]')
  ORDER BY collname <> 'pg_c_utf8', collname !~* '^C[.]', collname !~ '^en_US', collname LIMIT 1`;

const KINDS: Readonly<Record<string, CatalogTable['kind']>> = { p: 'partitioned', v: 'view', m: 'view', f: 'foreign' };

const ACTIONS: Readonly<Record<string, ReferentialAction>> = {
  r: 'restrict',
  c: 'cascade',
  n: 'set null',
  d: 'set default',
};

export async function readPostgres(session: Session): Promise<Catalog> {
  const relations = await textRows(session, TABLES);
  const describeType = await readPostgresTypes(session);
  const columnsOf = byFirstCell(await textRows(session, COLUMNS));
  const indexesOf = byFirstCell(await textRows(session, INDEXES));
  const keysOf = byFirstCell(await textRows(session, FOREIGN_KEYS));
  const searchPath = cellsAt(await textRows(session, sql`SELECT unnest(current_schemas(true))`), 0);
  const [[caseCollation] = []] = await textRows(session, CASE_COLLATION);
  const markRemote = await readShards(session);
  const names = new Map(relations.map(([id, schema, name = '']) => [id, { schema, name }]));

  function foreignKey(parts: string[][], coversAllRows: boolean): CatalogForeignKey[] {
    const [[, , , targetId, isValid, onDelete = '', onUpdate = ''] = []] = parts;
    const target = names.get(targetId);
    if (!target) return [];
    const actions = { onDelete: ACTIONS[onDelete] ?? 'no action', onUpdate: ACTIONS[onUpdate] ?? 'no action' };
    const isTrusted = isValid === '1' && coversAllRows;
    return [{ columns: cellsAt(parts, 1), target, references: cellsAt(parts, 2), isTrusted, ...actions }];
  }

  const tables = relations.map((row): CatalogTable => {
    const [id = '', schema, name = '', kind = '', isDeclaredPartition, parentId = '', hasHeirs, isIncidental] = row;
    // Before PostgreSQL 10, partitions were heirs that add no column.
    const isPartition =
      isDeclaredPartition === '1' || (parentId !== '' && columnsOf(parentId).length === columnsOf(id).length);
    // A table shows the rows of its heirs, to which its keys don't apply.
    const coversAllRows = hasHeirs !== '1';
    const indexes = runsOf(indexesOf(id));
    return markRemote(id, {
      name: { schema, name },
      kind: isPartition ? 'partition' : (KINDS[kind] ?? 'table'),
      parent: isPartition ? names.get(parentId) : undefined,
      isIncidental: isIncidental === '1',
      columns: columnsOf(id).map(([column = '', type = '', spelling = '', modifier, ...traits]) => {
        const [isRequired, isGenerated, isDeterministic, collation] = traits;
        const use = { name: spelling, modifier: Number(modifier), isDeterministic: isDeterministic !== '0' };
        return {
          name: column,
          type: describeType(type, { ...use, collation: collation || undefined }),
          nullable: isRequired !== '1',
          isGenerated: isGenerated === '1',
        };
      }),
      primaryKey: cellsAt(indexes.find(([first]) => first?.[3] === '1') ?? [], 1),
      indexes: coversAllRows
        ? indexes.flatMap((parts) => indexOn(cellsAt(parts, 1), parts[0]?.[2] === '1' && !isOfARule(parts[0][4])))
        : [],
      foreignKeys: runsOf(keysOf(id)).flatMap((parts) => foreignKey(parts, coversAllRows)),
    });
  });
  const rules = { foldTable: exactly, foldColumn: exactly, searchPath };
  return buildCatalog({ dialect: 'postgres', isMariaDb: false, caseCollation }, tables, rules);
}
