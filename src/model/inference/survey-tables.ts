import { camelCase, looseName, plural } from '../names.js';
import { BUILT_IN_PREFIX } from '../type-text.js';
import type { Slot, SurveyedClass } from './survey.js';
import type { Column, Reference, Table } from './tables.js';
import { COLLECTIONS, ID_VALUES, Kind, onlyKinds, typeOfKinds } from './value-kinds.js';

interface Catalog {
  /** The slot of each class that has an id. */
  readonly ids: ReadonlyMap<SurveyedClass, Slot>;
  /** Classes with an id, by the loose form of their name and of its plural. */
  readonly targets: ReadonlyMap<string, SurveyedClass>;
  readonly classNames: ReadonlySet<string>;
}

const looseKey = ({ key }: Slot): string => looseName(camelCase(key));

const spellingsOf = ({ name }: SurveyedClass): string[] => [looseName(plural(name)), looseName(name)];

const slotsOf = ({ slots }: SurveyedClass): Slot[] => [...slots.values()].filter(({ kinds }) => kinds !== 0);

function idSlotOf(surveyed: SurveyedClass): Slot | undefined {
  const candidates = slotsOf(surveyed).filter(({ kinds, filled }) => filled > 0 && onlyKinds(kinds, ID_VALUES));
  const ownIds = spellingsOf(surveyed).map((spelling) => `${spelling}id`);
  return (
    candidates.find(({ key }) => key === 'id') ??
    candidates.find((slot) => looseKey(slot) === 'id') ??
    candidates.find((slot) => ownIds.includes(looseKey(slot)))
  );
}

/** What is known of the elements, if the slot holds nothing but collections. */
const elementsOf = (slot: Slot): Slot | undefined => (onlyKinds(slot.kinds, COLLECTIONS) ? slot.elements : undefined);

const collectionKindOf = ({ kinds }: Slot) => (kinds & Kind.array ? 'Sequence' : 'Set');

function valueType(slot: Slot, optional: boolean, catalog: Catalog): string {
  const elements = elementsOf(slot);
  if (elements) {
    return `${collectionKindOf(slot)}(${valueType(elements, (elements.kinds & Kind.null) !== 0, catalog)})`;
  }
  const name = typeOfKinds(slot.kinds);
  return `${catalog.classNames.has(name) ? BUILT_IN_PREFIX : ''}${name}${optional ? '?' : ''}`;
}

/** The class of nested objects. Ids of that class may stand among them. */
function nestedTarget({ classes, kinds }: Slot, { ids }: Catalog): SurveyedClass | undefined {
  const [target] = classes;
  if (!target || classes.size > 1 || target.isDictionary) return undefined;
  return onlyKinds(kinds, Kind.object | (ids.has(target) ? ID_VALUES : 0)) ? target : undefined;
}

/** The class that a key such as `authorId`, `tagIds` or `parentId` points to. */
function namedTarget(slot: Slot, owner: SurveyedClass, { ids, targets }: Catalog): SurveyedClass | undefined {
  const elements = elementsOf(slot);
  const [, stem] = (elements ? /^(.+)ids$/ : /^(.+)id$/).exec(looseKey(slot)) ?? [];
  if (stem === undefined || ids.get(owner) === slot || !onlyKinds((elements ?? slot).kinds, ID_VALUES))
    return undefined;
  const target = targets.get(stem);
  if (target) return target !== owner || elements ? target : undefined;
  return stem === 'parent' && ids.has(owner) ? owner : undefined;
}

/** Whether the objects that `authorId` points to are also nested, wherever it is given, under `author`. */
function isNestedToo(slot: Slot, target: SurveyedClass, owner: SurveyedClass, catalog: Catalog): boolean {
  const stem = looseKey(slot).replace(/ids?$/, '');
  const name = elementsOf(slot) ? plural(stem) : stem;
  return slotsOf(owner).some(
    (other) =>
      looseKey(other) === name &&
      other.filled >= slot.filled &&
      nestedTarget(elementsOf(other) ?? other, catalog) === target,
  );
}

function tableOf(owner: SurveyedClass, catalog: Catalog): Table {
  const columns: Column[] = [];
  const references: Reference[] = [];
  for (const slot of slotsOf(owner)) {
    const elements = elementsOf(slot);
    const optional = elements ? (elements.kinds & Kind.null) !== 0 : slot.filled < owner.size;
    const nested = nestedTarget(elements ?? slot, catalog);
    columns.push({ name: slot.key, type: nested ? undefined : valueType(slot, optional, catalog) });
    const target = nested ?? namedTarget(slot, owner, catalog);
    if (!target || (!nested && isNestedToo(slot, target, owner, catalog))) continue;
    references.push({
      columns: [slot.key],
      target: target.name,
      optional,
      collection: elements && collectionKindOf(slot),
      // Such objects are parts of their owner, not shared among several.
      oneWay: !target.listed && !catalog.ids.has(target),
    });
  }
  const id = catalog.ids.get(owner);
  const pointsAtOne = ({ target, collection }: Reference) => !collection && catalog.targets.has(looseName(target));
  const isLink = columns.length === 2 && references.length === 2 && references.every(pointsAtOne);
  return { className: owner.name, columns, primaryKey: id ? [id.key] : [], references, isLink };
}

/** Reads ids, references and types off a survey, going by the names of keys and the kinds of their values. */
export function tablesOfSurvey(classes: readonly SurveyedClass[]): Table[] {
  const ids = new Map<SurveyedClass, Slot>();
  for (const surveyed of classes) {
    const slot = idSlotOf(surveyed);
    if (slot) ids.set(surveyed, slot);
  }
  const identified = [...ids.keys()];
  const targets = new Map([
    ...identified.map((target) => [looseName(plural(target.name)), target] as const),
    ...identified.map((target) => [looseName(target.name), target] as const),
  ]);
  const catalog = { ids, targets, classNames: new Set(classes.map(({ name }) => name)) };
  return classes.map((surveyed) => tableOf(surveyed, catalog));
}
