import type { PropertyDefinition } from '../definition.js';
import { snakeCase } from '../names.js';
import type { Problems } from '../problems.js';
import { type ForeignKey, type PropertyStorage, sameTable, tableName } from '../storage.js';
import { isOrdered } from '../types.js';
import { asList, type DraftClass, type DraftProperty, sameNames } from './draft.js';

type Through = NonNullable<PropertyDefinition['through']>;
type LinkTable = Extract<PropertyStorage, { kind: 'linkTable' }>;

/** `via` holds the classes whose ids are being spelled out, so that a circular id, which is reported, ends. */
export const idColumns = (owner: DraftClass, via: readonly DraftClass[] = []): readonly string[] =>
  via.includes(owner) ? [] : owner.id.flatMap((part) => columnsOf(part, [...via, owner]));

const referencedColumns = ({ definition, target }: DraftProperty, via?: readonly DraftClass[]): readonly string[] =>
  asList(definition.references ?? (target && idColumns(target, via)));

function columnsOf(property: DraftProperty, via?: readonly DraftClass[]): readonly string[] {
  if (property.definition.column !== undefined) return asList(property.definition.column);
  const stem = snakeCase(property.name);
  if (!property.target) return [stem];
  const references = referencedColumns(property, via);
  return references.length === 1 ? [`${stem}_id`] : references.map((column) => `${stem}_${column}`);
}

const foreignKeyOf = (property: DraftProperty): ForeignKey => ({
  columns: columnsOf(property),
  references: referencedColumns(property),
});

/** Whether the foreign key of a reference is in its owner's table. */
function holdsKey(near: DraftProperty): boolean {
  const far = near.opposite;
  if (near.many) return false;
  if (!far || far.many || far === near) return true;
  const givesColumn = ({ definition }: DraftProperty) => (definition.column ?? definition.references) !== undefined;
  if (givesColumn(near)) return true;
  const claims: ((end: DraftProperty) => boolean)[] = [
    givesColumn,
    (end) => end.owner.id.includes(end),
    (end) => end.definition.opposite !== undefined,
    (end) => !end.optional,
  ];
  const deciding = claims.find((claim) => claim(near) !== claim(far));
  return deciding ? deciding(near) : near.fullName < far.fullName;
}

function linkTableOf({ owner }: DraftProperty, target: DraftClass, through: Through): LinkTable {
  return {
    kind: 'linkTable',
    table: tableName(through.table, through.schema),
    from: { columns: asList(through.from), references: idColumns(owner) },
    to: { columns: asList(through.to), references: idColumns(target) },
    position: through.position,
  };
}

const reversed = ({ table, schema, from, to }: Through): Through => ({ table, schema, from: to, to: from });

function storageOf(property: DraftProperty): PropertyStorage {
  const { target, opposite, definition } = property;
  if (!target) return { kind: 'column', column: columnsOf(property)[0] ?? property.name };
  const through = definition.through ?? (opposite?.definition.through && reversed(opposite.definition.through));
  if (through) return linkTableOf(property, target, through);
  const holder = [property, opposite].find((end) => end && holdsKey(end));
  const key = holder && foreignKeyOf(holder);
  if (!key || key.references.length === 0) return { kind: 'unmapped' };
  return holder === property
    ? { kind: 'foreignKey', ...key }
    : { kind: 'oppositeKey', ...key, position: definition.position };
}

type Report = (message: string, hint?: string) => void;

function checkKeyWidth(setting: string, { columns, references }: ForeignKey, target: DraftClass, report: Report): void {
  if (references.length === 0) {
    report(`'${setting}' points at ${target.name}, which has no id`, `give ${target.name} an id`);
  } else if (columns.length !== references.length) {
    const message = `'${setting}' (${columns.join(', ')}) does not match the key of ${target.name} (${references.join(', ')})`;
    report(message, 'give one column for each part of the key, in its order');
  }
}

function checkLinkTable(property: DraftProperty, target: DraftClass, link: LinkTable, report: Report): void {
  checkKeyWidth('through.from', link.from, property.owner, report);
  checkKeyWidth('through.to', link.to, target, report);
  if (sameNames(link.from.columns, link.to.columns)) {
    report("'through.from' and 'through.to' are the same", 'name the column that points at each end');
  }
  const far = property.opposite;
  if (!far?.definition.through || far === property) return;
  const mirror = linkTableOf(property, target, reversed(far.definition.through));
  const agree = (side: 'from' | 'to') => sameNames(link[side].columns, mirror[side].columns);
  if (sameTable(link.table, mirror.table) && agree('from') && agree('to')) return;
  report(`its 'through' disagrees with that of ${far.fullName}`, "give it on one end only, or swap 'from' and 'to'");
}

function checkReference(property: DraftProperty, target: DraftClass, report: Report): void {
  const { definition, storage, type } = property;
  if (definition.column ?? definition.references) {
    const setting = definition.column ? 'column' : 'references';
    if (storage.kind === 'linkTable') {
      report(`a reference through a link table has no '${setting}'`, "name the columns in 'through'");
    } else if (property.many) {
      report(`a collection of objects has no '${setting}'`, "give it on the opposite end, or use 'through'");
    } else {
      checkKeyWidth(setting, foreignKeyOf(property), target, report);
    }
  }
  if (definition.through && storage.kind === 'linkTable') checkLinkTable(property, target, storage, report);
  if ((definition.position ?? definition.through?.position) === undefined) return;
  if (type.kind !== 'collection' || !isOrdered(type.collection)) {
    report(
      `'position' orders a collection, but ${definition.type} has no order`,
      'make it a Sequence or an OrderedSet',
    );
  } else if (definition.position !== undefined && storage.kind !== 'oppositeKey') {
    report("'position' orders a one-to-many", "name a single-valued opposite, or put 'position' inside 'through'");
  }
}

function checkValue({ definition }: DraftProperty, report: Report): void {
  for (const setting of ['references', 'through', 'position'] as const) {
    if (definition[setting])
      report(`only a reference has '${setting}', and ${definition.type} is not one`, 'remove it');
  }
  if (asList(definition.column).length > 1) report('only a reference has several columns', 'name one column');
}

/** Says which columns hold a property. Ids and opposites must be resolved. */
export function resolveColumns(property: DraftProperty, problems: Problems): void {
  if (property.unreadable) return;
  property.storage = storageOf(property);
  const report: Report = (message, hint) => problems.add(property.place, message, hint);
  if (property.target) checkReference(property, property.target, report);
  else checkValue(property, report);
}

/** Finds the class, if there is one, whose objects are the rows of a property's link table. */
export function resolveLink(property: DraftProperty, classes: readonly DraftClass[]): void {
  const { storage, owner, target } = property;
  if (storage.kind !== 'linkTable') return;
  for (const linkClass of classes) {
    if (!sameTable(storage.table, linkClass.storage.table)) continue;
    const referenceOn = ({ columns }: ForeignKey, end: DraftClass | undefined) =>
      [...linkClass.properties.values()].find(
        (reference) =>
          reference.target === end &&
          reference.storage.kind === 'foreignKey' &&
          sameNames(reference.storage.columns, columns),
      );
    const [from, to] = [referenceOn(storage.from, owner), referenceOn(storage.to, target)];
    if (from && to) property.link ??= { class: linkClass, from, to };
  }
}
