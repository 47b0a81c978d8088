// Edits the objects of a random scenario as an application would, faults included, and says what it has done.
import type { Choices } from '../random/choices.js';
import { poolOf } from '../random/pools.js';
import { ancestorsOf, type Field, fieldsOf, isKindOf, type Schema, type SchemaClass } from '../random/schema.js';

interface Held {
  object: Record<string, unknown>;
  readonly list: string;
  readonly class: SchemaClass;
}

const idOf = ({ object, class: { id } }: Held) =>
  id.length === 1 ? object[id[0].name] : id.map(({ name }) => object[name]);

const hasId = ({ object, class: { id } }: Held) =>
  id.every(({ name, element }) =>
    (element === 'String' ? ['string'] : ['number', 'bigint']).includes(typeof object[name]),
  );

export class Editor {
  private readonly held: Held[];
  private readonly removed: Held[] = [];
  private changes = { added: new Set<Held>(), changed: new Set<Held>(), removed: new Map<Held, unknown>() };

  constructor(
    private readonly schema: Schema,
    objects: Record<string, Record<string, unknown>[]>,
    private readonly choices: Choices,
    private readonly makesFaults: boolean,
  ) {
    this.held = Object.entries(objects).flatMap(([list, all]) =>
      all.map((object) => ({ object, list, class: this.classNamed(object.$type ?? list) })),
    );
  }

  private classNamed(wanted: unknown) {
    return this.schema.classes.find(({ name }) => name === wanted);
  }

  private byList(all: Iterable<Held>, formOf = (each: Held): unknown => each.object) {
    const entries = [...all];
    return Object.fromEntries(
      this.schema.classes.map(({ name }) => [name, entries.filter(({ list }) => list === name).map(formOf)]),
    );
  }

  get objects() {
    return this.byList(this.held);
  }

  private hasOwnId(held: Held): boolean {
    const text = ({ class: own }: Held, id) => `${ancestorsOf(own).at(-1).name} ${id}`;
    return (
      hasId(held) && this.held.every((other) => other === held || text(other, idOf(other)) !== text(held, idOf(held)))
    );
  }

  private valueFor({ name, element, optional, collection }: Field): unknown {
    const { choices } = this;
    if (this.makesFaults && choices.chance(0.08)) return choices.pick([undefined, true, 99]);
    if (optional && choices.chance(0.25)) return null;
    const target = this.classNamed(element);
    const inUse = this.held.flatMap(({ object }) => object[name] ?? []);
    const draw = () => {
      if (!target)
        return choices.pick(inUse.length > 0 && choices.chance(0.6) ? inUse : poolOf(element, {}).slice(0, 5));
      const other = choices.pick(this.held.filter((each) => isKindOf(each.class, target)));
      return other && (choices.chance(0.5) ? other.object : idOf(other));
    };
    return collection ? choices.several(0, 3, draw).filter((each) => each !== undefined) : draw();
  }

  private newId(own: SchemaClass) {
    const { choices } = this;
    const draw = (element) => (element === 'String' ? choices.pick([...'abAcdefghk19']) : choices.below(30));
    return Object.fromEntries(own.id.map(({ name, element }) => [name, draw(element)]));
  }

  private add(): void {
    const { choices } = this;
    const own = choices.pick(this.schema.classes.filter(({ abstract }) => !abstract));
    const isOtherEnd = (field) => this.schema.links.some(({ backward }) => backward === field);
    const fields = fieldsOf(this.schema, own).filter((field) => !isOtherEnd(field) || choices.chance(0.2));
    const object = {
      ...Object.fromEntries(fields.map((each) => [each.name, this.valueFor(each)])),
      ...this.newId(own),
    };
    const held = { object, list: own.name, class: own };
    if (!this.hasOwnId(held) && !(this.makesFaults && !own.parent && this.hasOneList(own))) return;
    this.held.push(held);
    this.changes.added.add(held);
  }

  /** Which of two objects with one id is the earlier is plain only within a list. */
  private hasOneList(own: SchemaClass): boolean {
    return !own.parent && this.schema.classes.every(({ parent }) => parent !== own);
  }

  private addBack(): void {
    const held = this.removed.at(-1);
    if (!held || !this.hasOwnId(held) || this.changes.removed.has(held) || !this.hasOneList(held.class)) return;
    this.held.push(this.removed.pop());
    this.changes.added.add(held);
  }

  /** A full check would find the old object where others still hold it. They need not be reported for this. */
  private repoint(old: object, replacement: unknown, reports: boolean): void {
    for (const held of [...this.held, ...this.removed]) {
      for (const [key, value] of Object.entries(held.object)) {
        if (![value].flat().includes(old)) continue;
        held.object[key] = value === old ? replacement : value.map((each) => (each === old ? replacement : each));
        if (reports && this.held.includes(held)) this.changes.changed.add(held);
      }
    }
  }

  private set(held: Held): void {
    const field = this.choices.pick(fieldsOf(this.schema, held.class).filter((each) => !held.class.id.includes(each)));
    const [old, value] = [held.object[field.name], this.valueFor(field)];
    if (field.collection && Array.isArray(old) && Array.isArray(value))
      old.splice(0, this.choices.below(2), ...value.slice(0, 1));
    else held.object[field.name] = value;
    this.changes.changed.add(held);
  }

  private replace(held: Held): void {
    if (!this.hasOwnId(held) || this.changes.changed.has(held)) return;
    const old = held.object;
    held.object = copyOf(old);
    this.repoint(old, held.object, false);
    this.set(held);
  }

  private changeId(held: Held): void {
    const old = { ...held.object };
    Object.assign(held.object, this.newId(held.class));
    if (this.hasOwnId(held) || (this.makesFaults && this.hasOneList(held.class))) this.changes.changed.add(held);
    else Object.assign(held.object, old);
  }

  private remove(held: Held): void {
    // In a full check, an object without an id would move up.
    if (this.changes.added.has(held) || !this.held.every(hasId)) return;
    const isPlain = this.hasOwnId(held) && !this.changes.changed.has(held);
    this.held.splice(this.held.indexOf(held), 1);
    this.removed.push(held);
    this.repoint(held.object, idOf(held), !isPlain);
    this.changes.removed.set(held, isPlain && this.choices.chance(0.5) ? idOf(held) : held.object);
  }

  /** Makes a few edits, and gives them as a watcher takes them. */
  edit() {
    const { choices } = this;
    this.changes = { added: new Set(), changed: new Set(), removed: new Map() };
    const edits = [
      this.add,
      this.add,
      this.addBack,
      this.set,
      this.set,
      this.set,
      this.set,
      this.replace,
      this.changeId,
      this.remove,
    ];
    for (let count = choices.chance(0.7) ? 1 : 3; count > 0; count--) {
      const held = choices.pick(this.held);
      const isAlone = count === 1 && Object.values(this.changes).every(({ size }) => size === 0);
      const edit = held ? choices.pick(edits) : this.add;
      if (isAlone || edit !== this.changeId) edit.call(this, held);
    }
    const { added, changed, removed } = this.changes;
    return {
      added: this.byList(added),
      changed: this.byList([...changed].filter((each) => !removed.has(each))),
      removed: this.byList(removed.keys(), (each) => removed.get(each)),
    };
  }
}

const copyOf = (object: object) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, Array.isArray(value) ? [...value] : value]));
