import { sameTable, type TableName } from '../../model/storage.js';
import type { Catalog, CatalogForeignKey, CatalogTable } from '../../sql/catalog.js';
import type { Event, Operation } from './events.js';

/** A write whose foreign keys' actions change what a rule reads. */
export interface Cascade {
  readonly table: TableName;
  readonly operation: Exclude<Operation, 'insert'>;
  /** Of an update. */
  readonly columns: readonly string[];
}

const acts = (action: CatalogForeignKey['onDelete']) => action !== 'no action' && action !== 'restrict';

/** Whether the key is the one by which the rule gets to these rows. Its parent's own deletion is seen to then. */
function isWayBack({ place, link }: Event, key: CatalogForeignKey): boolean {
  const storage = place.from?.step.kind === 'property' ? place.from.step.property.storage : undefined;
  const columns = link?.from.columns ?? (storage?.kind === 'oppositeKey' ? storage.columns : []);
  return columns.length > 0 && columns.join().toLowerCase() === key.columns.join().toLowerCase();
}

/** MySQL fires no trigger for what a foreign key's action does, so the writes that set one off need triggers themselves. */
export function cascadesInto(events: readonly Event[], catalog: Catalog): Cascade[] {
  const found: Cascade[] = [];
  const add = (cascade: Cascade) => {
    const isKnown = found.some(
      ({ table, operation, columns }) =>
        sameTable(table, cascade.table) && operation === cascade.operation && columns.join() === cascade.columns.join(),
    );
    if (!isKnown) found.push(cascade);
  };
  const causesOf = (
    table: CatalogTable | undefined,
    { operation, columns }: Pick<Event, 'operation' | 'columns'>,
    isCovered: (key: CatalogForeignKey) => boolean,
  ) => {
    for (const key of table?.foreignKeys ?? []) {
      const isTouched =
        operation === 'update' &&
        key.columns.some((name) => columns.some((column) => column.toLowerCase() === name.toLowerCase()));
      const deletes = operation === 'delete' && key.onDelete === 'cascade';
      if (isCovered(key)) continue;
      if (deletes || (isTouched && key.onDelete.startsWith('set')))
        add({ table: key.target, operation: 'delete', columns: [] });
      if (isTouched && acts(key.onUpdate)) add({ table: key.target, operation: 'update', columns: key.references });
    }
  };
  for (const event of events)
    causesOf(
      catalog.table(event.table),
      event,
      (key) => isWayBack(event, key) && (event.operation === 'delete' || !key.onDelete.startsWith('set')),
    );
  for (const cascade of found) causesOf(catalog.table(cascade.table), cascade, () => false);
  return found;
}
