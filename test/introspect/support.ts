import { withSnapshot } from '../../src/sql/drivers/index.js';
import { checkMapping, modelFromCatalog, readCatalog } from '../../src/sql/introspect/index.js';
import { databaseWith } from '../drivers/support.js';

/** In a script, names are quoted as the standard has it. */
export async function catalogOf(dialect, script, options = {}) {
  const { url } = await databaseWith(dialect, dialect === 'mysql' ? script.replaceAll('"', '`') : script, options);
  return withSnapshot(url, {}, readCatalog);
}

export function checkWhole(model, catalog) {
  const classes = [...model.classes.values()];
  const properties = classes.flatMap((modelClass) => [...modelClass.properties.values()]);
  checkMapping(catalog, classes, properties);
}

/** Every inferred model must fit the database that it came from. */
export async function inferred(dialect, script) {
  const catalog = await catalogOf(dialect, script);
  const model = modelFromCatalog(catalog);
  checkWhole(model, catalog);
  return { catalog, model, ...model.toJSON() };
}
