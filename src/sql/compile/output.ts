import { type Sql, sql } from '../../code/sql.js';
import { labelPropertyOf } from '../../memory/violations.js';
import { Day, Instant } from '../../values/dates.js';
import { parseDecimal, wholeOf } from '../../values/decimal.js';
import { Instance, type Origin } from '../../values/instance.js';
import { type Element, invalid, Tuple, type Value } from '../../values/value.js';
import { refuse } from '../dialects/dialect.js';
import type { Cell } from '../session.js';
import { isNothing } from './choice.js';
import { idBesideKey, idOf } from './columns.js';
import { type Condition, caseOf, FALSE, TRUE } from './conditions.js';
import { readProperty } from './properties.js';
import { classNameOf, holderOf, tablesOf } from './tables.js';
import type { Target } from './target.js';
import type { Entity, Scalar, Term } from './terms.js';

export type Reader<Result> = (cells: readonly Cell[]) => Result;

const [ID, KEY] = [Symbol('id'), Symbol('key')];

/** What finds the row of an object that was read from one. Except in tables made from files, that is its id. */
export const rowKeyOf = ({ object, id }: Instance): readonly Element[] => (object as { [KEY]?: Element[] })[KEY] ?? id;

/** An object that stands for a row has its id and its label, and nothing else. */
const DATABASE: Origin = {
  idOf: ({ object }) => (object as { [ID]: Element[] })[ID],
  positionOf: () => 0,
  identityOf: (instance) => JSON.stringify(rowKeyOf(instance).map(String)),
};

function scalarFrom(cell: string, { type, size }: Scalar, { dialect }: Target): Element | undefined {
  switch (type.kind) {
    case 'Boolean':
      return cell !== '0';
    case 'Integer':
    case 'Decimal':
      return parseDecimal(dialect.scalesDecimals && size.scale > 0 ? `${cell}e-${size.scale}` : cell);
    case 'Real':
      return Number(cell) + 0;
    case 'Date':
      return Day.parse(cell.slice(0, 10));
    case 'DateTime':
      return dialect.name === 'sqlite' ? new Instant(wholeOf(BigInt(cell))) : Instant.parse(cell);
    default:
      return cell;
  }
}

/** Collects the columns of a query, and gives for each value a way to read it from a row of the result. */
export class Output {
  readonly columns: Sql[] = [];

  constructor(private readonly target: Target) {}

  cell(column: Sql): Reader<Cell> {
    const index = this.columns.push(column) - 1;
    return (cells) => cells[index] ?? null;
  }

  holds(condition: Condition): Reader<boolean> {
    if (condition === TRUE || condition === FALSE) return () => condition === TRUE;
    const cell = this.cell(caseOf(condition, sql`1`, sql`0`));
    return (cells) => cell(cells) === '1';
  }

  /** Null also for invalid. */
  scalar(scalar: Scalar): Reader<Element> {
    const cell = this.cell(scalar.value);
    return (cells) => {
      const text = cell(cells);
      // An id of the wrong type still has to name its row.
      return text === null ? null : (scalarFrom(text, scalar, this.target) ?? text);
    };
  }

  private label(entity: Entity): Reader<object> {
    const property = labelPropertyOf(entity.class);
    const { catalog } = this.target.options;
    const storage = property?.storage;
    if (!property || storage?.kind !== 'column' || !catalog) return () => ({});
    const isThere = tablesOf(holderOf(property, entity.class)).every((table) =>
      ['text', 'textLike'].includes(catalog.column(table, storage.column)?.type.family ?? ''),
    );
    const label = isThere ? this.scalar(readProperty(entity, property, this.target) as Scalar) : () => null;
    return (cells) => ({ [property.key]: label(cells) });
  }

  entity(entity: Entity, isLabelled = true): Reader<Instance | null> {
    const { descendants } = entity.class;
    const parts = idOf(entity, this.target).map((part) => this.scalar(part));
    const shown = idBesideKey(entity, this.target).map((part) => this.scalar(part));
    const className = descendants.length > 1 ? this.cell(classNameOf(entity, this.target)) : () => null;
    const label = isLabelled ? this.label(entity) : () => ({});
    return (cells) => {
      const key = parts.map((part) => part(cells));
      const given = shown.map((part) => part(cells));
      const id = given.length > 0 && !given.includes(null) ? given : key;
      const modelClass = descendants.find(({ name }) => name === className(cells)) ?? entity.class;
      return key[0] === null && entity.isUndefined() !== FALSE
        ? null
        : new Instance(modelClass, { ...label(cells), [ID]: id, [KEY]: key }, DATABASE);
    };
  }

  /** Null also for invalid. */
  element(term: Term): Reader<Element> {
    if (isNothing(term)) return () => null;
    switch (term.kind) {
      case 'scalar':
        return this.scalar(term);
      case 'entity':
        return this.entity(term);
      case 'truth': {
        const [isTrue, isUndefined] = [this.holds(term.isTrue()), this.holds(term.isUndefined())];
        return (cells) => (isUndefined(cells) ? null : isTrue(cells));
      }
      case 'parts': {
        const isUndefined = this.holds(term.isUndefined());
        const parts = [...term.parts].map(([name, part]) => [name, this.element(part)] as const);
        return (cells) =>
          isUndefined(cells) ? null : new Tuple(new Map(parts.map(([name, part]) => [name, part(cells)])));
      }
      case 'rows':
        return refuse('a collection inside another value cannot be fetched');
    }
  }

  value(term: Term): Reader<Value> {
    const element = this.element(term);
    const isInvalid = term.mayBeNull() ? this.holds(term.isInvalid()) : () => true;
    return (cells) => element(cells) ?? (isInvalid(cells) ? invalid : null);
  }
}
