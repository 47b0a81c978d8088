import { sql } from '../../code/sql.js';
import { asciiLowerCase } from '../../values/text.js';
import type { Catalog, CatalogForeignKey, CatalogTable, ColumnType } from '../catalog.js';
import type { Session } from '../session.js';
import { buildCatalog } from './build-catalog.js';
import { duckdbType } from './duckdb-types.js';
import { byFirstCell, cellsAt, runsOf, textRows } from './rows.js';

const IS_OURS = sql`database_name IN (current_database(), 'temp')`;

// Only the text of its definition tells whether a table has a collation, and nothing tells it of a view.
const TABLES = sql`
  SELECT table_oid, database_name, schema_name, table_name, 'table', sql NOT ILIKE '%COLLATE%'
  FROM duckdb_tables() WHERE ${IS_OURS} AND NOT internal
  UNION ALL SELECT view_oid, database_name, schema_name, view_name, 'view', FALSE
  FROM duckdb_views() WHERE ${IS_OURS} AND NOT internal
  ORDER BY 3, 4`;

const COLUMNS = sql`
  SELECT table_oid, column_name, data_type, is_nullable
  FROM duckdb_columns() WHERE ${IS_OURS} AND NOT internal ORDER BY table_oid, column_index`;

const KEYS = sql`
  SELECT table_oid, constraint_index, constraint_type, constraint_column_names[place], referenced_table,
    referenced_column_names[place]
  FROM (SELECT *, generate_subscripts(constraint_column_names, 1) AS place FROM duckdb_constraints())
  WHERE ${IS_OURS} AND constraint_type IN ('PRIMARY KEY', 'UNIQUE', 'FOREIGN KEY')
  ORDER BY table_oid, constraint_index, place`;

/** A column gives only an enum's literals, by which its name is found. */
const ENUMS = sql`
  SELECT type_oid, type_name, unnest(labels) FROM duckdb_types() WHERE ${IS_OURS} AND NOT internal`;

export async function readDuckdb(session: Session): Promise<Catalog> {
  const relations = await textRows(session, TABLES);
  const columnsOf = byFirstCell(await textRows(session, COLUMNS));
  const keysOf = byFirstCell(await textRows(session, KEYS));
  const enums = runsOf(await textRows(session, ENUMS));
  const searchPath = cellsAt(
    await textRows(session, sql`SELECT unnest([current_schema()] || current_schemas(true))`),
    0,
  );

  function named(type: ColumnType): ColumnType {
    if (type.element) return { ...type, element: named(type.element) };
    const [only, ...others] = enums.filter(
      (rows) => JSON.stringify(cellsAt(rows, 2)) === JSON.stringify(type.literals),
    );
    return only && others.length === 0 ? { ...type, enumName: only[0]?.[1] } : type;
  }

  const tables = relations.map(([id = '', database, ownSchema, name = '', kind, isExact]): CatalogTable => {
    const schema = database === 'temp' ? database : ownSchema;
    const keys = (type: string) => runsOf(keysOf(id)).filter(([first]) => first?.[1] === type);
    const foreignKey = (parts: string[][]): CatalogForeignKey => ({
      columns: cellsAt(parts, 2),
      target: { schema, name: parts[0]?.[3] ?? '' },
      references: cellsAt(parts, 4),
      isTrusted: true,
      onDelete: 'no action',
      onUpdate: 'no action',
    });
    return {
      name: { schema, name },
      kind: kind === 'view' ? 'view' : 'table',
      columns: columnsOf(id).map(([column = '', type = '', isNullable]) => ({
        name: column,
        type: named(duckdbType(type, isExact === '1')),
        nullable: kind === 'view' || isNullable === '1',
      })),
      primaryKey: cellsAt(keys('PRIMARY KEY').flat(), 2),
      indexes: [...keys('PRIMARY KEY'), ...keys('UNIQUE')].map((parts) => ({
        columns: cellsAt(parts, 2),
        isUnique: true,
      })),
      foreignKeys: keys('FOREIGN KEY').map(foreignKey),
    };
  });
  const rules = { foldTable: asciiLowerCase, foldColumn: asciiLowerCase, searchPath: ['temp', ...searchPath] };
  return buildCatalog({ dialect: 'duckdb', isMariaDb: false }, tables, rules);
}
