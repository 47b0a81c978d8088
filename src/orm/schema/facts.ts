// What the guard must know of a database beyond its catalog: what can make a stored row differ from the written one.
import { identifier, type Sql, sql } from '../../code/sql.js';
import type { Catalog, CatalogTable } from '../../sql/catalog.js';
import { tableSql } from '../../sql/compile/tables.js';
import { isOfARule } from '../../sql/introspect/build-catalog.js';
import { byFirstCell, cellsAt, runsOf, textRows } from '../../sql/introspect/rows.js';
import type { Session } from '../../sql/session.js';

export interface Settings {
  readonly hasBackslashEscapes: boolean;
  /** Whether a value that does not fit is refused, rather than cut. */
  readonly isStrict: boolean;
  readonly isAutocommit: boolean;
  /** Of PostgreSQL's transactions, unless they ask for another. */
  readonly isolation?: string;
  /** Between two ids that one statement generates. */
  readonly idStep: number;
}

export interface TableFacts {
  /** As SQL, for each column that has one. */
  readonly defaults: ReadonlyMap<string, string>;
  /** The column whose values the database counts up. */
  readonly counter?: string;
  /** Columns that any update may change. */
  readonly selfUpdating: readonly string[];
  /** The application's own. */
  readonly triggers: readonly string[];
  /** Of MySQL: the columns of each unique index, with undefined for one that is on a prefix or an expression. */
  readonly uniqueKeys: readonly (readonly string[] | undefined)[];
  /** Of MySQL: an engine that can't roll back. */
  readonly lacksTransactions?: boolean;
}

export async function readSettings(session: Session): Promise<Settings> {
  const usual = { hasBackslashEscapes: false, isStrict: true, isAutocommit: true, idStep: 1 };
  if (session.dialect === 'sqlite') return usual;
  if (session.dialect === 'postgres') {
    const [[isolation, conforms] = []] = await textRows(
      session,
      sql`SELECT current_setting('default_transaction_isolation'), current_setting('standard_conforming_strings')`,
    );
    return { ...usual, isolation, hasBackslashEscapes: conforms !== 'on' };
  }
  const [[mode = '', autocommit, step] = []] = await textRows(
    session,
    sql`SELECT @@sql_mode, @@autocommit + 0, @@auto_increment_increment`,
  );
  return {
    hasBackslashEscapes: !mode.includes('NO_BACKSLASH_ESCAPES'),
    isStrict: mode.includes('STRICT_') && !mode.includes('EMPTY_STRING_IS_NULL'),
    isAutocommit: autocommit === '1',
    idStep: Number(step),
  };
}

/** The columns have a name, a default, and notes in MySQL's words. */
function queriesAbout({ name: table }: CatalogTable, { dialect }: Catalog): Record<'columns' | 'triggers', Sql> {
  const { name, schema = 'main' } = table;
  if (dialect === 'sqlite')
    return {
      columns: sql`SELECT name, dflt_value, CASE WHEN pk = 1 AND upper(type) = 'INTEGER' AND NOT EXISTS (
          SELECT 1 FROM pragma_index_list(${name}, ${schema}) WHERE origin = 'pk') THEN 'auto_increment' END
        FROM pragma_table_xinfo(${name}, ${schema})`,
      triggers: sql`SELECT name FROM ${identifier(schema, 'sqlite_master')}
        WHERE type = 'trigger' AND tbl_name = ${name} COLLATE NOCASE`,
    };
  if (dialect === 'mysql')
    return {
      columns: sql`SELECT column_name, column_default, extra FROM information_schema.columns
        WHERE table_schema = ${schema} AND table_name = ${name}`,
      triggers: sql`SELECT trigger_name FROM information_schema.triggers
        WHERE event_object_schema = ${schema} AND event_object_table = ${name}`,
    };
  const relation = sql`CAST(${tableSql(table).print('postgres')} AS regclass)`;
  return {
    columns: sql`SELECT a.attname, COALESCE(pg_get_expr(d.adbin, d.adrelid), t.typdefault),
        CASE WHEN a.attidentity <> '' OR pg_get_expr(d.adbin, d.adrelid) LIKE 'nextval(%' THEN 'auto_increment' END
      FROM pg_catalog.pg_attribute a JOIN pg_catalog.pg_type t ON t.oid = a.atttypid
      LEFT JOIN pg_catalog.pg_attrdef d ON d.adrelid = a.attrelid AND d.adnum = a.attnum
      WHERE a.attrelid = ${relation} AND a.attnum > 0 AND NOT a.attisdropped`,
    triggers: sql`SELECT tgname FROM pg_catalog.pg_trigger WHERE tgrelid = ${relation} AND NOT tgisinternal`,
  };
}

async function readMysqlFacts({ name: { schema = '', name } }: CatalogTable, session: Session) {
  const isThis = sql`table_schema = ${schema} AND table_name = ${name}`;
  const parts = await textRows(
    session,
    sql`SELECT index_name, column_name, sub_part FROM information_schema.statistics WHERE ${isThis} AND non_unique = 0`,
  );
  const engines = byFirstCell(
    await textRows(session, sql`SELECT engine, transactions FROM information_schema.engines`),
  );
  const [[engine = ''] = []] = await textRows(
    session,
    sql`SELECT engine FROM information_schema.tables WHERE ${isThis}`,
  );
  return {
    uniqueKeys: runsOf(parts).map((key) =>
      key.every(([column, prefix]) => column && !prefix) ? cellsAt(key, 0) : undefined,
    ),
    lacksTransactions: engines(engine)[0]?.[0] === 'NO',
  };
}

export async function readTableFacts(table: CatalogTable, catalog: Catalog, session: Session): Promise<TableFacts> {
  const queries = queriesAbout(table, catalog);
  const columns = await session.query(queries.columns);
  const noted = (note: RegExp) => columns.flatMap(([name, , notes]) => (name && note.test(notes ?? '') ? [name] : []));
  return {
    defaults: new Map(
      columns.flatMap(([name, text]) => (name && typeof text === 'string' && text !== 'NULL' ? [[name, text]] : [])),
    ),
    counter: noted(/auto_increment/i)[0],
    selfUpdating: [
      ...noted(/on update/i),
      ...table.columns.flatMap(({ name, isGenerated }) => (isGenerated ? [name] : [])),
    ],
    triggers: cellsAt(await textRows(session, queries.triggers), 0).filter((name) => !isOfARule(name)),
    uniqueKeys: [],
    ...(catalog.dialect === 'mysql' ? await readMysqlFacts(table, session) : {}),
  };
}
