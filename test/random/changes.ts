// Small changes to the objects of a scenario, which leave every reference intact.
import type { Choices } from './choices.js';
import { poolOf } from './pools.js';
import { idOf, type Row } from './rows.js';
import { ancestorsOf, type Field, isKindOf, type Link, type Schema, type SchemaClass } from './schema.js';

/** The objects at one moment. The positions in an ordered link may have gaps, so that a change renumbers nothing. */
export class World {
  private constructor(
    readonly schema: Schema,
    readonly rows: Row[],
    private readonly positions: Map<Row, Map<Link, number[]>>,
  ) {}

  static of(schema: Schema, rows: readonly Row[]): World {
    return new World(schema, [...rows], new Map()).copy();
  }

  private copy(): World {
    const copies = new Map(this.rows.map((row) => [row, { ...row, values: { ...row.values }, targets: new Map() }]));
    const positions = new Map();
    for (const [row, copy] of copies) {
      for (const [link, targets] of row.targets)
        copy.targets.set(
          link,
          targets.map((target) => copies.get(target)),
        );
      positions.set(copy, new Map([...row.targets.keys()].map((link) => [link, [...this.positionsIn(row, link)]])));
    }
    return new World(this.schema, [...copies.values()], positions);
  }

  positionsIn(row: Row, link: Link): number[] {
    return this.positions.get(row)?.get(link) ?? [...(row.targets.get(link) ?? []).keys()];
  }

  /** As `check` takes them. */
  get objects() {
    const objectOf = (row: Row) => {
      const references = [...row.targets].map(([{ forward }, targets]) => [
        forward.name,
        forward.collection ? targets.map(idOf) : (targets.map(idOf)[0] ?? null),
      ]);
      return { ...row.values, ...Object.fromEntries(references) };
    };
    return Object.fromEntries(
      this.schema.classes.map((each) => [each.name, this.rows.filter((row) => row.class === each).map(objectOf)]),
    );
  }

  /** Without one object, and without those that can't exist without it. */
  without(index: number): World {
    const next = this.copy();
    const gone = [next.rows[index]];
    for (const target of gone) {
      for (const row of next.rows) {
        for (const [link, targets] of row.targets) {
          if (!targets.includes(target)) continue;
          next.unlink(row, link, target);
          if (isRequired(link) && !gone.includes(row)) gone.push(row);
        }
      }
    }
    for (const row of gone) next.rows.splice(next.rows.indexOf(row), 1);
    return next;
  }

  /** Undefined if the change that was drawn can't be made. */
  changed(choices: Choices): World | undefined {
    const next = this.copy();
    const row = choices.pick(next.rows);
    const changes = [
      () => next.insert(choices),
      () => next.setAttribute(choices, row),
      () => next.relink(choices, row),
      () => next.relink(choices, row),
      () => next.rows.splice(next.rows.indexOf(row), 1),
      () =>
        choices.chance(0.7) ? next.reclassify(choices, row) : Object.assign(row.values, newId(choices, row.class)),
    ];
    (row ? choices.pick(changes) : changes[0])();
    return next.isSound() ? next : undefined;
  }

  private isSound(): boolean {
    const { rows } = this;
    const ids = rows.map((row) => `${ancestorsOf(row.class).at(-1)?.name} ${idOf(row)}`);
    const isIntact = (link: Link) => {
      const lists = rows.map((row) => row.targets.get(link)).filter((targets) => targets !== undefined);
      const all = lists.flat();
      return (
        all.every((target) => rows.includes(target) && isKindOf(target.class, link.to)) &&
        (!isRequired(link) || all.length === lists.length) &&
        (!hasOneSource(link) || new Set(all).size === all.length)
      );
    };
    return new Set(ids).size === ids.length && this.schema.links.every(isIntact);
  }

  private valueFor(choices: Choices, { name, element, optional, collection }: Field) {
    if (optional && choices.chance(0.25)) return null;
    const inUse = this.rows.flatMap(({ values }) => values[name] ?? []);
    const draw = () => choices.pick(inUse.length > 0 && choices.chance(0.6) ? inUse : poolOf(element, {}).slice(0, 5));
    return collection ? [...new Set(choices.several(0, 2, draw))] : draw();
  }

  private candidatesFor({ to }: Link): Row[] {
    return this.rows.filter((row) => isKindOf(row.class, to));
  }

  /** Gives a row what its class has, and takes away the rest. */
  private fit(choices: Choices, row: Row): void {
    for (const owner of this.schema.classes) {
      const applies = isKindOf(row.class, owner);
      for (const field of owner.attributes) {
        if (!applies) delete row.values[field.name];
        else if (!(field.name in row.values)) row.values[field.name] = this.valueFor(choices, field);
      }
      for (const link of this.schema.links.filter(({ from }) => from === owner)) {
        if (!applies) row.targets.delete(link);
        if (!applies || row.targets.has(link)) continue;
        const isSet = isRequired(link) || (!link.forward.collection && choices.chance(0.6));
        row.targets.set(link, isSet ? [choices.pick(this.candidatesFor(link))].filter(Boolean) : []);
      }
    }
  }

  private insert(choices: Choices): void {
    const rowClass = choices.pick(this.schema.classes.filter(canHaveRows));
    const row = { class: rowClass, values: newId(choices, rowClass), targets: new Map() };
    this.rows.push(row);
    this.fit(choices, row);
    for (const link of this.schema.links) {
      const owners = this.rows.filter(({ targets }) => targets.has(link));
      const isHeldHere = link.forward.collection && hasOneSource(link) && isKindOf(rowClass, link.to);
      if (isHeldHere && owners.length > 0 && choices.chance(0.6)) this.link(choices, choices.pick(owners), link, row);
    }
  }

  private reclassify(choices: Choices, row: Row): void {
    const family = this.schema.classes.filter((each) => isKindOf(each, ancestorsOf(row.class).at(-1) ?? each));
    this.fit(choices, Object.assign(row, { class: choices.pick(family.filter(canHaveRows)) }));
  }

  private setAttribute(choices: Choices, row: Row): void {
    const field = choices.pick(ancestorsOf(row.class).flatMap(({ attributes }) => attributes));
    row.values[field.name] = this.valueFor(choices, field);
  }

  private relink(choices: Choices, row: Row): void {
    const link = choices.pick([...row.targets.keys()]);
    if (!link) return;
    const [old, target] = [choices.pick(row.targets.get(link) ?? []), choices.pick(this.candidatesFor(link))];
    const removes = old && (!link.forward.collection || choices.chance(0.5));
    if (removes) this.unlink(row, link, old);
    if (target && (!removes || choices.chance(link.forward.collection ? 0.3 : 0.75)))
      this.link(choices, row, link, target);
  }

  private link(choices: Choices, row: Row, link: Link, target: Row): void {
    for (const owner of hasOneSource(link) ? this.rows : [row]) this.unlink(owner, link, target);
    const [targets, positions] = [row.targets.get(link) ?? [], this.positionsIn(row, link)];
    const isFirst = choices.chance(0.5);
    const position = isFirst ? Math.min(0, ...positions) - 1 : Math.max(0, ...positions) + 1;
    const at = isFirst ? 0 : targets.length;
    this.put(row, link, targets.toSpliced(at, 0, target), positions.toSpliced(at, 0, position));
  }

  private unlink(row: Row, link: Link, target: Row): void {
    const targets = row.targets.get(link) ?? [];
    const at = targets.indexOf(target);
    if (at >= 0) this.put(row, link, targets.toSpliced(at, 1), this.positionsIn(row, link).toSpliced(at, 1));
  }

  private put(row: Row, link: Link, targets: Row[], positions: number[]): void {
    row.targets.set(link, targets);
    this.positions.set(row, new Map(this.positions.get(row)).set(link, positions));
  }
}

const isRequired = ({ forward }: Link) => !forward.collection && !forward.optional;

const hasOneSource = ({ backward }: Link) => backward !== undefined && !backward.collection;

/** In joined tables an object starts as a row of the topmost table, even if that class is abstract. */
const canHaveRows = ({ abstract, inheritance }: SchemaClass) => !abstract || inheritance === 'joined';

const newId = (choices: Choices, { id }: SchemaClass): Row['values'] =>
  Object.fromEntries(
    id.map(({ name, element }) => [name, element === 'String' ? choices.pick([...'abAcd19']) : choices.below(12)]),
  );
