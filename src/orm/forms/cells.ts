// Values of unsaved objects as the text that their columns would hold.
import { randomUUID } from 'node:crypto';
import { Misfit, readValue } from '../../memory/store/scalars.js';
import type { Property } from '../../model/metamodel.js';
import type { Type } from '../../model/types.js';
import type { ColumnType } from '../../sql/catalog.js';
import type { Cell } from '../../sql/session.js';
import { Collection } from '../../values/collection.js';
import { Instant } from '../../values/dates.js';
import type { Element } from '../../values/value.js';
import { NOTHING } from '../schema/defaults.js';
import { isTextual } from '../schema/rows.js';
import type { WatchedTable } from '../schema/watchlist.js';
import { Numeral } from '../statements/given.js';

function cellOf(element: Element, type: Type): Cell {
  if (element === null) return null;
  if (typeof element === 'boolean') return element ? '1' : '0';
  if (type.kind === 'enum')
    return (
      [...(type.enumeration.byStoredText ?? [])].find(([, literal]) => literal === element)?.[0] ?? String(element)
    );
  if (!(element instanceof Collection) || type.kind !== 'collection') return String(element);
  const quoted = (cell: Cell) => (cell === null ? 'NULL' : `"${cell.replace(/["\\]/g, '\\$&')}"`);
  return `{${Array.from(element.elements, (each) => quoted(cellOf(each, type.element))).join()}}`;
}

function misfitIn(cell: string, { family, precision = Infinity, name }: ColumnType): Misfit | undefined {
  if (cell.includes('\0')) return new Misfit('holds the character U+0000, which a database cannot store');
  const longest = family === 'text' ? /\((\d+)\)/.exec(name)?.[1] : undefined;
  if (longest && [...cell].length > Number(longest)) return new Misfit(`is longer than ${longest} characters`);
  const bits = { 5: 16, 10: 32, 19: 64 }[precision];
  const overflows =
    family === 'integer' &&
    bits &&
    /^-?\d+$/.test(cell) &&
    !name.includes('unsigned') &&
    BigInt.asIntN(bits, BigInt(cell)) !== BigInt(cell);
  if (overflows) return new Misfit(`is ${cell}, which is out of the range of ${name}`);
  const isBadUuid = name === 'uuid' && !/^[\da-f]{8}(?:-?[\da-f]{4}){3}-?[\da-f]{12}$/i.test(cell);
  return isBadUuid ? new Misfit('must be a UUID') : undefined;
}

/** `stored` is left out where the column's own bounds bind nothing, as in SQLite. */
export function cellFor(value: unknown, { type, optional }: Property, stored?: ColumnType): Cell | Misfit {
  if (value === null) return null;
  const element = readValue(value, type, optional);
  const cell = element instanceof Misfit ? element : cellOf(element, type);
  return (typeof cell === 'string' && stored && misfitIn(cell, stored)) || cell;
}

const NOW = /^\(?(?:now|current_timestamp|localtimestamp)(?:\(\d?\))?\)?$/i;

/** What a new row gets in a column that it leaves out, or undefined if only the database can tell. */
export function defaultCell({ defaults, facts }: WatchedTable, column: string): Cell | undefined {
  const given = defaults.get(column) ?? NOTHING;
  if (given.kind !== 'value')
    return NOW.test(facts.defaults.get(column) ?? '') ? String(new Instant(Date.now() * 1000)) : undefined;
  const { value } = given;
  return value instanceof Numeral ? value.digits : cellOf(value as Element, { kind: 'String' });
}

/** An id that no stored row has. `greatest` is that of the stored numbers. */
export const madeUpId = (type: ColumnType, greatest: bigint, serial: number): string =>
  isTextual(type)
    ? randomUUID().slice(0, Number(/\((\d+)\)/.exec(type.name)?.[1] ?? 36))
    : String(greatest + BigInt(serial));
