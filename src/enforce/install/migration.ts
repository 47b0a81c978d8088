// Installing and removing as plain statements, which ask the database nothing.
import { type DialectName, type TransactionalDialect, transactional } from '../../code/dialects.js';
import { type Sql, sql } from '../../code/sql.js';
import type { Enforcement } from '../enforcement.js';
import {
  completeEntry,
  createRegistry,
  DROP_REGISTRY,
  deleteEntry,
  entryFor,
  insertEntry,
  registry,
} from './registry.js';
import { creationOf, dropKeepingForeignKey, SET_MYSQL_MODE } from './statements.js';

/** Statements without semicolons, under the name of their rule if they have one. */
export interface Section {
  readonly enforcement?: Enforcement;
  readonly statements: readonly string[];
}

/** A trigger also keeps the connection's collation. */
const FIX_MYSQL_SETTINGS = [
  sql`SET @ocl_check_mode = @@sql_mode, @ocl_check_client = @@character_set_client, @ocl_check_collation = @@collation_connection`,
  sql`SET character_set_client = 'utf8mb4', character_set_connection = 'utf8mb4'`,
  SET_MYSQL_MODE,
];

const RESTORE_MYSQL_SETTINGS = [
  sql`SET sql_mode = @ocl_check_mode, character_set_client = @ocl_check_client, collation_connection = @ocl_check_collation`,
];

/** SQLite has no conditional DDL, so there the empty table stays. */
const DROP_EMPTY_REGISTRY: Record<TransactionalDialect, readonly Sql[]> = {
  sqlite: [],
  postgres: [sql`DO $$ BEGIN IF NOT EXISTS (SELECT FROM ${registry}) THEN ${DROP_REGISTRY}; END IF; END $$`],
  mysql: [
    sql`SET @ocl_check_drop = IF(EXISTS (SELECT 1 FROM ${registry}), 'DO 0', ${DROP_REGISTRY.print('mysql')})`,
    sql`PREPARE ocl_check_drop FROM @ocl_check_drop`,
    sql`EXECUTE ocl_check_drop`,
    sql`DEALLOCATE PREPARE ocl_check_drop`,
  ],
};

/** The row comes first, so that its key stops a migration for a rule that is installed already. */
function up(enforcement: Enforcement, dialect: DialectName): Sql[] {
  const isAtomic = dialect !== 'mysql';
  const entry = { ...entryFor(enforcement, dialect), isComplete: isAtomic };
  return [insertEntry(entry), ...creationOf(enforcement), ...(isAtomic ? [] : [completeEntry(entry.name)])];
}

const down = ({ rule, objects }: Enforcement, dialect: DialectName): Sql[] => [
  ...[...objects].reverse().map((object) => dropKeepingForeignKey(object, dialect)),
  deleteEntry(rule.name),
];

export function migrationOf(
  enforcements: readonly Enforcement[],
  dialect: DialectName,
): Record<'up' | 'down', Section[]> {
  if (enforcements.length === 0) return { up: [], down: [] };
  const section = (statements: readonly Sql[], enforcement?: Enforcement): Section[] =>
    statements.length === 0 ? [] : [{ enforcement, statements: statements.map((each) => each.print(dialect)) }];
  const isMysql = dialect === 'mysql';
  return {
    up: [
      ...section([...(isMysql ? FIX_MYSQL_SETTINGS : []), createRegistry(dialect)]),
      ...enforcements.flatMap((enforcement) => section(up(enforcement, dialect), enforcement)),
      ...section(isMysql ? RESTORE_MYSQL_SETTINGS : []),
    ],
    down: [
      ...[...enforcements].reverse().flatMap((enforcement) => section(down(enforcement, dialect), enforcement)),
      ...section(DROP_EMPTY_REGISTRY[transactional(dialect)]),
    ],
  };
}
