// Turns an unsaved object, with the objects nested in it, into the rows that saving it would write.
import { fail } from '../../diagnostics/error.js';
import { isList, isObject, Misfit, misfit, storedUnder } from '../../memory/store/scalars.js';
import { isSubclass } from '../../model/conformance.js';
import type { ModelClass, Property } from '../../model/metamodel.js';
import type { PropertyStorage } from '../../model/storage.js';
import { concreteOf, holderOf, tablesOf } from '../../sql/compile/tables.js';
import type { Cell } from '../../sql/session.js';
import { type Row, rowOf } from '../schema/rows.js';
import { cellFor } from './cells.js';
import { type Cells, columnsOf, type Draft } from './draft.js';
import type { Overlay } from './overlay.js';

/** Among an ORM's defaults, a value that it makes only when it saves. */
export const UNKNOWN = Symbol('unknown');

/** The values that an ORM gives a new object of a class, by the keys of their properties. */
export type Defaults = (className: string) => Readonly<Record<string, unknown>>;

type Storage<Kind> = Extract<PropertyStorage, { kind: Kind }>;

const isEntity = (value: unknown): value is object => isObject(value) && !isList(value) && !(value instanceof Date);

function classOf(object: object, known: ModelClass): ModelClass {
  const name = storedUnder(object, '$type') ?? object.constructor?.name;
  const own = known.descendants.find((each) => each.name === name) ?? known;
  return own.abstract ? fail(`${own.name} is abstract`, 'name a subclass, or give the object its class as $type') : own;
}

export class Drafter {
  readonly drafts = new Map<object, Draft>();

  constructor(
    private readonly overlay: Overlay,
    private readonly defaults?: Defaults,
  ) {}

  private cellOf(value: unknown, property: Property, owner: ModelClass): Cell | Misfit {
    const stored = this.overlay.boundsOf(holderOf(property, owner), columnsOf(property).join());
    const cell = cellFor(value, property, stored);
    return value instanceof Date && !(cell instanceof Misfit) ? this.overlay.onWallClock(cell, stored) : cell;
  }

  /** The id in a reference, which is the object or just that; undefined for an object that has none yet. */
  private idIn(value: unknown, target: ModelClass): Row | Misfit | undefined {
    const parts = isEntity(value)
      ? target.id.map(({ key }) => storedUnder(value, key))
      : Array.isArray(value)
        ? value
        : [value];
    const cells: Cell[] = [];
    for (const [index, property] of target.id.entries()) {
      const part = parts[index] ?? null;
      const read =
        part === null
          ? undefined
          : property.target
            ? this.idIn(part, property.target)
            : this.cellOf(part, property, target);
      if (read instanceof Misfit || (read === undefined && !isEntity(value)))
        return misfit(value, `a ${target.name} or its id`);
      if (read === undefined) return undefined;
      cells.push(...(isObject(read) ? Object.values(read) : [read]));
    }
    return rowOf(target.storage.idColumns, cells);
  }

  /** A stored object is only referred to. One without an id is drafted, as a cascade would save it. */
  private async referred(value: unknown, target: ModelClass, path: readonly string[]): Promise<Cells | Misfit> {
    const id = isObject(value) && this.drafts.has(value) ? undefined : this.idIn(value, target);
    if (id === undefined) return (await this.add(value as object, target, path)).cells;
    return id instanceof Misfit ? id : this.existing(target, id);
  }

  /** The object in the form that has these values. */
  private drafted(target: ModelClass, by: Row): [object, Draft] | undefined {
    return [...this.drafts].find(
      ([, { modelClass, cells }]) =>
        isSubclass(modelClass, target) && Object.entries(by).every(([column, cell]) => cells.get(column) === cell),
    );
  }

  private async existing(target: ModelClass, by: Row): Promise<Cells | Misfit> {
    const found = (this.drafted(target, by)?.[1] ?? (await this.overlay.storedObject(target, by)))?.cells;
    return found ?? new Misfit(`refers to ${target.name}#${Object.values(by).join(', ')}, which does not exist`);
  }

  private async rowFor(value: unknown, property: Property, { modelClass, path }: Draft): Promise<Row | Misfit> {
    const { storage, target, name } = property;
    const columns = columnsOf(property);
    if (storage.kind === 'foreignKey' && target && value !== null) {
      const referred = await this.referred(value, target, [...path, name]);
      return referred instanceof Misfit ? referred : referred.pick(storage.references, columns);
    }
    const cell = this.cellOf(value, property, modelClass);
    return cell instanceof Misfit ? cell : rowOf(columns, [cell]);
  }

  /** A column keeps the first value that it gets, and references go before plain properties for the same column. */
  private async assign(draft: Draft, values: object): Promise<void> {
    const properties = [...draft.modelClass.properties.values()];
    for (const property of properties.sort((one, other) => Number(!one.target) - Number(!other.target))) {
      const value = storedUnder(values, property.key);
      const open = columnsOf(property).filter(
        (column) => draft.cells.get(column) === undefined && !draft.unsettled.has(column),
      );
      if (value === undefined || open.length === 0) continue;
      const row =
        value === UNKNOWN || property.type.kind === 'OclAny' ? undefined : await this.rowFor(value, property, draft);
      if (row instanceof Misfit) draft.faults.push({ property, problem: row.problem });
      if (row && !(row instanceof Misfit)) draft.cells.fill(row);
      else for (const column of open) draft.unsettled.add(column);
    }
  }

  /** A foreign key may have come as a plain property. */
  private async checkForeignKeys(draft: Draft, object: object, preset: Row): Promise<void> {
    for (const property of draft.modelClass.properties.values()) {
      const { storage, target, key } = property;
      if (storage.kind !== 'foreignKey' || !target || storedUnder(object, key) !== undefined) continue;
      const by = draft.cells.pick(storage.columns, storage.references);
      if (Object.values(by).includes(null) || storage.columns.some((column) => column in preset)) continue;
      const found = await this.existing(target, by);
      if (!(found instanceof Misfit)) continue;
      draft.faults.push({ property, problem: found.problem });
      for (const column of storage.columns) draft.unsettled.add(column);
    }
  }

  private async addChildren(
    draft: Draft,
    property: Property,
    storage: Storage<'oppositeKey'>,
    target: ModelClass,
    elements: readonly unknown[],
  ) {
    const owner = draft.cells.pick(storage.references, storage.columns);
    for (const [index, element] of elements.entries()) {
      const path = [...draft.path, property.name, ...(property.type.kind === 'collection' ? [String(index)] : [])];
      const [id] = target.id;
      const given = isEntity(element) ? undefined : this.idIn(element, target);
      const known = given && !(given instanceof Misfit) ? this.drafted(target, given)?.[0] : undefined;
      const child = known ?? (isEntity(element) || !id ? (element as object) : { [id.key]: element });
      await this.add(child, target, path, {
        ...owner,
        ...(storage.position ? { [storage.position]: String(index) } : {}),
      });
    }
    if (!draft.stored) return;
    const holders = concreteOf(target).map((each) => (property.opposite ? holderOf(property.opposite, each) : each));
    for (const table of holders.flatMap(tablesOf))
      await this.overlay.release(table, target.storage.idColumns, owner, property.opposite?.optional ?? false);
  }

  private async addLinks(
    draft: Draft,
    property: Property,
    { table, from, to, position }: Storage<'linkTable'>,
    target: ModelClass,
    elements: readonly unknown[],
  ) {
    const owner = draft.cells.pick(from.references, from.columns);
    const links: Row[] = [];
    for (const [index, element] of elements.entries()) {
      const referred = await this.referred(element, target, [...draft.path, property.name, String(index)]);
      if (referred instanceof Misfit) draft.faults.push({ property, problem: referred.problem });
      else
        links.push({
          ...owner,
          ...referred.pick(to.references, to.columns),
          ...(position ? { [position]: String(index) } : {}),
        });
    }
    await this.overlay.replaceLinks(table, [...from.columns, ...to.columns], owner, links);
  }

  /** A collection that is given is taken to be complete. */
  private async addOtherEnds(draft: Draft, object: object): Promise<void> {
    for (const property of draft.modelClass.properties.values()) {
      const { storage, target, type, key } = property;
      const value = storedUnder(object, key);
      if (value === undefined || !target || (storage.kind !== 'oppositeKey' && storage.kind !== 'linkTable')) continue;
      const elements =
        value === null ? [] : type.kind !== 'collection' ? [value] : isList(value) ? [...value] : undefined;
      if (!elements) draft.faults.push({ property, problem: misfit(value, 'a list').problem });
      else if (storage.kind === 'oppositeKey') await this.addChildren(draft, property, storage, target, elements);
      else await this.addLinks(draft, property, storage, target, elements);
    }
  }

  /** `preset` are the columns that its place in another object's collection decides. */
  async add(object: object, known: ModelClass, path: readonly string[], preset: Row = {}): Promise<Draft> {
    const earlier = this.drafts.get(object);
    earlier?.cells.set(preset);
    if (earlier) return earlier;
    const modelClass = classOf(object, known);
    const draft: Draft = {
      modelClass,
      path,
      cells: this.overlay.cells().set(preset),
      unsettled: new Set(),
      faults: [],
    };
    this.drafts.set(object, draft);
    // The id comes first, since the objects that this one refers to may refer back.
    const [id, moreOfId] = modelClass.id;
    const given = id && !id.target && !moreOfId ? this.idIn(object, modelClass) : null;
    if (given === undefined || given instanceof Misfit) await this.overlay.makeUpId(draft);
    else if (given) draft.cells.fill(given);
    if (id && given instanceof Misfit)
      draft.faults.push({ property: id, problem: misfit(storedUnder(object, id.key), 'an id').problem });
    await this.assign(draft, object);
    await this.checkForeignKeys(draft, object, preset);
    const key = draft.cells.pick(modelClass.storage.idColumns);
    const mayBeStored = id && !draft.hasMadeUpId && !Object.values(key).includes(null);
    draft.stored = mayBeStored ? await this.overlay.storedObject(modelClass, key) : undefined;
    if (draft.stored) draft.cells.fill(draft.stored.cells.all);
    else if (this.defaults) await this.assign(draft, this.defaults(modelClass.name));
    await this.addOtherEnds(draft, object);
    return draft;
  }
}
