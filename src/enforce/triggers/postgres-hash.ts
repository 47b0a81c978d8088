import { list, type Sql, sql } from '../../code/sql.js';
import type { Guard } from './walk.js';

export const isText = (type?: { readonly kind: string }) => type?.kind === 'String' || type?.kind === 'enum';

const isExactNumber = ({ type }: Guard['value'][number]) => type.kind === 'Integer' || type.kind === 'Decimal';

/** Values that are equal, also as a key of another type or collation, hash alike. A numeric's own hash ignores its sign. */
function hashable({ value, type }: Guard['value'][number]): Sql {
  if (isExactNumber({ value, type })) return sql`CAST(trim_scale(CAST(${value} AS numeric)) AS text)`;
  return isText(type) ? sql`lower(${value} COLLATE "C")` : value;
}

/** The number by which PostgreSQL knows a guard. `salt` sets apart guards that would otherwise be the same. */
export const hashOf = ({ name, value }: Guard, ...salt: Sql[]): Sql =>
  sql`hash_record_extended(ROW(${list([sql`CAST(${name} AS text)`, ...value.map(hashable), ...salt])}), 0)`;
