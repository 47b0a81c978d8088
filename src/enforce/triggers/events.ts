// The writes that can change a rule's verdict, table by table.
import { isSubclass } from '../../model/conformance.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import { type ForeignKey, sameTable, type TableName } from '../../model/storage.js';
import type { Place } from '../../plan/impact.js';
import { concreteOf, holderOf, isUnion } from '../../sql/compile/tables.js';
import { refuse } from '../../sql/dialects/dialect.js';
import type { Obligation } from '../obligation.js';
import { isOnWholeClass } from '../violation.js';

export type Operation = 'insert' | 'update' | 'delete';

export interface Event {
  readonly table: TableName;
  readonly operation: Operation;
  /** Which version of the row leads to the objects to check. */
  readonly image: 'new' | 'old';
  /** An update counts only if it changes one of these. */
  readonly columns: readonly string[];
  /** Where the row's object is; for a row of a link table, where the link starts. */
  readonly place: Place;
  readonly modelClass: ModelClass;
  readonly link?: { readonly from: ForeignKey; readonly to: ForeignKey; readonly target: Place };
}

/** Whether the written row is itself the object to check. In joined tables, a superclass's row may have no such object yet. */
export const isOwnRow = ({ place, link, image, modelClass }: Event): boolean =>
  !place.from &&
  !link &&
  image === 'new' &&
  (modelClass.storage.inheritance !== 'joined' || isSubclass(modelClass, place.modelClass));

export interface EventOptions {
  /** Also the writes that can only mend a violation. */
  readonly includesMending: boolean;
  /** Also new rows that nothing leads to yet. They must take guards for the rows that will come to refer to them. */
  readonly includesEveryArrival: boolean;
  /** Whether a row that a foreign key points to can't arrive after the rule was checked. */
  isSettled(property: Property): boolean;
}

/** The classes whose tables hold parts of the objects of a class. */
function holdersOf(modelClass: ModelClass): ModelClass[] {
  const { inheritance, root } = modelClass.storage;
  if (inheritance === 'joined')
    return [...new Set([...modelClass.ancestors, ...modelClass.descendants])].filter(
      ({ storage }) => storage.root === root && storage.inheritance === 'joined',
    );
  return inheritance === 'single' ? [root] : isUnion(modelClass) ? concreteOf(modelClass) : [modelClass];
}

function columnsFor({ storage }: Property): readonly string[] {
  if (storage.kind === 'column') return [storage.column];
  if (storage.kind === 'foreignKey') return storage.columns;
  return storage.kind === 'oppositeKey' ? storage.references : [];
}

/** The columns that say whether a row is at the place, and under which object. Undefined if that is up to other rows. */
function membershipColumns({ from }: Place): readonly string[] | undefined {
  const step = from?.step;
  if (step?.kind === 'join') return columnsFor(step.key);
  if (step?.kind === 'any') return [];
  const storage = step?.kind === 'property' ? step.property.storage : undefined;
  return storage?.kind === 'oppositeKey'
    ? [...storage.columns, ...(storage.position ? [storage.position] : [])]
    : undefined;
}

/** Whether the rule wants more of the objects at a place than their ids, which the referring rows have. */
export function looksInto({ reads, children, modelClass, from }: Place): boolean {
  const storage = from?.step.kind === 'property' ? from.step.property.storage : undefined;
  const isByOtherColumns =
    storage?.kind === 'foreignKey' && storage.references.join() !== modelClass.storage.idColumns.join();
  return (
    !from ||
    reads.size > 0 ||
    children.length > 0 ||
    modelClass.descendants.length > 1 ||
    isByOtherColumns ||
    from.parent.from?.step.kind === 'closure'
  );
}

function rowEvents(place: Place, options: EventOptions): Event[] {
  const { from, reads, removalMatters } = place;
  const membership = membershipColumns(place);
  if (!membership && !looksInto(place)) return [];
  const step = from?.step.kind === 'property' ? from.step.property : undefined;
  const arrives =
    options.includesEveryArrival ||
    membership !== undefined ||
    !from ||
    (step !== undefined && !options.isSettled(step));
  const leaves = membership ? removalMatters || options.includesMending : !from && options.includesMending;
  return holdersOf(place.modelClass).flatMap((modelClass) => {
    const { table, idColumns, discriminator, inheritance } = modelClass.storage;
    if (!table) return [];
    const isHere = (property: Property) =>
      inheritance === 'single' ||
      (modelClass.properties.get(property.name)?.key === property.key &&
        holderOf(property, modelClass) === modelClass) ||
      property.key === '';
    const referenced =
      step?.storage.kind === 'foreignKey' && (inheritance !== 'joined' || modelClass === step.target)
        ? step.storage.references
        : [];
    const memberHolder = from?.step.kind === 'join' ? from.step.key : step?.opposite;
    const own =
      membership &&
      (inheritance !== 'joined' || (memberHolder && holderOf(memberHolder, place.modelClass) === modelClass))
        ? membership
        : [];
    const identity = [...idColumns, ...(discriminator ? [discriminator.column] : []), ...own];
    const columns = [...new Set([...identity, ...referenced, ...[...reads].filter(isHere).flatMap(columnsFor)])];
    const event = { table, place, modelClass, columns };
    // Under joined tables, a row of a subclass's table changes the class of an object that stays where it is.
    const changesClass =
      inheritance === 'joined' &&
      modelClass.ancestors.length > 1 &&
      modelClass !== place.modelClass &&
      !place.modelClass.ancestors.includes(modelClass);
    const goes = leaves || changesClass;
    return [
      ...(arrives || changesClass ? [{ ...event, operation: 'insert', image: 'new' } as const] : []),
      ...(goes
        ? [
            { ...event, columns: identity, operation: 'update', image: 'old' } as const,
            { ...event, operation: 'delete', image: 'old' } as const,
          ]
        : []),
      { ...event, operation: 'update', image: 'new' } as const,
    ];
  });
}

function linkEvents(target: Place, { includesMending }: EventOptions): Event[] {
  const { parent: place, step } = target.from ?? {};
  if (!place || step?.kind !== 'property' || step.property.storage.kind !== 'linkTable') return [];
  const { table, from, to, position } = step.property.storage;
  const columns = [...from.columns, ...to.columns, ...(position ? [position] : [])];
  const event = { table, place, modelClass: step.property.owner, columns, link: { from, to, target } };
  const arriving = (['insert', 'update'] as const).map((operation) => ({ ...event, operation, image: 'new' }) as const);
  const leaving = (['update', 'delete'] as const).map((operation) => ({ ...event, operation, image: 'old' }) as const);
  return target.removalMatters || includesMending ? [...leaving, ...arriving] : arriving;
}

export function eventsOf(obligation: Obligation, options: EventOptions): Event[] {
  const { root, hasPeers } = obligation;
  const needsIds = hasPeers || root.children.some((child) => looksInto(child) || membershipColumns(child));
  const keyless = root.all.find(
    ({ modelClass, from }) => modelClass.id.length === 0 && (from || (needsIds && !isOnWholeClass(obligation))),
  );
  if (keyless) refuse(`triggers need a primary key to find the rows of ${keyless.modelClass.name} by`);
  return root.all.flatMap((place) => [...rowEvents(place, options), ...linkEvents(place, options)]);
}

/** What one trigger is for. */
export interface Occasion {
  readonly table: TableName;
  readonly operation: Operation;
  readonly events: readonly Event[];
  /** Sets it apart from the rule's other triggers. */
  readonly suffix: string;
}

export const tablesIn = (events: readonly { readonly table: TableName }[]): TableName[] =>
  events
    .map(({ table }) => table)
    .filter((table, index, all) => all.findIndex((other) => sameTable(other, table)) === index);

export function occasionsOf(events: readonly Event[]): Occasion[] {
  return tablesIn(events).flatMap((table, index) =>
    (['insert', 'update', 'delete'] as const)
      .map((operation) => ({
        table,
        operation,
        suffix: `_${operation.slice(0, 3)}${index + 1}`,
        events: events.filter((each) => each.operation === operation && sameTable(each.table, table)),
      }))
      .filter((occasion) => occasion.events.length > 0),
  );
}
