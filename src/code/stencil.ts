import type { DialectName } from './dialects.js';
import { Sql } from './sql.js';

/** No name can hold it, and in a string it is escaped. */
const GAP = '\0';

/** Prints queries once, with a gap in them. Filling that in is far quicker than making them again. */
export function stencil(make: (gap: Sql) => readonly Sql[], dialect: DialectName): (filling: Sql) => Sql[] {
  const texts = new Set(make(Sql.excerpt(GAP)).map((query) => query.print(dialect)));
  const queries = [...texts].map((text) => text.split(GAP).map(Sql.excerpt));
  return (filling) => queries.map((parts) => Sql.join(parts, filling));
}
