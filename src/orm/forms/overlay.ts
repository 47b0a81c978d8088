// The tables as they would be after a save: the stored rows, less some, and with others that exist only in the query.
import { identifier, list, type Sql, sql } from '../../code/sql.js';
import type { ModelClass } from '../../model/metamodel.js';
import type { TableName } from '../../model/storage.js';
import type { ColumnType } from '../../sql/catalog.js';
import { tableSql, tablesOf } from '../../sql/compile/tables.js';
import type { Cell } from '../../sql/session.js';
import { remember } from '../../values/remember.js';
import { keyOf, type Row, RowWriter, rowOf } from '../schema/rows.js';
import type { Setup } from '../schema/setup.js';
import { routesFor, type WatchedTable } from '../schema/watchlist.js';
import { asText, type GuardSession, named } from '../session.js';
import type { RowsNote } from '../track/changes.js';
import { textsOf } from '../track/read-rows.js';
import { defaultCell, madeUpId } from './cells.js';
import { Cells, type Draft, type Stored } from './draft.js';

/** One row before the save and after it. */
interface Edit {
  readonly before?: Row;
  readonly after?: Row;
}

/** A rule can read none of the others, which may be large. */
const readableIn = ({ stored }: WatchedTable): string[] =>
  stored.columns.filter(({ type }) => type.family !== 'other').map(({ name }) => name);

export class Overlay {
  /** By the identity of the row. */
  private readonly edits = new Map<WatchedTable, Map<string, Edit>>();
  private madeUpIds = 0;

  constructor(
    private readonly setup: Setup,
    private readonly session: GuardSession,
  ) {}

  cells(): Cells {
    return new Cells(this.session.dialect !== 'postgres');
  }

  /** The type of a column, where the database holds its values to it. */
  boundsOf({ storage: { table } }: ModelClass, column: string): ColumnType | undefined {
    return table && this.session.dialect !== 'sqlite'
      ? this.setup.watchlist.catalog.column(table, column)?.type
      : undefined;
  }

  /** A time in UTC as the ORM would write it to a column of this type. */
  onWallClock(cell: Cell, type: ColumnType | undefined): Cell {
    const { wallClock } = this.setup;
    if (!wallClock || !cell?.endsWith('Z') || type?.family !== 'timestamp') return cell;
    const time = new Date(cell);
    return new Date(time.getTime() + wallClock(time) * 60_000).toISOString();
  }

  private table(name: TableName, identity: readonly string[]): Promise<WatchedTable> {
    return this.setup.watchlist.describe(name, identity, this.session);
  }

  private async tablesOf(modelClass: ModelClass): Promise<WatchedTable[]> {
    const { inheritance, root, idColumns } = modelClass.storage;
    const holders =
      inheritance === 'joined' ? modelClass.ancestors.filter(({ storage }) => storage.root === root) : [modelClass];
    const tables: WatchedTable[] = [];
    for (const name of holders.flatMap(tablesOf)) tables.push(await this.table(name, idColumns));
    return tables;
  }

  private async read(table: WatchedTable, values: Row): Promise<Row[]> {
    const { session } = this;
    const [columns, by] = [readableIn(table), this.setup.watchlist.spelt(table, Object.keys(values))];
    const wanted = [rowOf(by, Object.values(values))];
    const condition = new RowWriter(table.stored, session.dialect).among(
      by.map((name) => identifier(name)),
      wanted,
      by,
    );
    const query = sql`SELECT ${list(named(textsOf(table, columns, session)))} FROM ${tableSql(table.name)} WHERE ${condition}`;
    return (await session.read(query)).map((cells) => rowOf(columns, cells));
  }

  async storedObject(modelClass: ModelClass, by: Row): Promise<Stored | undefined> {
    const [cells, tables] = [this.cells(), [] as WatchedTable[]];
    for (const table of await this.tablesOf(modelClass)) {
      const [row] = await this.read(table, by);
      if (row) tables.push(table);
      cells.set(row ?? {});
    }
    return tables.length > 0 ? { cells, tables } : undefined;
  }

  /** With a table for each concrete class, an object is in just one, which may be that of a subclass. */
  private async tablesToWrite({ modelClass, stored }: Draft): Promise<readonly WatchedTable[]> {
    const { inheritance, table, idColumns } = modelClass.storage;
    if (inheritance !== 'concrete' || !table) return this.tablesOf(modelClass);
    return stored?.tables ?? [await this.table(table, idColumns)];
  }

  async makeUpId(draft: Draft): Promise<void> {
    const { root, idColumns, inheritance } = draft.modelClass.storage;
    const [column = ''] = idColumns;
    const [name] = tablesOf(inheritance === 'concrete' ? draft.modelClass : root);
    const type = name && this.setup.watchlist.catalog.column(name, column)?.type;
    if (!name || !type) return;
    const greatest = sql`SELECT ${asText(sql`MAX(${identifier(column)})`, this.session.dialect)} AS id FROM ${tableSql(name)}`;
    const [[cell] = []] = type.family === 'integer' ? await this.session.read(greatest) : [];
    draft.cells.set({ [column]: madeUpId(type, BigInt(cell ?? 0), ++this.madeUpIds) });
    draft.hasMadeUpId = true;
  }

  private edit(table: WatchedTable, edit: Edit): void {
    const edits = remember(this.edits, table, () => new Map<string, Edit>());
    const row = edit.before ?? edit.after ?? {};
    const isKnown = table.identity.length > 0 && table.identity.every((column) => row[column] !== null);
    edits.set(isKnown ? keyOf(row, table.identity) : String(edits.size), edit);
  }

  /** Takes the children away from an owner. Those that are drafted are put back by `save`. */
  async release(name: TableName, identity: readonly string[], owner: Row, mayStay: boolean): Promise<void> {
    const table = await this.table(name, identity);
    const none = rowOf(this.setup.watchlist.spelt(table, Object.keys(owner)), []);
    for (const before of await this.read(table, owner))
      this.edit(table, { before, after: mayStay ? { ...before, ...none } : undefined });
  }

  async replaceLinks(name: TableName, pair: readonly string[], owner: Row, links: readonly Row[]): Promise<void> {
    const table = await this.table(name, pair);
    const columns = this.setup.watchlist.spelt(table, pair);
    const stored = new Map((await this.read(table, owner)).map((row) => [keyOf(row, columns), row]));
    for (const before of stored.values()) this.edit(table, { before });
    for (const link of links) {
      const cells = this.cells().set(link);
      const before = stored.get(keyOf(cells.pick(columns), columns));
      cells.fill(before ?? (table.facts.counter ? { [table.facts.counter]: String(-++this.madeUpIds) } : {}));
      this.edit(table, { before, after: cells.pick(readableIn(table)) });
    }
  }

  /** Completes a draft with the database's defaults, and puts its rows in place. */
  async save(draft: Draft): Promise<void> {
    const { modelClass, cells, stored, unsettled } = draft;
    const { discriminator } = modelClass.storage;
    if (discriminator) cells.fill({ [discriminator.column]: String(discriminator.value) });
    for (const table of await this.tablesToWrite(draft)) {
      const columns = readableIn(table);
      for (const { name, isGenerated } of table.stored.columns) {
        const cell = isGenerated
          ? undefined
          : cells.get(name) === undefined
            ? defaultCell(table, name)
            : cells.get(name);
        if (cell === undefined) unsettled.add(name);
        else cells.set({ [name]: cell });
      }
      this.edit(table, {
        before: stored?.tables.includes(table) ? stored.cells.pick(columns) : undefined,
        after: cells.pick(columns),
      });
    }
  }

  readonly standInFor = (name: TableName): Sql | undefined => {
    const stored = this.setup.watchlist.catalog.table(name);
    const [table, byIdentity] = [...this.edits].find(([each]) => each.stored === stored) ?? [];
    if (!table || !byIdentity) return undefined;
    const [columns, writer, edits] = [
      readableIn(table),
      new RowWriter(table.stored, this.session.dialect),
      [...byIdentity.values()],
    ];
    const [gone, come] = [
      edits.flatMap<Row>(({ before }) => before ?? []),
      edits.flatMap<Row>(({ after }) => after ?? []),
    ];
    const isGone =
      gone.length > 0
        ? writer.among(
            table.identity.map((column) => identifier(column)),
            gone,
            table.identity,
          )
        : sql`FALSE`;
    const kept = sql`SELECT ${list(columns.map((column) => identifier(column)))} FROM ${tableSql(name)} WHERE NOT (${isGone})`;
    return sql`(${kept} UNION ALL SELECT * FROM (${writer.query(come, columns)}) AS unsaved)`;
  };

  /** As if the edits had been written, except that each edited object is checked against all its rules. */
  get notes(): RowsNote[] {
    return [...this.edits].flatMap(([table, edits]) =>
      [...edits.values()].flatMap(({ before, after }) => {
        const changed = Object.keys(after ?? {}).filter((column) => after?.[column] !== before?.[column]);
        const operation = before && after ? 'update' : after ? 'insert' : 'delete';
        const own = after
          ? table.routes.filter(({ event }) => !event.place.from && !event.link && event.image === 'new')
          : [];
        return [...new Set([...own, ...routesFor(table, operation, changed)])].flatMap((route) => {
          const row = route.event.image === 'old' ? before : after;
          return row ? [{ route, rows: [row] }] : [];
        });
      }),
    );
  }
}
