// The queries of a route differ from one save to the next only in the rows, so they are compiled once.
import { Sql } from '../../code/sql.js';
import { stencil } from '../../code/stencil.js';
import type { Walk } from '../../enforce/triggers/walk.js';
import { expressionsOf } from '../../sql/audit/reads.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import { nodesReachedFrom } from '../../typecheck/walk.js';
import { remember } from '../../values/remember.js';
import type { Route } from '../schema/watchlist.js';
import type { Server } from '../session.js';
import type { RowsNote } from '../track/changes.js';
import { isMany, walkFrom, writtenRows } from './affected.js';

type Options = TargetOptions & Pick<Server, 'dialect'>;

/** Null for a rule that reads the clock, whose queries hold the time. */
type Stencil = ((rows: Sql) => Sql[]) | null;

const readsClock = ({ rule }: Route) =>
  [...nodesReachedFrom(...expressionsOf(rule.rule))].some(({ kind }) => kind === 'now');

/** Of the rows, `make` may ask only whether there are several. A route belongs to one guard, whose options are fixed. */
export function stenciled(make: (note: RowsNote, walk: Walk) => Sql[]): (note: RowsNote, options: Options) => Sql[] {
  const [forOne, forSeveral] = [new WeakMap<Route, Stencil>(), new WeakMap<Route, Stencil>()];
  return (note, options) => {
    const { route, rows } = note;
    const stencils = rows.length > 1 ? forSeveral : forOne;
    const cut = () =>
      readsClock(route) ? null : stencil((gap) => make(note, walkFrom(note, options, gap)), options.dialect);
    const fill = options.standInFor || isMany(note, options) ? null : remember(stencils, route, cut);
    return fill ? fill(boundId(note, options) ?? writtenRows(note, options)) : make(note, walkFrom(note, options));
  };
}

const boundIds = new WeakMap<Sql, string>();

/** The value that may be sent in place of this part of a query. */
export const boundValueOf = (part: Sql): string | undefined => boundIds.get(part);

/** Preparing a query takes SQLite longer than running it, and drivers keep those whose text comes again. */
function boundId({ route: { event, table }, rows: [row, more] }: RowsNote, { dialect }: Options): Sql | undefined {
  const [column = '', second] = table.identity;
  if (dialect !== 'sqlite' || event.image === 'old' || more || second) return undefined;
  const id = row?.[column] ?? '';
  const isInteger = table.stored.columns.some(({ name, type }) => name === column && type.affinity === 'integer');
  if (!isInteger || !/^\d+$/.test(id)) return undefined;
  const numeral = Sql.numeral(id);
  boundIds.set(numeral, id);
  return numeral;
}
