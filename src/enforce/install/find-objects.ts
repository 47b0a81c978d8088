// Asks a database which of our objects it has, and how it has them.
import { type TransactionalDialect, transactional } from '../../code/dialects.js';
import { list, type Sql, sql } from '../../code/sql.js';
import type { Session } from '../../sql/session.js';
import type { DatabaseObject } from '../enforcement.js';
import { digestOf } from '../names.js';

/** Its `table` is the one that it is on now, which may have been renamed. */
export interface FoundObject extends DatabaseObject {
  readonly isEnabled: boolean;
  readonly definition: string;
}

/** The columns are: kind, name, table, schema, whether a name without a schema leads there, enabled, definition. */
type Listing = (names: Sql, schemas: Sql, session: Session) => Sql | Promise<Sql>;

const sqlite: Listing = (names) =>
  sql`SELECT type, name, tbl_name, 'main', 1, 1, sql FROM sqlite_master WHERE name IN (${names})`;

const ON_TABLE = sql`r.relname, (SELECT nspname FROM pg_namespace WHERE oid = r.relnamespace), pg_table_is_visible(r.oid)`;

// What a partition inherits is left out, since it comes and goes with the parent's.
const postgres: Listing = (names) => sql`
SELECT 'table', r.relname, ${ON_TABLE}, true, ''
FROM pg_class r WHERE r.relkind = 'r' AND r.relname IN (${names})
UNION ALL
SELECT 'function', proname, NULL, NULL, pg_function_is_visible(oid), true, concat_ws(' ', prosecdef, proconfig, prosrc)
FROM pg_proc WHERE pronargs = 0 AND proname IN (${names})
UNION ALL
SELECT 'trigger', t.tgname, ${ON_TABLE},
  NOT EXISTS (SELECT FROM pg_trigger p WHERE t.oid IN (p.oid, p.tgparentid) AND p.tgenabled IN ('D', 'R')),
  pg_get_triggerdef(t.oid)
FROM pg_trigger t JOIN pg_class r ON r.oid = t.tgrelid WHERE t.tgparentid = 0 AND t.tgname IN (${names})
UNION ALL
SELECT 'index', x.relname, ${ON_TABLE}, i.indisvalid, pg_get_indexdef(x.oid)
FROM pg_index i JOIN pg_class x ON x.oid = i.indexrelid JOIN pg_class r ON r.oid = i.indrelid WHERE x.relname IN (${names})
UNION ALL
SELECT 'constraint', c.conname, ${ON_TABLE}, c.convalidated, pg_get_constraintdef(c.oid)
FROM pg_constraint c JOIN pg_class r ON r.oid = c.conrelid WHERE c.conislocal AND c.conname IN (${names})`;

const mysql: Listing = async (names, schemas, session) => {
  const [[version] = []] = await session.query(sql`SELECT VERSION()`);
  const isMariaDb = version?.includes('MariaDB');
  const inSchema = (column: Sql) => sql`${column}, ${column} = DATABASE()`;
  // A check's name is unique in its table on MariaDB, and in its schema on MySQL.
  const checks = isMariaDb
    ? sql`information_schema.check_constraints`
    : sql`information_schema.check_constraints JOIN information_schema.table_constraints USING (constraint_schema, constraint_name)`;
  const indexes = sql`
SELECT 'index', index_name, table_name, ${inSchema(sql`table_schema`)}, 1,
  GROUP_CONCAT(CONCAT_WS(' ', non_unique, column_name, sub_part${isMariaDb ? sql`` : sql`, expression`}) ORDER BY seq_in_index)
FROM information_schema.statistics WHERE table_schema IN (${schemas}) AND index_name IN (${names})
GROUP BY table_schema, table_name, index_name`;
  return sql`
SELECT 'table', table_name, table_name, ${inSchema(sql`table_schema`)}, 1, CONVERT(engine USING utf8mb4)
FROM information_schema.tables WHERE table_schema = DATABASE() AND table_name IN (${names})
UNION ALL
SELECT 'function', routine_name, NULL, ${inSchema(sql`routine_schema`)}, 1, routine_definition
FROM information_schema.routines WHERE routine_schema = DATABASE() AND routine_name IN (${names})
UNION ALL
SELECT 'trigger', trigger_name, event_object_table, ${inSchema(sql`trigger_schema`)}, 1,
  CONCAT_WS(' ', action_timing, event_manipulation, sql_mode, action_statement)
FROM information_schema.triggers WHERE event_object_schema IN (${schemas}) AND trigger_name IN (${names})
UNION ALL
SELECT 'constraint', constraint_name, table_name, ${inSchema(sql`constraint_schema`)},
  ${isMariaDb ? sql`1` : sql`enforced = 'YES'`}, check_clause
FROM ${checks} WHERE constraint_schema IN (${schemas}) AND constraint_name IN (${names})
UNION ALL ${indexes}`;
};

const LISTINGS: Record<TransactionalDialect, Listing> = { sqlite, postgres, mysql };

const texts = (values: readonly string[]) => [...new Set(values)].map((value) => sql`${value}`);

/** Those that exist, in the order given. */
export async function findObjects(session: Session, objects: readonly DatabaseObject[]): Promise<FoundObject[]> {
  if (objects.length === 0) return [];
  const names = list(texts(objects.map(({ name }) => name)));
  const schemas = list([sql`DATABASE()`, ...texts(objects.flatMap(({ table }) => table?.schema ?? []))]);
  const rows = new Set(await session.query(await LISTINGS[transactional(session.dialect)](names, schemas, session)));
  const isOn = (tables: readonly DatabaseObject[], name: unknown) => tables.some(({ table }) => table?.name === name);
  return objects.flatMap((object): FoundObject[] => {
    const wanted = object.table?.schema;
    const namesakes = objects.filter(({ kind, name }) => kind === object.kind && name === object.name);
    const row = [...rows].find(
      ([kind, name, table, schema, isVisible]) =>
        kind === object.kind &&
        name === object.name &&
        (wanted === undefined ? isVisible === '1' : schema === wanted) &&
        (table === object.table?.name || !isOn(namesakes, table)),
    );
    if (!row) return [];
    rows.delete(row);
    const [, , name, , , isEnabled, definition] = row;
    const table = object.table && { schema: wanted, name: name ?? object.table.name };
    return [{ ...object, table, isEnabled: isEnabled === '1', definition: definition ?? '' }];
  });
}

export const digestOfDefinitions = (found: readonly FoundObject[]): string =>
  digestOf(JSON.stringify(found.map(({ kind, name, table, definition }) => [kind, name, table?.name, definition])));
