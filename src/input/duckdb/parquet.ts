import { identifier, list, sql } from '../../code/sql.js';
import { duckdbType } from '../../sql/introspect/duckdb-types.js';
import type { Session } from '../../sql/session.js';
import { aboutFile, type OpenFile } from './source.js';

/** Parquet has types of its own, and is quick to read, so queries go to the file itself. */
export async function openParquet(
  path: string,
  pattern: string,
  session: Session,
): Promise<Omit<OpenFile, 'listName'>> {
  const read = sql`read_parquet(${pattern}, hive_partitioning = FALSE)`;
  const described = await session
    .query(sql`DESCRIBE FROM ${read}`)
    .catch((error) => aboutFile(path, error, 'is it a Parquet file?'));
  const columns = described.map(([name, typeName], index) => {
    const [value, type] = [identifier(`value${index}`), duckdbType(typeName ?? '', true)];
    const isString = ['boolean', 'integer', 'decimal', 'float', 'double'].includes(type.family)
      ? sql`FALSE`
      : sql`TRUE`;
    return { name: name ?? '', text: sql`CAST(${value} AS VARCHAR)`, isString, typed: { value, type } };
  });
  const renamed = list(columns.map(({ name, typed }) => sql`${identifier(name)} AS ${typed.value}`));
  const hasOwnNumbers = columns.some(({ name }) => name.toLowerCase() === 'file_row_number');
  const place = hasOwnNumbers ? sql`row_number() OVER ()` : sql`file_row_number`;
  return { path, syntax: 'json', columns, rows: sql`SELECT ${place} AS place, ${renamed} FROM ${read}` };
}
