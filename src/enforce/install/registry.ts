// The table in which a database keeps what has been installed in it.
import type { DialectName } from '../../code/dialects.js';
import { identifier, list, NULL, type Sql, sql } from '../../code/sql.js';
import { fail } from '../../diagnostics/error.js';
import type { Cell, Session } from '../../sql/session.js';
import type { DatabaseObject, Enforcement, Mechanism, Timing } from '../enforcement.js';
import { digestOf, REGISTRY, stemOf } from '../names.js';
import { findObjects } from './find-objects.js';
import { creationOf } from './statements.js';

const FORMAT_VERSION = 1;

export interface Entry {
  readonly name: string;
  /** False from before the first object is made until all is done, where that is not one transaction. */
  readonly isComplete: boolean;
  readonly fingerprint: string;
  readonly mechanism: Mechanism;
  readonly timing: Timing;
  readonly objects: readonly DatabaseObject[];
  /** A digest of the objects as the database reported them. A migration can't know it. */
  readonly definitions: string | null;
}

export const registry = identifier(REGISTRY);

const COLUMNS = sql`name, state, fingerprint, mechanism, timing, objects, definitions`;

export const fingerprintOf = (enforcement: Enforcement, dialect: DialectName): string =>
  digestOf(JSON.stringify(creationOf(enforcement).map((statement) => statement.print(dialect))));

export function entryFor(enforcement: Enforcement, dialect: DialectName): Entry {
  const { rule, mechanism, timing } = enforcement;
  const objects = enforcement.objects.map(({ kind, name, table, servesForeignKey }) => ({
    kind,
    name,
    table: table && { schema: table.schema, name: table.name },
    servesForeignKey,
  }));
  const fingerprint = fingerprintOf(enforcement, dialect);
  return { name: rule.name, isComplete: true, fingerprint, mechanism, timing, objects, definitions: null };
}

/** The key is the stem, since a name may be longer than MySQL can index. */
export function createRegistry(dialect: DialectName): Sql {
  const isMysql = dialect === 'mysql';
  return sql`CREATE TABLE IF NOT EXISTS ${registry} (
  stem varchar(63) NOT NULL PRIMARY KEY,
  format_version integer NOT NULL,
  name text NOT NULL,
  state text NOT NULL,
  fingerprint text NOT NULL,
  mechanism text NOT NULL,
  timing text NOT NULL,
  objects ${isMysql ? sql`mediumtext` : sql`text`} NOT NULL,
  definitions text
)${isMysql ? sql` ENGINE = InnoDB CHARACTER SET utf8mb4 COLLATE utf8mb4_bin` : sql``}`;
}

export const DROP_REGISTRY = sql`DROP TABLE IF EXISTS ${registry}`;

function rowOf({ name, isComplete, fingerprint, mechanism, timing, objects, definitions }: Entry): Sql {
  const state = isComplete ? 'installed' : 'installing';
  const texts = [name, state, fingerprint, mechanism, timing, JSON.stringify(objects), definitions];
  return sql`${registry} (stem, format_version, ${COLUMNS})
VALUES (${stemOf(name)}, ${FORMAT_VERSION}, ${list(texts.map((text) => (text === null ? NULL : sql`${text}`)))})`;
}

export const insertEntry = (entry: Entry): Sql => sql`INSERT INTO ${rowOf(entry)}`;

export const deleteEntry = (name: string): Sql => sql`DELETE FROM ${registry} WHERE stem = ${stemOf(name)}`;

/** On MySQL it is one statement, so that no interruption finds the row gone. */
export const replaceEntry = (entry: Entry, dialect: DialectName): Sql[] =>
  dialect === 'mysql' ? [sql`REPLACE INTO ${rowOf(entry)}`] : [deleteEntry(entry.name), insertEntry(entry)];

export const completeEntry = (name: string): Sql =>
  sql`UPDATE ${registry} SET state = 'installed' WHERE stem = ${stemOf(name)}`;

/** Whatever the table has been made to say, nothing without our prefix is ever dropped. */
function objectsFrom(json: string, ruleName: string): DatabaseObject[] {
  try {
    const objects: DatabaseObject[] = JSON.parse(json);
    if (objects.every(({ name }) => name.startsWith('ocl_check_'))) return objects;
  } catch {
    // Reported below.
  }
  return fail(
    `the row of ${ruleName} in ${REGISTRY} is damaged`,
    'restore it, or delete it and install the rule again',
  );
}

function entryFrom(row: readonly Cell[]): Entry {
  const [name = '', state, fingerprint = '', mechanism, timing, objects = '', definitions] = row.map(
    (cell) => cell ?? undefined,
  );
  return {
    name,
    isComplete: state === 'installed',
    fingerprint,
    mechanism: mechanism as Mechanism,
    timing: timing as Timing,
    objects: objectsFrom(objects, name),
    definitions: definitions ?? null,
  };
}

export async function readRegistry(session: Session): Promise<Entry[]> {
  if ((await findObjects(session, [{ kind: 'table', name: REGISTRY }])).length === 0) return [];
  // Another format may have other columns.
  const [[newest] = []] = await session.query(sql`SELECT max(format_version) FROM ${registry}`);
  if (Number(newest) > FORMAT_VERSION) {
    fail(
      `${REGISTRY} has format version ${newest}, but this ocl-check knows only version ${FORMAT_VERSION}`,
      'the rules were installed by a newer ocl-check: upgrade this one',
    );
  }
  return (await session.query(sql`SELECT ${COLUMNS} FROM ${registry} ORDER BY stem`)).map(entryFrom);
}
