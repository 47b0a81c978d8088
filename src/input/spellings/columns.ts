import type { Span } from '../../diagnostics/span.js';
import type { Metamodel, ModelClass, Property } from '../../model/metamodel.js';
import type { Type } from '../../model/types.js';
import { groupBy } from '../../values/groups.js';
import { remember } from '../../values/remember.js';
import { type Document, isRow, put, type Row } from '../document.js';
import { spanFromLine } from '../lines.js';

/** The values that one file gives for one property. */
export interface Column {
  readonly document: Document;
  readonly property: Property;
  readonly rows: readonly Row[];
  /** Which part of a composite id is meant, for a reference that has one. */
  readonly part?: number;
}

/** What the values of a column are to be read as. */
export type Wanted = 'number' | 'date' | 'boolean' | 'text';

/** The objects that a file lists for a class. */
export interface ListedObjects {
  readonly document: Document;
  readonly modelClass: ModelClass;
  readonly objects: readonly object[];
}

const WANTED: Partial<Record<Type['kind'], Wanted>> = {
  Integer: 'number',
  Decimal: 'number',
  Real: 'number',
  Date: 'date',
  DateTime: 'date',
  Boolean: 'boolean',
  String: 'text',
  enum: 'text',
};

/** The properties whose values a file gives for this one: itself, or those in the id of what it refers to. */
export const leavesOf = (property: Property): Property[] =>
  property.target ? property.target.id.flatMap(leavesOf) : [property];

export const wantedOf = (type: Type): Wanted | undefined =>
  type.kind === 'collection' ? wantedOf(type.element) : WANTED[type.kind];

/** The objects of one file by class, nested ones too. */
function rowsByClass(lists: readonly ListedObjects[], model: Metamodel): Map<ModelClass, Row[]> {
  const rows = new Map<ModelClass, Row[]>();
  const references = new Map<ModelClass, Property[]>();
  const agenda = lists.map(({ objects, modelClass }): [readonly unknown[], ModelClass] => [objects, modelClass]);
  for (const [values, expected] of agenda) {
    for (const row of values) {
      if (!isRow(row)) continue;
      const actual = (!model.inferred && typeof row.$type === 'string' && model.classes.get(row.$type)) || expected;
      remember(rows, actual, () => []).push(row);
      const own = remember(references, actual, () => [...actual.properties.values()].filter(({ target }) => target));
      for (const { key, target } of own) {
        const value = row[key];
        if (target && typeof value === 'object' && value !== null && Object.hasOwn(row, key)) {
          agenda.push([Array.isArray(value) ? value : [value], target]);
        }
      }
    }
  }
  return rows;
}

/** The columns of each file. */
export function columnsOf(lists: readonly ListedObjects[], model: Metamodel): Column[][] {
  const listsByDocument = groupBy(lists, ({ document }) => document);
  return Array.from(listsByDocument, ([document, own]) =>
    [...rowsByClass(own, model)].flatMap(([{ properties }, rows]) =>
      [...properties.values()].flatMap((property): Column[] => {
        const leaves = leavesOf(property);
        if (leaves.length === 1) return [{ document, property, rows }];
        return property.type.kind === 'collection' ? [] : leaves.map((_, part) => ({ document, property, rows, part }));
      }),
    ),
  );
}

/** Gives another value for a cell, or undefined to leave it. The cell is `holder[key]`, in `row` or a list of it. */
type Visitor = (value: unknown, row: Row, holder: object, key: string | number) => unknown;

function visitCell(holder: object, key: string | number, row: Row, visit: Visitor): void {
  const value = (holder as Row)[key];
  if (value === null || value === undefined || Array.isArray(value) || isRow(value)) return;
  const replacement = visit(value, row, holder, key);
  if (replacement !== undefined) put(holder, key, replacement);
}

/** Visits the values that are neither null nor objects, in lists too. */
export function visitCells({ rows, property: { key }, part }: Column, visit: Visitor): void {
  const isInherited = key in Object.prototype;
  for (const row of rows) {
    if (isInherited && !Object.hasOwn(row, key)) continue;
    const value = row[key];
    if (!Array.isArray(value)) visitCell(row, key, row, visit);
    else if (part !== undefined) visitCell(value, part, row, visit);
    else {
      const lists: unknown[][] = [value];
      for (const list of lists) {
        for (const [index, element] of list.entries()) {
          if (Array.isArray(element)) lists.push(element);
          else visitCell(list, index, row, visit);
        }
      }
    }
  }
}

/** A cell that a message is about. */
export interface Cell {
  readonly text: string;
  readonly row: Row;
}

export const lineOf = ({ document }: Column, { row }: Cell): number => document.linesOf(new Set([row])).get(row) ?? 1;

export const spanOf = (column: Column, cell: Cell): Span =>
  spanFromLine(column.document.source, lineOf(column, cell), cell.text);
