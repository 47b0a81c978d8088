// From the notes on what was written to queries for the objects that must be checked.
import { columnOf, type Sql, sql } from '../../code/sql.js';
import { isOwnRow } from '../../enforce/triggers/events.js';
import { type Found, type Image, Walk } from '../../enforce/triggers/walk.js';
import { isViolatedBy } from '../../enforce/violation.js';
import { test } from '../../sql/compile/conditions.js';
import { Select } from '../../sql/compile/select.js';
import { keysMatch, openClass, rowsOfTable } from '../../sql/compile/tables.js';
import type { TargetOptions } from '../../sql/compile/target.js';
import type { Entity } from '../../sql/compile/terms.js';
import { remember } from '../../values/remember.js';
import { distinctOn, isIn, type Row, RowWriter } from '../schema/rows.js';
import type { Route, WatchedRule } from '../schema/watchlist.js';
import type { Server } from '../session.js';
import { named } from '../session.js';
import type { Note, RowsNote } from '../track/changes.js';

/** All that one rule has to look at. With `excused` that is every object, and the rows say which have no excuse. */
export interface Due {
  readonly rule: WatchedRule;
  readonly written: readonly RowsNote[];
  readonly excused?: ReadonlySet<string>;
}

export function dueFrom(notes: readonly Note[]): Due[] {
  const byRule = new Map<WatchedRule, { rows: Map<Route, (readonly Row[])[]>; excused?: ReadonlySet<string> }>();
  for (const note of notes) {
    const due = remember(
      byRule,
      'rule' in note ? note.rule : note.route.rule,
      () => ({ rows: new Map() }) as NonNullable<ReturnType<typeof byRule.get>>,
    );
    if ('route' in note) remember(due.rows, note.route, () => []).push(note.rows);
    else due.excused = new Set([...note.excused].filter((key) => due.excused?.has(key) ?? true));
  }
  return Array.from(byRule, ([rule, { rows, excused }]) => ({
    rule,
    excused,
    written: Array.from(rows, ([route, lists]) => ({ route, rows: lists.flat() })),
  }));
}

/** From this many rows on, a subquery that no index serves is better off as a join. */
const MANY_ROWS = 100;

type Options = TargetOptions & Pick<Server, 'dialect'>;

export const isMany = ({ rows }: RowsNote, { dialect }: Options): boolean =>
  dialect === 'postgres' && rows.length > MANY_ROWS;

/** A query for the rows as they were, or a list of their identities. */
export function writtenRows({ route: { event, table }, rows }: RowsNote, { dialect }: Options): Sql {
  const { stored, identity, remembered } = table;
  const writer = new RowWriter(stored, dialect);
  return event.image === 'old' ? writer.query(distinctOn(rows, remembered), remembered) : writer.listed(rows, identity);
}

export function walkFrom(note: RowsNote, options: Options, rows = writtenRows(note, options)): Walk {
  const { rule, event, table } = note.route;
  const image: Image = (select) => {
    if (event.image === 'old') return select.from(sql`(${rows})`, 'old');
    const alias = select.from(rowsOfTable(event.table, select.target), table.stored.name.name);
    select.where(
      test(
        isIn(
          table.identity.map((name) => columnOf(alias, name)),
          rows,
        ),
        { isTotal: false },
      ),
    );
    return alias;
  };
  return new Walk(rule, event, image, isMany(note, options) ? { ...options, scope: 'some' } : options);
}

/** Whether a query reads just one table, once: here always the written rows. A word in a string only makes it say no. */
export const readsOneTable = (query: Sql): boolean => query.print('postgres').match(/\b(?:FROM|JOIN)\b/g)?.length === 1;

/** Each object once, however many of the written rows lead to it. */
function onceEach({ route, rows }: RowsNote, { select: paths, value }: Found<Entity>): Found<Entity> {
  const parts = named(value.key, 'part');
  // DISTINCT costs a temporary table.
  const distinct = rows.length > 1 || !readsOneTable(paths.toSql(parts));
  const select = new Select(paths.target);
  const found = select.from(sql`(${paths.toSql(parts, { distinct })})`, 'affected');
  const object = openClass(select, route.rule.rule.context);
  select.where(
    keysMatch(
      object.key,
      value.key.map((_, index) => columnOf(found, `part${index + 1}`)),
    ),
  );
  return { select, value: object };
}

/** The objects that the written rows can have affected. Each call gives a query of its own. */
export function affectedBy(note: RowsNote, walk: Walk): Found<Entity>[] {
  const { rule, event } = note.route;
  // A new cycle passes through the row that made it.
  if (rule.forbidsCycle && event.place.from) return [];
  return (walk.contexts() ?? []).map((found) => (isOwnRow(event) ? found : onceEach(note, found)));
}

export function violatorsAmong(note: RowsNote, walk: Walk): Found<Entity>[] {
  const affected = affectedBy(note, walk);
  for (const { select, value } of affected) select.where(isViolatedBy(note.route.rule, value, select.target));
  return affected.filter(({ select }) => !select.isEmpty);
}

export const whetherAny = (query: Sql): Sql => sql`CASE WHEN EXISTS (${query}) THEN 1 ELSE 0 END`;
