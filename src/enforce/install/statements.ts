import type { DialectName } from '../../code/dialects.js';
import { identifier, list, type Sql, sql } from '../../code/sql.js';
import type { TableName } from '../../model/storage.js';
import type { DatabaseObject, Enforcement } from '../enforcement.js';
import { digestOf } from '../names.js';

/** A MySQL trigger runs for good in the mode in which it was made. This is the audit's mode too. */
export const SET_MYSQL_MODE = sql`SET sql_mode = 'NO_ENGINE_SUBSTITUTION'`;

export const tableIdentifier = (table: TableName | undefined): Sql => identifier(table?.schema, table?.name);

const columnList = (columns: readonly string[]) => list(columns.map((column) => identifier(column)));

export const creationOf = ({ before, objects, after }: Enforcement): Sql[] => [
  ...before,
  ...objects.map(({ statement }) => statement),
  ...after,
];

export function dropOf({ kind, name, table }: DatabaseObject, dialect: DialectName): Sql {
  const [own, qualified, on] = [identifier(name), identifier(table?.schema, name), tableIdentifier(table)];
  switch (kind) {
    case 'table':
      return sql`DROP TABLE IF EXISTS ${own}`;
    case 'function':
      return sql`DROP FUNCTION IF EXISTS ${own}${dialect === 'postgres' ? sql`()` : sql``}`;
    case 'trigger':
      return sql`DROP TRIGGER IF EXISTS ${dialect === 'postgres' ? sql`${own} ON ${on}` : qualified}`;
    case 'index':
      return dialect === 'mysql' ? sql`ALTER TABLE ${on} DROP INDEX ${own}` : sql`DROP INDEX IF EXISTS ${qualified}`;
    case 'constraint':
      return dialect === 'mysql'
        ? sql`ALTER TABLE ${on} DROP CONSTRAINT ${own}`
        : sql`ALTER TABLE IF EXISTS ${on} DROP CONSTRAINT IF EXISTS ${own}`;
  }
}

/** MySQL discards a foreign key's own index once another can serve it, so dropping that one must put it back. */
export function dropKeepingForeignKey(object: DatabaseObject, dialect: DialectName): Sql {
  const [drop, columns] = [dropOf(object, dialect), object.servesForeignKey];
  return dialect === 'mysql' && columns ? sql`${drop}, ADD INDEX (${columnList(columns)})` : drop;
}

const LONGEST_INDEX_WORDS = 48;

/** For the user to run, so the name is not one of ours. */
export function indexStatement(
  { table, columns }: Enforcement['missingIndexes'][number],
  dialect: DialectName,
): string {
  const words = [table.name, ...columns].join('_');
  const plain = words.replace(/\W/g, '').slice(0, LONGEST_INDEX_WORDS);
  const name = plain === words ? `${words}_idx` : `${plain}_${digestOf(words).slice(0, 8)}_idx`;
  const target =
    dialect === 'sqlite'
      ? sql`${identifier(table.schema, name)} ON ${identifier(table.name)}`
      : sql`${identifier(name)} ON ${tableIdentifier(table)}`;
  return sql`CREATE INDEX ${target} (${columnList(columns)})`.print(dialect);
}
