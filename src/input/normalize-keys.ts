import type { Metamodel, ModelClass, Property } from '../model/metamodel.js';
import { looseName } from '../model/names.js';
import { isRecord } from '../model/shape.js';
import { parseShortNumeral } from '../values/decimal.js';
import { isRow, put, type Row } from './document.js';
import { leavesOf, type Wanted, wantedOf } from './spellings/columns.js';

/** What to do about one key of a class's objects. */
interface KeyPlan {
  readonly key: string;
  /** The keys of the properties that it fills under another spelling. */
  readonly copies: readonly string[];
  /** The class of the objects that may be nested under it. */
  readonly target?: ModelClass;
  readonly filled: readonly Property[];
  /** What its values are read as, unless that is text. */
  readonly wanted?: Wanted;
}

/** Ways in which a key may spell a property, from the surest down. */
const SPELLINGS: readonly ((key: string, property: Property) => boolean)[] = [
  (key, property) => key === property.key,
  (key, { name }) => key === name,
  (key, { storage }) => storage.kind === 'column' && key === storage.column,
  (key, property) => [property.key, property.name].map(looseName).includes(looseName(key)),
  (key, { storage }) => storage.kind === 'column' && looseName(key) === looseName(storage.column),
];

const pointsAtId = ({ storage, target }: Property): boolean =>
  storage.kind === 'foreignKey' && storage.references.join() === target?.storage.idColumns.join();

/** The names under which data may give a reference as an id: `artist_id`, or its column. */
function idSpellings(property: Property): string[] {
  const { name, target, type, storage } = property;
  if (!target || type.kind === 'collection') return [];
  if (storage.kind !== 'foreignKey') return [`${name}Id`];
  return pointsAtId(property) && storage.columns.length === 1 ? [`${name}Id`, ...storage.columns] : [];
}

function planKey(key: string, owner: ModelClass): KeyPlan {
  const properties = [...owner.properties.values()];
  const matches = SPELLINGS.map((spells) => properties.filter((property) => spells(key, property)));
  const surest = matches.find((found) => found.length > 0) ?? [];
  const isAmbiguous = surest === matches.at(-2) && new Set(surest.map((property) => property.key)).size > 1;
  const direct = isAmbiguous ? [] : surest;
  // A property that shares its column with a reference, as a foreign key in an ORM does, gives that too.
  const names = [key, ...direct.flatMap(({ storage }) => (storage.kind === 'column' ? [storage.column] : []))].map(
    looseName,
  );
  const byId = properties.filter((property) => idSpellings(property).some((name) => names.includes(looseName(name))));
  const filled = [...direct, ...(direct.some(({ target }) => target) ? [] : byId)];
  const copies = [...new Set(filled.map((property) => property.key))].filter((copy) => copy !== key);
  const wanted = filled
    .flatMap(leavesOf)
    .map(({ type }) => wantedOf(type))
    .find((kind) => kind !== 'text');
  return { key, copies, target: filled.find(({ target }) => target)?.target, filled, wanted };
}

/** The properties that a key or a column of this name fills. */
export const propertiesUnder = (key: string, owner: ModelClass): readonly Property[] => planKey(key, owner).filled;

const DASH = '-'.charCodeAt(0);

/** A quick look, which may doubt a good value. A bad one that it lets through is a fault of structure anyway. */
function isPlainlySpelled(value: unknown, wanted: Wanted): boolean {
  if (Array.isArray(value)) return value.every((each) => !Array.isArray(each) && isPlainlySpelled(each, wanted));
  if (typeof value !== 'string') return wanted !== 'boolean' || typeof value !== 'number';
  if (wanted === 'number') return !Number.isNaN(parseShortNumeral(value));
  if (wanted !== 'date' || value.charCodeAt(4) !== DASH || value.charCodeAt(7) !== DASH) return false;
  return value.length === 10 || (value[10] === 'T' && value[13] === ':');
}

class ClassPlan {
  private readonly plans = new Map<string, KeyPlan>();
  /** The plans for the last object, in its order. The next one mostly has the same keys. */
  private readonly recent: KeyPlan[] = [];
  readonly compositeReferences: readonly Property[];

  constructor(private readonly owner: ModelClass) {
    this.compositeReferences = [...owner.properties.values()].filter(
      (property) => pointsAtId(property) && columnsOf(property).length > 1,
    );
  }

  at(index: number, key: string): KeyPlan {
    let plan = this.recent[index];
    if (plan === undefined || plan.key !== key) {
      plan = this.plans.get(key) ?? planKey(key, this.owner);
      this.plans.set(key, plan);
      this.recent[index] = plan;
    }
    return plan;
  }
}

const columnsOf = ({ storage }: Property): readonly string[] => (storage.kind === 'foreignKey' ? storage.columns : []);

/** Rows exported from a table give a composite reference as its columns. */
function gatherComposite(row: Row, reference: Property): void {
  if (Object.hasOwn(row, reference.key)) return;
  const values = new Map(Object.entries(row).map(([key, value]) => [looseName(key), value]));
  for (const { key, storage } of reference.owner.properties.values()) {
    if (storage.kind === 'column' && Object.hasOwn(row, key)) values.set(looseName(storage.column), row[key]);
  }
  const parts = columnsOf(reference).map((column) => values.get(looseName(column)));
  if (!parts.includes(undefined)) put(row, reference.key, parts.includes(null) ? null : parts);
}

/**
 * Changes parsed objects, nested ones too, so that each value is under its property's key however the file spelled it.
 * The file's own keys stay, as unknown keys do no harm and deleting them is slow. Tells whether all numbers,
 * dates and Booleans are spelled as in clean JSON, since looking at them on the way spares most files another pass.
 */
export function normalizeKeys(objects: readonly object[], modelClass: ModelClass, model: Metamodel): boolean {
  let isPlain = true;
  const plans = new Map<ModelClass, ClassPlan>();
  const nested: Row[] = [];
  const nestedClasses: ModelClass[] = [];

  function planFor(row: Row, expected: ModelClass): ClassPlan {
    const actual = (typeof row.$type === 'string' && model.classes.get(row.$type)) || expected;
    const plan = plans.get(actual) ?? new ClassPlan(actual);
    plans.set(actual, plan);
    return plan;
  }

  function defer(value: unknown, target: ModelClass): void {
    if (!isRow(value)) return;
    nested.push(value);
    nestedClasses.push(target);
  }

  function normalize(row: Row, plan: ClassPlan): void {
    let index = 0;
    for (const key in row) {
      const { copies, target, wanted } = plan.at(index++, key);
      const value = row[key];
      if (wanted !== undefined && isPlain) isPlain = isPlainlySpelled(value, wanted);
      if (copies.length === 0 && target === undefined) continue;
      for (const copy of copies) {
        // A nested object says more than its id does.
        const saysMore = target !== undefined && isRecord(value) && !isRecord(row[copy]);
        if (saysMore || !Object.hasOwn(row, copy)) put(row, copy, value);
      }
      if (target === undefined || typeof value !== 'object') continue;
      if (Array.isArray(value)) for (const element of value) defer(element, target);
      else defer(value, target);
    }
    for (const reference of plan.compositeReferences) gatherComposite(row, reference);
  }

  for (const object of objects) {
    let row: Row | undefined = object as Row;
    let expected: ModelClass | undefined = modelClass;
    for (; row && expected; row = nested.pop(), expected = nestedClasses.pop()) normalize(row, planFor(row, expected));
  }
  return isPlain;
}
