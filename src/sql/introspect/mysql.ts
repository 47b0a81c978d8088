import { type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import type { Catalog, CatalogTable } from '../catalog.js';
import type { Session } from '../session.js';
import {
  actionNamed,
  buildCatalog,
  exactly,
  indexOn,
  isOfARule,
  type NameRules,
  tableFinder,
} from './build-catalog.js';
import { mysqlType } from './mysql-types.js';
import { byFirstCell, cellsAt, runsOf, textRows } from './rows.js';

// Each query names one database and joins nothing, as MariaDB would otherwise open every table on the server.
async function readSchema(session: Session, schema: string): Promise<CatalogTable[]> {
  const byTable = async (query: Sql) => byFirstCell(await textRows(session, query));
  const tables = await textRows(
    session,
    sql`SELECT table_name, table_type FROM information_schema.tables
      WHERE table_schema = ${schema} AND table_type NOT IN ('SEQUENCE', 'TEMPORARY') ORDER BY table_name`,
  );
  const columnsOf = await byTable(sql`
    SELECT table_name, column_name, column_type, collation_name, is_nullable, extra
    FROM information_schema.columns WHERE table_schema = ${schema} ORDER BY ordinal_position`);
  const indexesOf = await byTable(sql`
    SELECT table_name, index_name, column_name, non_unique FROM information_schema.statistics
    WHERE table_schema = ${schema} AND index_type IN ('BTREE', 'HASH') ORDER BY index_name, seq_in_index`);
  const keysOf = await byTable(sql`
    SELECT table_name, constraint_name, column_name, referenced_column_name, referenced_table_schema, referenced_table_name
    FROM information_schema.key_column_usage
    WHERE table_schema = ${schema} AND referenced_table_name IS NOT NULL ORDER BY constraint_name, ordinal_position`);
  const actionsOf = await byTable(sql`
    SELECT table_name, constraint_name, delete_rule, update_rule
    FROM information_schema.referential_constraints WHERE constraint_schema = ${schema}`);

  return tables.map(([name = '', kind = '']): CatalogTable => {
    const columns = columnsOf(name).map(([column = '', type = '', collation = '', nullable, extra = '']) => ({
      name: column,
      type: mysqlType(type, collation),
      nullable: nullable === 'YES',
      isGenerated: /(?:VIRTUAL|STORED) GENERATED/.test(extra),
    }));
    // The keys of a table with a history end in a hidden column.
    const isShown = ([, part]: string[]) => part === '' || columns.some((column) => column.name === part);
    const indexes = runsOf(indexesOf(name).filter((part) => kind !== 'SYSTEM VERSIONED' || isShown(part)));
    return {
      name: { schema, name },
      kind: kind.endsWith('VIEW') ? 'view' : 'table',
      columns,
      primaryKey: cellsAt(indexes.find(([first]) => first?.[0] === 'PRIMARY') ?? [], 1),
      indexes: indexes.flatMap((parts) => indexOn(cellsAt(parts, 1), parts[0]?.[2] === '0' && !isOfARule(parts[0][0]))),
      foreignKeys: runsOf(keysOf(name)).map((parts) => {
        const [[key, , , targetSchema, target = ''] = []] = parts;
        const [, onDelete, onUpdate] = actionsOf(name).find(([candidate]) => candidate === key) ?? [];
        return {
          columns: cellsAt(parts, 1),
          target: { schema: targetSchema, name: target },
          references: cellsAt(parts, 2),
          isTrusted: true,
          onDelete: actionNamed(onDelete),
          onUpdate: actionNamed(onUpdate),
        };
      }),
    };
  });
}

/** The tables of the current database, and all that their foreign keys lead to. */
function reachedFrom(
  database: string,
  tables: readonly CatalogTable[],
  rules: NameRules,
): Set<CatalogTable | undefined> {
  const find = tableFinder(tables, rules);
  const reached = new Set<CatalogTable | undefined>(tables.filter(({ name }) => name.schema === database));
  for (const table of reached) for (const { target } of table?.foreignKeys ?? []) reached.add(find(target));
  return reached;
}

const lowerCase = (name: string) => name.toLowerCase();

export async function readMysql(session: Session, otherSchemas: readonly string[]): Promise<Catalog> {
  const [[database = '', version = '', caseRule] = []] = await textRows(
    session,
    sql`SELECT DATABASE(), VERSION(), @@lower_case_table_names`,
  );
  const rules = { foldTable: caseRule === '0' ? exactly : lowerCase, foldColumn: lowerCase, searchPath: [database] };
  const schemas = new Map<string, string>();
  const want = (schema?: string) => {
    if (schema && !schemas.has(rules.foldTable(schema))) schemas.set(rules.foldTable(schema), schema);
  };
  for (const schema of [database, ...otherSchemas]) want(schema);
  if (schemas.size === 0) fail('the connection names no database', 'write mysql://USER@HOST/DATABASE');

  const tables: CatalogTable[] = [];
  for (const schema of schemas.values()) {
    for (const table of await readSchema(session, schema)) {
      tables.push(table);
      for (const { target } of table.foreignKeys) want(target.schema);
    }
  }
  const reached = reachedFrom(database, tables, rules);
  const marked = tables.map((table) => ({ ...table, isIncidental: !reached.has(table) }));
  return buildCatalog({ dialect: 'mysql', isMariaDb: version.includes('MariaDB') }, marked, rules);
}
