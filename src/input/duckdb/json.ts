import { identifier, list, type Sql, sql } from '../../code/sql.js';
import type { Session } from '../../sql/session.js';
import { aboutFile, hasRow, IN_MEMORY, type OpenFile, refuseFile } from './source.js';

/** More than a table has columns. */
const MOST_KEYS = 2000;

/** DuckDB would round such a number to a double, so it is handed over as a string that starts with U+0000. */
const LONG_NUMBER = '([^\\\\]"\\s*:\\s*)(-?(?:[0-9.]{16,}(?:[eE][-+]?[0-9]+)?|[0-9.]+[eE][-+]?[0-9]+))';
const MARK = '"\\u0000';

const pointerTo = (key: string) => `/${key.replaceAll('~', '~0').replaceAll('/', '~1')}`;

/** The keys of all objects, in the order in which they first appear. */
async function keysIn(objects: Sql, path: string, session: Session): Promise<string[]> {
  const found = await session.query(sql`
    SELECT kind, key, bool_or(has_repeats) FROM (
      SELECT kind, unnest(keys || [NULL]) AS key, generate_subscripts(keys || [NULL], 1) AS step, place,
        len(keys) > list_unique(keys) AS has_repeats
      FROM (SELECT json[1] AS kind, json_keys(json) AS keys, min(rowid) AS place FROM ${objects} GROUP BY ALL))
    GROUP BY kind, key ORDER BY min([place, step]) LIMIT ${MOST_KEYS + 2}`);
  if (found.some(([kind]) => kind !== '{'))
    refuseFile(path, 'it lists a value that is no object', 'a list of a class holds only its objects');
  if (found.some(([, , hasRepeats]) => hasRepeats === '1'))
    refuseFile(path, 'an object has a key twice', 'remove one of them');
  if (found.length > MOST_KEYS + 1) refuseFile(path, `its objects have more than ${MOST_KEYS} different keys`);
  return found.flatMap(([, key]) => key ?? []);
}

/** Reads JSON Lines, or one list of objects, into `staging`. */
export async function openJson(
  path: string,
  { pattern, staging, isList }: { pattern: string; staging: Sql; isList: boolean },
  session: Session,
): Promise<Omit<OpenFile, 'listName'>> {
  const objects = identifier('objects');
  const read = sql`read_json_objects(${pattern}, format = ${isList ? 'array' : 'unstructured'}, compression = 'uncompressed', hive_partitioning = FALSE)`;
  const failed = (error: unknown) =>
    aboutFile(path, error, `it must be plain JSON in UTF-8, without a byte-order mark; or ${IN_MEMORY}`);
  await session.query(sql`CREATE TABLE ${objects} AS SELECT CAST(json AS VARCHAR) AS json FROM ${read}`).catch(failed);
  const keys = await keysIn(objects, path, session);
  if (await hasRow(session, sql`SELECT 1 FROM ${objects} WHERE contains(json, ${MARK})`))
    refuseFile(path, 'a string starts with U+0000');

  const exact = sql`regexp_replace(json, ${LONG_NUMBER}, ${'\\1"\\\\u0000\\2"'}, 'g')`;
  const tokens =
    keys.length > 0 ? sql`json_extract(${exact}, [${list(keys.map((key) => sql`${pointerTo(key)}`))}])` : sql`[]`;
  const columns = keys.map((name, index) => ({
    name,
    text: identifier(`text${index}`),
    isString: identifier(`quoted${index}`),
  }));
  const cells = columns.flatMap(({ text, isString }, index) => {
    const token = sql`CAST(tokens[${index + 1}] AS VARCHAR)`;
    const isLong = sql`starts_with(${token}, ${MARK})`;
    return [
      sql`CASE WHEN ${isLong} THEN ${token}[${MARK.length + 1}:-2] WHEN ${token}[1] <> '"' THEN NULLIF(${token}, 'null')
        WHEN contains(${token}, ${'\\'}) THEN ${token} ->> '$' ELSE ${token}[2:-2] END AS ${text}`,
      sql`${token}[1] = '"' AND NOT ${isLong} AS ${isString}`,
    ];
  });
  await session
    .query(
      sql`CREATE TABLE ${staging} AS SELECT ${list([sql`place`, ...cells])} FROM (SELECT rowid AS place, ${tokens} AS tokens FROM ${objects}); DROP TABLE ${objects}`,
    )
    .catch(failed);
  return { path, syntax: 'json', staging, rows: sql`FROM ${staging}`, columns };
}
