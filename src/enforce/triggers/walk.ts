// From a row that was written to the guards that it must take and the objects that it must check.

import { Alias, columnOf, type Sql } from '../../code/sql.js';
import { instanceOf } from '../../model/types.js';
import type { Place } from '../../plan/impact.js';
import { ofClass, type Stage, wayBack } from '../../plan/way-back.js';
import { idOf } from '../../sql/compile/columns.js';
import { FALSE } from '../../sql/compile/conditions.js';
import { translate } from '../../sql/compile/expressions.js';
import { about, keysOf } from '../../sql/compile/queries.js';
import { Select } from '../../sql/compile/select.js';
import { exists } from '../../sql/compile/subqueries.js';
import { entityAt, keysMatch, openClass } from '../../sql/compile/tables.js';
import { Target, type TargetOptions } from '../../sql/compile/target.js';
import { asScalar, DEFINED, type Entity, type Term } from '../../sql/compile/terms.js';
import { oclAsSet } from '../../stdlib/any.js';
import { collect, collectNested } from '../../stdlib/iterators.js';
import { call, each, read, reference } from '../../typecheck/build.js';
import type { Expression, Variable } from '../../typecheck/tree.js';
import type { Obligation } from '../obligation.js';
import { isOnWholeClass } from '../violation.js';
import { type Event, looksInto } from './events.js';

/** Adds the written rows to a query, if they are a table, and gives the name of one. */
export type Image = (select: Select) => Alias;

export const rowImage =
  (image: Event['image']): Image =>
  () =>
    Alias.ofVariable(image === 'new' ? 'NEW' : 'OLD');

/** A query with a row for each of some values. */
export interface Found<Value> {
  readonly select: Select;
  readonly value: Value;
}

/** Two transactions that could break the rule together take a guard with the same name and values. */
export interface Guard extends Found<readonly { readonly value: Sql; readonly type: { readonly kind: string } }[]> {
  readonly name: string;
  /** More of them can come into view while it waits for some. */
  readonly isRecursive?: boolean;
}

const stepOf = ({ from }: Place) => from?.step;

/** Whether rows elsewhere find an object at this place by its id. */
const isFoundById = (place: Place) =>
  [place, ...place.children].some((each) => {
    const step = stepOf(each);
    if (step?.kind !== 'property') return step?.kind === 'closure';
    return (
      step.property.storage.kind === 'linkTable' || (step.property.storage.kind === 'foreignKey') === (each === place)
    );
  });

/** Two writers can change one such object without meeting at a row. */
const spansRows = ({ modelClass }: Place) => modelClass.storage.inheritance === 'joined';

export class Walk {
  private readonly variable: Variable;
  private readonly changed: Expression;
  private readonly stages: readonly Stage[] | undefined;

  constructor(
    private readonly obligation: Obligation,
    private readonly event: Event,
    private readonly image: Image,
    private readonly options: TargetOptions,
  ) {
    this.variable = { name: 'changed', type: instanceOf(event.modelClass) };
    this.changed = reference(this.variable, obligation.rule.span);
    this.stages = isOnWholeClass(obligation) ? undefined : wayBack(event.place, this.changed);
  }

  private open(): { select: Select; row: Alias } {
    const select = new Select(new Target(this.options));
    return { select, row: this.image(select) };
  }

  private find(elements: Expression): Found<Term>[] {
    const { link, modelClass } = this.event;
    const { select, row } = this.open();
    const { target } = select;
    const changed: Entity = link
      ? { kind: 'entity', class: modelClass, key: link.from.columns.map((name) => columnOf(row, name)), ...DEFINED }
      : entityAt(row, modelClass, target);
    const rows = translate(elements, new Map([[this.variable, changed]]), target);
    // Every step back is one branch, unless it can't lead anywhere.
    const value = rows.kind === 'rows' ? rows.branches[0]?.(select).element : undefined;
    return value && !select.isEmpty ? [{ select, value }] : [];
  }

  /** The objects to check, or undefined for all of them. */
  contexts(): Found<Entity>[] | undefined {
    const last = this.stages?.at(-1);
    return last && (this.find(last.objects) as Found<Entity>[]);
  }

  private objectGuards(objects: Expression, isRecursive = false): Guard[] {
    return (this.find(objects) as Found<Entity>[]).map((found) => ({ ...objectGuard(found), isRecursive }));
  }

  private joinGuards(objects: Expression, place: Place, side: 'key' | 'probe'): Guard[] {
    const step = stepOf(place);
    if (step?.kind !== 'join') return [];
    const values = each(collectNested, ofClass(objects, step[side].owner), (object) => read(object, step[side]));
    return this.find(values).map(({ select, value }) => ({
      select,
      name: `${step.key.name} = ${step.probe.name}`,
      value: valuesOf(value, select.target),
    }));
  }

  /** A row that now points somewhere else meets the writers below it at what it points to. */
  private outgoing(): Guard[] {
    const { place, link, image } = this.event;
    if (image === 'old') return [];
    if (link) {
      const { select, row } = this.open();
      const value: Entity = {
        kind: 'entity',
        class: link.target.modelClass,
        key: link.to.columns.map((name) => columnOf(row, name)),
        ...DEFINED,
      };
      return looksInto(link.target) ? [objectGuard({ select, value })] : [];
    }
    return place.children.flatMap((child) => {
      const step = stepOf(child);
      if (step?.kind !== 'property') return this.joinGuards(this.changed, child, 'probe');
      if (step.property.storage.kind !== 'foreignKey' || !looksInto(child)) return [];
      return this.objectGuards(
        each(collect, ofClass(this.changed, step.property.owner), (object) =>
          call(oclAsSet, [read(object, step.property)]),
        ),
      );
    });
  }

  /** From the leaves to the root, each before what is found through it. `exceptContexts` leaves out the last stage's. */
  guards(exceptContexts = false): Guard[] {
    const { stages, event, obligation } = this;
    if (obligation.isGlobal || !stages) return [globalGuard(this.options)];
    const onTheWay = stages.flatMap(({ place, objects }, index) => {
      const isGuarded = index > 0 || event.link !== undefined || isFoundById(place) || spansRows(place);
      const isRecursive = stages.slice(0, index).some((earlier) => stepOf(earlier.place)?.kind === 'closure');
      const isLeftOut = exceptContexts && index === stages.length - 1;
      return [
        ...(isGuarded && !isLeftOut ? this.objectGuards(objects, isRecursive) : []),
        ...this.joinGuards(objects, place, 'key'),
      ];
    });
    return [...this.outgoing(), ...onTheWay];
  }
}

function valuesOf(term: Term, target: Target): Guard['value'] {
  if (term.kind === 'entity') return idOf(term, target);
  if (term.kind === 'scalar' || term.kind === 'truth') return [asScalar(term)];
  return term.kind === 'parts' && term.isUndefined() === FALSE
    ? [...term.parts.values()].flatMap((part) => valuesOf(part, target))
    : [];
}

/** An object of a hierarchy may be seen as of several classes, which must all take the same guard. */
export function objectGuard({ select, value }: Found<Entity>): Guard {
  return { select, name: value.class.storage.root.name, value: idOf(value, select.target) };
}

export const globalGuard = (options: TargetOptions): Guard => ({
  select: new Select(new Target(options)),
  name: '',
  value: [],
});

/** The guard on the key by which an object is compared with others. */
export function keyGuard({ rule, grouping }: Obligation, { select, value: object }: Found<Entity>): Guard[] {
  if (!grouping) return [];
  const { target } = select;
  const { terms, takesPart } = keysOf(grouping, about(rule.self, object, target), target);
  select.where(takesPart);
  return [{ select, name: 'key', value: terms.flatMap((term) => valuesOf(term, target)) }];
}

/** The same objects from their own table, as they are now. */
export function afresh({ rule }: Obligation, { select, value }: Found<Entity>): Found<Entity> {
  const object = openClass(select, rule.context);
  select.where(keysMatch(object.key, value.key));
  return { select, value: object };
}

/** For a rule on the class as a whole, which does not look at it, one object stands for all. */
export function everyObject(obligation: Obligation, options: TargetOptions): Found<Entity> {
  const select = new Select(new Target(options));
  const value = openClass(select, obligation.rule.context);
  if (!isOnWholeClass(obligation)) return { select, value };
  const once = new Select(select.target);
  once.where(exists(select));
  return { select: once, value };
}
