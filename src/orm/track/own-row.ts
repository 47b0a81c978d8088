// Clears a rule on a row's own columns without a query, where the statement gives all the values that it reads.
// It only ever clears: whatever is in doubt, a violation included, is left to the database.
import { withLimits } from '../../diagnostics/limits.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import { concreteOf } from '../../sql/compile/tables.js';
import type { Setup } from '../schema/setup.js';
import type { Route } from '../schema/watchlist.js';
import type { Given } from '../statements/given.js';
import { storedValue } from './stored-values.js';

/** What a statement gives a column, by the catalog's name for it. */
export type Values = (column: string) => Given | undefined;

class Doubt extends Error {}

function valueIn(values: Values, name: string, property: Property, { table }: Route, setup: Setup): unknown {
  const spelt = setup.watchlist.columnNamed(table, name);
  const column = table.stored.columns.find((each) => each.name === spelt);
  const text = column && storedValue(values(column.name), column.type, setup.server.dialect);
  // MySQL puts something of its own in place of a NULL that it can't store.
  if (text === undefined || (text === null && !column?.nullable)) throw new Doubt();
  return property.type.kind === 'Boolean' && (text === '0' || text === '1') ? text === '1' : text;
}

function objectFrom(values: Values, properties: Iterable<Property>, route: Route, setup: Setup): object {
  const entries = Array.from(properties, (property) => {
    const { storage, target } = property;
    if (storage.kind === 'column') return [property.key, valueIn(values, storage.column, property, route, setup)];
    const [[id, moreOfId], [column]] = [target?.id ?? [], storage.kind === 'foreignKey' ? storage.columns : []];
    if (!id || moreOfId || id.target || column === undefined) throw new Doubt();
    const key = valueIn(values, column, id, route, setup);
    return [property.key, key === null ? null : { [id.key]: key }];
  });
  return Object.fromEntries(entries);
}

function holdsFor(
  object: object,
  modelClass: ModelClass,
  { rule }: Route,
  { compiled, parameterValues }: Setup,
): boolean {
  return withLimits(compiled.limits, () => {
    const run = compiled.open({ objects: {}, subjects: [{ object, modelClass }] }, { parameters: parameterValues });
    return compiled.runnerFor(rule.rule).violations(run, object).length === 0 && run.store.faults.all.length === 0;
  });
}

export function isCleared(route: Route, rows: readonly Values[], setup: Setup): boolean {
  const { isOnOneRow, root } = route.rule;
  const { triggers, selfUpdating } = route.table.facts;
  if (!isOnOneRow || !setup.settings.isStrict || triggers.length > 0) return false;
  const { modelClass, reads, children } = root;
  const mayMeetItself = children.some((child) => child.modelClass.storage.root === modelClass.storage.root);
  const properties = new Set([...reads, ...(mayMeetItself ? modelClass.id : [])]);
  const trusted =
    (values: Values): Values =>
    (column) =>
      selfUpdating.includes(column) ? undefined : values(column);
  try {
    return rows.every((values) => {
      const object = objectFrom(trusted(values), properties, route, setup);
      return concreteOf(modelClass).every((concrete) => holdsFor(object, concrete, route, setup));
    });
  } catch (error) {
    if (error instanceof Doubt) return false;
    throw error;
  }
}
