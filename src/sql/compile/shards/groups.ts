import { identifier, list, type Sql, sql } from '../../../code/sql.js';
import type { Select } from '../select.js';
import { mayHaveSubquery, partsOf, textOf, withoutRepeats } from './fragments.js';
import type { Remote } from './remote.js';

/** What to group by on a shard, to the same effect as by a key. */
function groupingBy({ value, mayBeNull }: { value: Sql; mayBeNull: boolean }, remote: Remote): Sql[] {
  const source = remote.sourceOf(value);
  // A reference can be null whatever is in one of its columns.
  if (mayBeNull && textOf(value).includes('CASE ')) return [remote.bare(value)];
  // Its text is not sent.
  if (remote.originOf(source)?.type?.name === 'uuid') return [source];
  return remote.isInShardKey(source) ? [source, remote.bare(value)] : [remote.bare(value)];
}

/**
 * The columns of the rows that share their keys with another, if those have the shard key among them. Each shard groups
 * its own rows, and sends the members of a group as arrays, since it is sent neither a window nor a join with groups.
 */
export function repeatsOnShards(
  select: Select,
  columns: readonly Sql[],
  keys: readonly { value: Sql; mayBeNull: boolean }[],
  remote: Remote,
): Sql | undefined {
  // In GROUP BY, a number would be taken for a position.
  const grouping = withoutRepeats(keys.flatMap((key) => groupingBy(key, remote))).filter(
    ({ aliases }) => aliases.size > 0,
  );
  const shown = list(columns);
  const read = withoutRepeats(partsOf(shown, ({ column }) => column !== undefined));
  const mayReadArray = textOf(shown).includes('array_position');
  if (!remote.haveShardKey(grouping) || mayReadArray || mayHaveSubquery(shown)) return undefined;
  const nameOf = (column: Sql) => identifier(`column${read.map(textOf).indexOf(textOf(column)) + 1}`);
  const groups = select.toSql(
    read.map((column) => sql`array_agg(${column}) AS ${nameOf(column)}`),
    { tail: sql`\nGROUP BY ${list(grouping)} HAVING COUNT(*) > 1` },
  );
  const members = list(read.map((column) => sql`unnest(${nameOf(column)}) AS ${nameOf(column)}`));
  const outputs = shown.replacing((part) => part.column && nameOf(part));
  return sql`SELECT ${outputs}\nFROM (SELECT ${members} FROM (${groups}) AS repeated) AS members`;
}
