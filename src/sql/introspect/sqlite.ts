import { identifier, type Sql, sql } from '../../code/sql.js';
import { asciiLowerCase } from '../../values/text.js';
import type { Catalog, CatalogTable } from '../catalog.js';
import type { Session } from '../session.js';
import { actionNamed, buildCatalog, indexOn, isOfARule } from './build-catalog.js';
import { byFirstCell, cellsAt, runsOf, textRows } from './rows.js';
import { sqliteType } from './sqlite-types.js';

const MAIN = 'main';
const COLUMN = sql`c.name, c.type, c."notnull", c.pk, c.hidden`;
const HIDDEN = '1';

/** A view may name what is gone, and a virtual table may need a module. That must not hide the other tables. */
async function columnsIfReadable(session: Session, schema: string, table: string): Promise<string[][]> {
  try {
    return await textRows(session, sql`SELECT ${COLUMN} FROM pragma_table_xinfo(${table}, ${schema}) c ORDER BY c.cid`);
  } catch (error) {
    if ((error as { cause?: { code?: string } }).cause?.code === 'SQLITE_ERROR') return [];
    throw error;
  }
}

async function readSchema(session: Session, schema: string): Promise<CatalogTable[]> {
  const byTable = async (query: Sql) => byFirstCell(await textRows(session, query));
  const master = identifier(schema, 'sqlite_master');
  const stored = sql`(SELECT name FROM ${master} WHERE type = 'table' AND rootpage > 0)`;
  const listed = await textRows(
    session,
    sql`SELECT l.name, l.type, l.strict, m.sql FROM pragma_table_list l JOIN ${master} m ON m.name = l.name
      WHERE l.schema = ${schema} AND m.type IN ('table', 'view') ORDER BY l.name`,
  );
  const columnsOf = await byTable(sql`
    SELECT t.name, ${COLUMN} FROM ${stored} t, pragma_table_xinfo(t.name, ${schema}) c ORDER BY c.cid`);
  const indexesOf = await byTable(sql`
    SELECT t.name, i.name, part.name, i."unique", i.origin
    FROM ${stored} t, pragma_index_list(t.name, ${schema}) i, pragma_index_info(i.name, ${schema}) part
    WHERE NOT i.partial ORDER BY i.name, part.seqno`);
  const keysOf = await byTable(sql`
    SELECT t.name, k.id, k."from", k."to", k."table", k.on_delete, k.on_update
    FROM ${stored} t, pragma_foreign_key_list(t.name, ${schema}) k ORDER BY k.id DESC, k.seq`);

  const tables: CatalogTable[] = [];
  for (const [name = '', kind, isStrict, source = ''] of listed) {
    const isStored = kind !== 'view' && kind !== 'virtual';
    const columns = isStored ? columnsOf(name) : await columnsIfReadable(session, schema, name);
    const keyParts = columns.filter(([, , , place]) => place !== '0');
    const primaryKey = cellsAt(
      keyParts.sort((left, right) => Number(left[3]) - Number(right[3])),
      0,
    );
    const indexes = runsOf(indexesOf(name));
    // A primary key without an index is the rowid. Any other may hold nulls, unless it says otherwise.
    const rowid = isStored && !indexes.some(([first]) => first?.[3] === 'pk') ? primaryKey : [];
    // Only the table's source tells the collation of a column.
    const traits = { isStrict: isStrict === '1', comparesExactly: isStored && !/\bCOLLATE\b/i.test(source) };
    tables.push({
      name: schema === MAIN ? { name } : { schema, name },
      kind: isStored ? 'table' : kind === 'view' ? 'view' : 'foreign',
      isIncidental: kind === 'shadow' || schema === 'temp' || name.startsWith('sqlite_'),
      columns: columns
        .filter(([, , , , hidden]) => hidden !== HIDDEN)
        .map(([column = '', type = '', isRequired, , hidden]) => ({
          name: column,
          type: sqliteType(type, traits),
          nullable: isRequired !== '1' && !rowid.includes(column),
          isGenerated: hidden !== '0',
        })),
      primaryKey,
      indexes: [
        ...indexOn(rowid, true),
        ...indexes.flatMap((parts) => indexOn(cellsAt(parts, 1), parts[0]?.[2] === '1' && !isOfARule(parts[0][0]))),
      ],
      foreignKeys: runsOf(keysOf(name)).map((parts) => {
        const [[, , , target = '', onDelete, onUpdate] = []] = parts;
        return {
          columns: cellsAt(parts, 1),
          target: { schema, name: target },
          references: cellsAt(parts, 2).filter((column) => column !== ''),
          isTrusted: false,
          onDelete: actionNamed(onDelete),
          onUpdate: actionNamed(onUpdate),
        };
      }),
    });
  }
  return tables;
}

export async function readSqlite(session: Session): Promise<Catalog> {
  const schemas = await textRows(session, sql`SELECT name FROM pragma_database_list ORDER BY name <> 'temp', seq`);
  const searchPath = cellsAt(schemas, 0);
  const tables: CatalogTable[][] = [];
  for (const schema of searchPath) tables.push(await readSchema(session, schema));
  const rules = { foldTable: asciiLowerCase, foldColumn: asciiLowerCase, searchPath, defaultSchema: MAIN };
  return buildCatalog({ dialect: 'sqlite', isMariaDb: false }, tables.flat(), rules);
}
