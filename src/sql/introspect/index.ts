import type { Metamodel } from '../../model/metamodel.js';
import type { Catalog } from '../catalog.js';
import type { Session } from '../session.js';
import { readDuckdb } from './duckdb.js';
import { readMysql } from './mysql.js';
import { readPostgres } from './postgres.js';
import { readSqlite } from './sqlite.js';

export { checkMapping } from './check-mapping.js';
export { modelFromCatalog } from './infer-model.js';

function schemasNamedBy(model: Metamodel): string[] {
  const tables = [...model.classes.values()].flatMap(({ storage, properties }) => [
    storage.table,
    ...[...properties.values()].map((property) =>
      property.storage.kind === 'linkTable' ? property.storage.table : undefined,
    ),
  ]);
  return tables.flatMap((table) => table?.schema ?? []);
}

/** On a MySQL server, other databases are read only if `model` names them or a foreign key leads there. */
export function readCatalog(session: Session, model?: Metamodel): Promise<Catalog> {
  if (session.dialect === 'mysql') return readMysql(session, model ? schemasNamedBy(model) : []);
  if (session.dialect === 'duckdb') return readDuckdb(session);
  return session.dialect === 'postgres' ? readPostgres(session) : readSqlite(session);
}
