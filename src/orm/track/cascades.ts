import { keyOf, type Row, rowOf } from '../schema/rows.js';
import { acts, type Route, routesFor, type WatchedTable } from '../schema/watchlist.js';
import type { GuardSession } from '../session.js';
import type { RowsNote } from './changes.js';
import { rowsMatching } from './read-rows.js';

type Follower = WatchedTable['followers'][number];

const routesOf = ({ table, key }: Follower) =>
  key.onDelete === 'cascade' ? routesFor(table, 'delete') : routesFor(table, 'update', key.columns);

/** The foreign keys by which deleting from a table changes something that a rule minds. */
function followersOfDeletion({ followers }: WatchedTable, seen: ReadonlySet<Follower> = new Set()): Follower[] {
  return followers.filter(
    (follower) =>
      acts(follower.key.onDelete) &&
      !seen.has(follower) &&
      (routesOf(follower).length > 0 ||
        (follower.key.onDelete === 'cascade' &&
          followersOfDeletion(follower.table, new Set(seen).add(follower)).length > 0)),
  );
}

/** The routes that the actions of foreign keys can set off when rows of a table are deleted. */
export function routesOfCascades(table: WatchedTable): Route[] {
  const reached = new Set(followersOfDeletion(table));
  for (const { table: next, key } of reached)
    if (key.onDelete === 'cascade') for (const follower of followersOfDeletion(next)) reached.add(follower);
  return [...new Set([...reached].flatMap(routesOf))];
}

/** What the database will do besides, when these rows are deleted. It takes a query for each level. */
export async function notesOnCascades(
  table: WatchedTable,
  rows: readonly Row[],
  session: GuardSession,
): Promise<RowsNote[]> {
  const notes: RowsNote[] = [];
  const seen = new Set<string>();
  const levels = [{ table, rows }];
  for (const level of levels) {
    for (const follower of followersOfDeletion(level.table)) {
      const { columns, references, onDelete } = follower.key;
      const name = JSON.stringify([follower.table.stored.name, columns]);
      const keys = level.rows.map((row) =>
        rowOf(
          columns,
          references.map((column) => row[column] ?? null),
        ),
      );
      // Rows may refer to each other in a circle.
      const fresh = keys.filter((key) => !seen.has(name + keyOf(key, columns)));
      for (const key of fresh) seen.add(name + keyOf(key, columns));
      if (fresh.length === 0) continue;
      const found = await rowsMatching(follower.table, [{ columns, rows: fresh }], session, 'delete');
      notes.push(...routesOf(follower).map((route) => ({ route, rows: found })));
      if (onDelete === 'cascade') levels.push({ table: follower.table, rows: found });
    }
  }
  return notes;
}
